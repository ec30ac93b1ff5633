//! When two texts are the same.

use std::borrow::Cow;

use mhtml_eval::{Result, Text, Value};

/// The form in which texts are compared when letter case is ignored.
pub(crate) fn folded(text: &Text) -> Text {
    text.derive(text.to_lowercase())
}

/// Whether the two have the same text, or are both blank.
pub(crate) fn same(a: &Value, b: &Value, caseless: bool) -> Result<bool> {
    match (a.as_integer(), b.as_integer()) {
        (Some(a), Some(b)) => return Ok(a == b),
        // Most texts are told from an integer without spelling that.
        (Some(integer), None) if b.leading_integer() != Some(integer) => return Ok(false),
        (None, Some(integer)) if a.leading_integer() != Some(integer) => return Ok(false),
        _ => {}
    }
    let (a, b) = (borrowed(a)?, borrowed(b)?);
    let (a, b) = (&*a, &*b);
    Ok(a == b || (a.is_blank() && b.is_blank()) || (caseless && folded(a) == folded(b)))
}

/// The text of a value. A short one is not shared, and a long one counts towards the limits.
#[inline]
fn borrowed(value: &Value) -> Result<Cow<'_, Text>> {
    const SHORT: usize = 64;
    match value.as_text() {
        Some(text) if text.len() <= SHORT => Ok(Cow::Borrowed(text)),
        _ => value.text().map(Cow::Owned),
    }
}
