//! From an argument to a number.

use mhtml_eval::{Block, Call, Operand, Ref, Result, Site, Value};

use crate::shared::number::{Number, Quantity};

/// The arguments of a call that has two, unless the result of one could name a variable.
pub(super) fn pair(site: &Site) -> Option<[Operand; 2]> {
    let sorted = |argument: &Block| match argument.constant() {
        Some(word) if is_name(word) && is_amount(word) => None,
        Some(word) if is_name(word) => Some(Operand::Variable(site.place(argument))),
        None if !argument.written().is_ok_and(|it| it.starts_with('<')) => None,
        _ => Some(Operand::Argument(argument.clone())),
    };
    let [left, right] = site.args() else { return None };
    Some([sorted(left)?, sorted(right)?])
}

/// Whether the first word is neither a number nor a name, but an operator, as in `i<max - 1`.
pub(super) fn starts_with_sign(site: &Site) -> bool {
    let word =
        site.arg(0).and_then(Block::constant).filter(|it| is_name(it)).and_then(Value::as_text);
    word.is_some_and(|it| {
        it.starts_with(|first| "+-/?)!&|;,".contains(first))
            || ["*", "%", ":"].contains(&it.as_str())
    })
}

/// The number that an argument stands for.
pub(super) fn figure(call: &mut Call<'_>, argument: &Block) -> Result<Quantity> {
    let value = value(call, argument)?.unwrap_or_default();
    Quantity::of(call, &value)
}

/// The value of an operand. There is none if it names a variable that is unset.
pub(super) fn value(call: &mut Call<'_>, argument: &Block) -> Result<Option<Value>> {
    match argument.constant() {
        Some(constant) if is_name(constant) => {
            let held = call.reference(argument)?.map_or(Ok(None), |name| variable(call, &name))?;
            Ok(held.or_else(|| is_amount(constant).then(|| constant.clone())))
        }
        _ => call.value(argument).and_then(|value| indexed_or_itself(call, argument, value)),
    }
}

fn variable(call: &mut Call<'_>, name: &Ref<'_>) -> Result<Option<Value>> {
    call.expect_set(name).map(|()| call.lookup(name))
}

/// Whether a word without tags is a variable's name. Data is only ever a number.
pub(super) fn is_name(word: &Value) -> bool {
    word.as_text().is_some_and(|text| {
        let may_be_numeral = text.as_bytes().first().is_some_and(|&first| first <= b'9');
        !(text.has_data() || (may_be_numeral && Number::parse(text).is_some()))
    })
}

/// Whether a word is written as `1,250`, `$5` or `12px` is. Unless it names a variable, it was meant as one.
fn is_amount(word: &Value) -> bool {
    word.leading_integer().is_some()
        || word.as_text().is_some_and(|it| it.starts_with(['$', '£', '€', '¥']))
}

/// A result is not a name, except that of a word such as `row[<add i 1>]` or `sum::<get-var key>`.
fn indexed_or_itself(call: &mut Call<'_>, argument: &Block, value: Value) -> Result<Option<Value>> {
    match value.as_text() {
        Some(text)
            if argument.constant().is_none()
                && text.masked().windows(2).any(|it| it[0] == b'[' || it == b"::")
                && !argument.written()?.starts_with('<') =>
        {
            variable(call, &Ref::parse(text))
        }
        _ => Ok(Some(value)),
    }
}
