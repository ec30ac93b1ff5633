//! From values and keywords to numbers, with the errors that say which was wrong.

use mhtml_eval::{Error, Result, Text, Value, excerpt};

use super::exact::{Exact, MOST_PLACES, MOST_WHOLE_DIGITS, Short};
use crate::shared::numeral::Numeral;

/// Why a value is of no use.
#[derive(Debug, Clone, Copy)]
pub(super) enum Unfit {
    Blank,
    NoNumeral,
    TooLong,
}

/// The number that a value spells.
#[inline]
pub(super) fn number(value: &Value) -> Result<Result<Exact, Unfit>> {
    match Short::of(value) {
        Some(short) => Ok(Ok(Exact::Short(short))),
        None => unusual_number(value),
    }
}

fn unusual_number(value: &Value) -> Result<Result<Exact, Unfit>> {
    if value.is_blank() {
        return Ok(Err(Unfit::Blank));
    }
    // A result of `div` and its like has more decimals than it shows.
    let text =
        value.as_real().map_or_else(|| value.text(), |it| Ok(Text::source(&it.to_string())))?;
    let numeral = Numeral::parse(&text).ok_or(Unfit::NoNumeral);
    Ok(numeral.and_then(|numeral| Exact::of(numeral).ok_or(Unfit::TooLong)))
}

impl Unfit {
    /// The error for `value`. `name` is what the page calls it, and `owner` is the record that it is
    /// a field of.
    #[cold]
    pub(super) fn error(self, value: &Value, name: &str, owner: Option<&Value>) -> Error {
        if value.as_record().is_some() {
            return Error::new(format!("`{}` is a record, and so is no number", excerpt(name)))
                .with_hint("name one of its fields");
        }
        let text = match value.text() {
            Ok(text) => excerpt(&text),
            Err(error) => return error,
        };
        let origin = owner.and_then(|it| it.as_record()?.origin());
        let place = origin.map_or(String::new(), |origin| format!("{origin}: "));
        let subject = match excerpt(name) {
            name if name == text => format!("{place}`{text}`"),
            name if text.trim().is_empty() => format!("{place}`{name}`"),
            name => format!("{place}`{name}` is `{text}`, which"),
        };
        match self {
            Self::Blank => Error::new(format!("{subject} is blank, and so is no number")),
            Self::TooLong => too_long(&subject),
            Self::NoNumeral if text.contains(|it: char| it.is_ascii_digit()) => {
                Error::new(format!("{subject} is no number"))
                    .with_hint("<parse-number> reads an amount with a currency or with separators")
            }
            Self::NoNumeral => Error::new(format!("{subject} is no number")),
        }
    }
}

#[cold]
pub(super) fn too_long(subject: &str) -> Error {
    Error::new(format!("{subject} has too many digits")).with_hint(format!(
        "a number may have {MOST_WHOLE_DIGITS} digits before the point, and {MOST_PLACES} after it"
    ))
}
