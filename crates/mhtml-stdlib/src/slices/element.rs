//! One element, at any depth of nesting.
//!
//! An element nests an array in one of two ways: it is a reference, or it is a list that came with
//! data. A reference shares its array, while a list is part of the array that holds it.

use mhtml_eval::{ArgumentRole, Array, Block, Call, Cut, Error, Ref, Result, Tag, Value};

use super::index::SignedIndex;
use crate::shared::elements;

pub(super) const ARRAY_REF: Tag = Tag::simple("array-ref", "ARRAYVAR INDEX... into=", array_ref)
    .argument_roles(&[("INDEX", ArgumentRole::Number)])
    .doc(
        "Gives the element at INDEX, or nothing if there is none. Each further INDEX goes into the \
         array that the element refers to, or into a nested list of data.",
    )
    .examples(&[
        ("<array-of jib main mizzen into=sails><array-ref sails -1>", "mizzen"),
        ("<array-of <array-new a b> <array-new c d> into=grid><array-ref grid 0 -1>", "b"),
    ]);

fn array_ref(call: &mut Call<'_>) -> Result<Value> {
    let name = call.array_name(0)?;
    let first = SignedIndex::of(call, call.arg(1))?;
    let mut element = at(&elements_of(call, name)?, first);
    for argument in call.args().iter().skip(2) {
        let index = SignedIndex::of(call, Some(argument))?;
        element = match &element {
            Some(outer) => at(&nested(call, outer)?, index),
            None => None,
        };
    }
    give(call, element)
}

/// Gives an element or, with `into=VAR`, stores it as that array.
pub(super) fn give(call: &mut Call<'_>, element: Option<Value>) -> Result<Value> {
    if call.arg("into").is_none() {
        return Ok(element.into());
    }
    let list = element.as_ref().and_then(Value::as_list).cloned();
    elements::give(call, list.unwrap_or_else(|| element.into_iter().collect()))
}

/// The element of `array` at `index`, if there is one.
pub(super) fn at(array: &Array, index: SignedIndex) -> Option<Value> {
    array.get(index.position(array.len())?).cloned()
}

fn nested(call: &mut Call<'_>, element: &Value) -> Result<Array> {
    match element.as_list() {
        Some(list) => Ok(list.clone()),
        None => elements_of(call, referent(element)?),
    }
}

fn elements_of(call: &mut Call<'_>, name: Option<Ref<'_>>) -> Result<Array> {
    name.map_or_else(|| Ok(Array::new()), |name| elements::read(call, &name))
}

/// The array that an element refers to. Data is no reference, or it could lead to any variable.
fn referent(element: &Value) -> Result<Option<Ref<'static>>> {
    let is_name = !element.has_data() && !element.is_blank();
    is_name.then(|| element.text().map(|name| Ref::array(&name))).transpose()
}

pub(super) const ARRAY_STORE: Tag = Tag::simple(
    "array-store",
    "VALUE ARRAYVAR INDEX...",
    array_store,
)
.cut(Cut::Words)
.changes("ARRAYVAR")
.argument_roles(&[("INDEX", ArgumentRole::Number)])
.doc(
    "Sets the element that `array-ref` would give to VALUE, which stays one element however \
         many lines it has. The array grows to reach an INDEX past its end; one before its start \
         is an error.",
)
.examples(&[
    (
        "<array-of jib main into=sails><array-store spanker sails -1><array-join sails />",
        "jib/spanker",
    ),
    ("<array-of <array-new size=2> into=grid><array-store 7 grid 0 1><array-ref grid 0 1>", "7"),
]);

fn array_store(call: &mut Call<'_>) -> Result<Value> {
    let (value, name) = (call.value(0)?, call.array_name(1)?);
    let mut step = IndexStep::of(call, call.arg(2))?;
    let Some(mut place) = name.map(TargetArray::new) else { return Ok(Value::EMPTY) };
    for argument in call.args().iter().skip(3) {
        let next = IndexStep::of(call, Some(argument))?;
        place.enter(call, step)?;
        step = next;
    }
    place.store(call, step, value)?;
    Ok(Value::EMPTY)
}

/// An index on the way to an element that is to be set, with the argument to blame for it.
#[derive(Clone, Copy)]
struct IndexStep<'a>(SignedIndex, Option<&'a Block>);

impl<'a> IndexStep<'a> {
    fn of(call: &mut Call<'a>, argument: Option<&'a Block>) -> Result<Self> {
        Ok(Self(SignedIndex::of(call, argument)?, argument))
    }

    fn position(self, array: &Array) -> Result<usize> {
        self.0.position(array.len()).ok_or_else(|| {
            self.error(format!("the index is before the start of an array of size {}", array.len()))
        })
    }

    fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.1.and_then(Block::location))
    }
}

/// An array to store in: a variable, or a list nested in one.
struct TargetArray<'a> {
    variable: Ref<'a>,
    /// The lists that lead here, outermost first, each with its position in the one before.
    lists: Vec<(usize, Array)>,
}

impl<'a> TargetArray<'a> {
    fn new(variable: Ref<'a>) -> Self {
        Self { variable, lists: Vec::new() }
    }

    /// Moves on to the array that is nested at `step`.
    fn enter(&mut self, call: &mut Call<'_>, step: IndexStep<'_>) -> Result<()> {
        let array = match self.lists.last() {
            Some((_, list)) => list.clone(),
            None => call.array(&self.variable)?,
        };
        let position = step.position(&array)?;
        let element = array.element(position);
        match (element.as_list(), referent(&element)?) {
            (Some(list), _) => self.lists.push((position, list.clone())),
            (None, Some(variable)) => *self = Self::new(variable),
            (None, None) => return Err(step.error("there is no array at this index")),
        }
        Ok(())
    }

    /// Sets the element at `step`, and puts each changed list back in the array around it.
    fn store(mut self, call: &mut Call<'_>, step: IndexStep<'_>, mut value: Value) -> Result<()> {
        let mut position = match self.lists.last() {
            Some((_, list)) => step.position(list)?,
            None => step.position(&call.array(&self.variable)?)?,
        };
        // A list that could be stored inside itself would nest without bound.
        if !self.lists.is_empty() && is_list(&value) {
            value = value.text()?.into();
        }
        while let Some((own_position, mut list)) = self.lists.pop() {
            list.set(position, value)?;
            (position, value) = (own_position, Value::list(list));
        }
        call.array_mut(&self.variable).set(position, value)
    }
}

fn is_list(value: &Value) -> bool {
    value.as_list().or(value.as_lines()).is_some()
}
