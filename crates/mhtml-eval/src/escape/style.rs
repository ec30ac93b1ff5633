//! Data in CSS.

use super::quoting::Quoter;
use crate::Result;

/// What colours, lengths and lists of names need. None of it can start or end a string, a comment,
/// a function, a declaration or a rule, so one form serves everywhere in a style.
const KEPT: &str = " #%+,-._";

/// Writes `data`, with its first character escaped whatever it is if `hides_first`.
pub(super) fn write(data: &str, hides_first: bool, out: &mut Quoter<'_>) -> Result<()> {
    let is_special = |at, it: char| {
        it.is_ascii() && ((hides_first && at == 0) || !(it.is_alphanumeric() || KEPT.contains(it)))
    };
    out.put_escaped(data, is_special, |out, character| {
        out.put_hex("\\", character as u8)?;
        out.put(" ")
    })
}
