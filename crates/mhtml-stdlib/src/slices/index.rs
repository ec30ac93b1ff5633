//! Whole numbers as arguments, and the places in an array that they stand for.

use mhtml_eval::{Block, Call, Error, Ref, Result, Value, excerpt};

use crate::shared::number::Number;

/// A place in an array. A negative one counts from the end, where -1 is the last element.
#[derive(Debug, Clone, Copy)]
pub(super) struct SignedIndex(i64);

impl SignedIndex {
    pub(super) const FIRST: Self = Self(0);
    pub(super) const LAST: Self = Self(-1);

    /// Evaluates an argument, which must be there.
    pub(super) fn of<'a>(call: &mut Call<'a>, argument: Option<&'a Block>) -> Result<Self> {
        integer(call, argument, "an index").map(Self)
    }

    /// The index that `value` is, where `argument` gave it.
    pub(super) fn from_value(call: &mut Call<'_>, value: &Value, argument: &Block) -> Result<Self> {
        rounded(call, value, argument, "an index").map(Self)
    }

    /// The position among `length` elements. It may be past the end, but not before the start.
    pub(super) fn position(self, length: usize) -> Option<usize> {
        let distance = usize::try_from(self.0.unsigned_abs()).unwrap_or(usize::MAX);
        if self.0 < 0 { length.checked_sub(distance) } else { Some(distance) }
    }

    /// How many of `length` elements come before this one.
    pub(super) fn start(self, length: usize) -> usize {
        self.position(length).map_or(0, |position| position.min(length))
    }

    /// How many of `length` elements do not come after this one.
    pub(super) fn end(self, length: usize) -> usize {
        self.position(length).map_or(0, |position| position.saturating_add(1).min(length))
    }
}

/// Evaluates an argument to a whole number. An error says that it is not `what`.
pub(super) fn integer<'a>(
    call: &mut Call<'a>,
    argument: Option<&'a Block>,
    what: &str,
) -> Result<i64> {
    let argument = argument.ok_or_else(|| Error::new(format!("{what} is missing")))?;
    let value = call.value(argument)?;
    rounded(call, &value, argument, what)
}

/// As [`integer`], for a keyword that may be missing or blank.
pub(super) fn keyword(call: &mut Call<'_>, name: &str, what: &str) -> Result<Option<i64>> {
    let Some(argument) = call.arg(name) else { return Ok(None) };
    let value = call.value(argument)?;
    (!value.is_blank()).then(|| rounded(call, &value, argument, what)).transpose()
}

fn rounded(call: &mut Call<'_>, value: &Value, argument: &Block, what: &str) -> Result<i64> {
    if let Some(integer) = spelled(value)? {
        return Ok(integer);
    }
    let text = value.text()?.trimmed();
    // Data is only ever a number, never the name of a variable that holds one.
    let is_name = !text.has_data() && !call.is_expression(argument);
    let held = if is_name { spelled(&call.get(&Ref::parse(&text)))? } else { None };
    held.ok_or_else(|| {
        let error = call.bad_value(&text, format!("`{}` is not {what}", excerpt(&text)));
        let error = error.at(argument.location());
        error.with_hint("write a number, or the name of a variable that holds one")
    })
}

/// The integer nearest to the number that `value` spells. One out of range is the nearest in range.
fn spelled(value: &Value) -> Result<Option<i64>> {
    if let Some(integer) = value.as_integer() {
        return Ok(Some(integer));
    }
    let number = value.as_real().map(Number::Real).or(Number::parse(&value.text()?));
    Ok(number.map(|number| match number {
        Number::Integer(integer) => integer,
        Number::Real(real) => real.round() as i64,
    }))
}
