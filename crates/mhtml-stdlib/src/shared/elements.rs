//! Arrays as arguments and as results.

use mhtml_eval::{Array, Call, Ref, Result, Select, Value, Variable};

/// The elements of the array that an argument names. A blank name has none.
pub(crate) fn named<'a>(call: &mut Call<'a>, argument: impl Select<'a>) -> Result<Array> {
    call.array_name(argument)?.map_or_else(|| Ok(Array::new()), |name| read(call, &name))
}

/// The elements of an array that the page expects to be set.
pub(crate) fn read(call: &mut Call<'_>, name: &Ref<'_>) -> Result<Array> {
    call.expect_set(name)?;
    call.array(name)
}

/// Runs `round` for each element, with `name` bound to it meanwhile.
pub(crate) fn for_each<'a>(
    call: &mut Call<'a>,
    name: &Ref<'_>,
    elements: &Array,
    mut round: impl FnMut(&mut Call<'a>, &Value) -> Result<()>,
) -> Result<()> {
    call.with_binding(name, Variable::new(Value::EMPTY)?, |call| {
        elements.iter().try_for_each(|element| {
            call.tick()?;
            call.replace(name, Variable::new(element.clone())?);
            round(call, element)
        })
    })
}

/// Gives elements one a line or, with `into=VAR`, stores them exactly as that array.
pub(crate) fn give(call: &mut Call<'_>, elements: Array) -> Result<Value> {
    match call.array_name("into")? {
        Some(name) => call.replace(&name, elements),
        None => return Ok(Value::lines(elements)),
    }
    Ok(Value::EMPTY)
}

/// Elements that are mostly one value, and are then that value to an expression.
pub(crate) fn scalar(mut elements: Array) -> Array {
    elements.allow_scalar();
    elements
}

/// A position or a count that a page gave, where a negative one counts as 0.
pub(crate) fn unsigned(number: i64) -> usize {
    usize::try_from(number.max(0)).unwrap_or(usize::MAX)
}
