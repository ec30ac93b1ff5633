//! From values and keywords to numbers, with the errors that say which was wrong.

use mhtml_eval::{Call, Error, Result, Text, Value, excerpt};

use super::{Exact, MOST_PLACES, MOST_WHOLE_DIGITS, Short};
use crate::shared::amount;
use crate::shared::numeral::Numeral;

/// Why a value is of no use.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Unfit {
    Blank,
    NoNumeral,
    TooLong,
}

/// The number that a value spells.
#[inline]
pub(crate) fn number(value: &Value) -> Result<Result<Exact, Unfit>> {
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
    /// As [`error`](Self::error), with the row that `value` came from. `owner` is the record that it
    /// is a field of, if that is known.
    #[cold]
    pub(crate) fn error_in_row(
        self,
        call: &mut Call<'_>,
        value: &Value,
        name: &str,
        owner: Option<&Value>,
    ) -> Error {
        let error = self.error(value, name);
        let placed = match (owner.and_then(|it| it.as_record()?.origin()), value.as_text()) {
            (Some(origin), _) => Error::new(format!("{origin}: {}", error.message())),
            // Any row with an empty cell would pass for the origin of a blank.
            (None, Some(text)) if !text.is_blank() => call.bad_value(text, error.message()),
            _ => return error,
        };
        error.hint().into_iter().fold(placed, Error::with_hint)
    }

    /// The error for `value`. `name` is what the page calls it.
    #[cold]
    pub(crate) fn error(self, value: &Value, name: &str) -> Error {
        if value.as_record().is_some() {
            return Error::new(format!("`{}` is a record, and so is no number", excerpt(name)))
                .with_hint("name one of its fields");
        }
        let text = match value.text() {
            Ok(text) => text,
            Err(error) => return error,
        };
        let subject = match (excerpt(name), excerpt(&text)) {
            (name, shown) if name == shown || text.is_blank() => format!("`{name}`"),
            (name, shown) => format!("`{name}` is `{shown}`, which"),
        };
        match self {
            Self::Blank => Error::new(format!("{subject} is blank, and so is no number"))
                .with_hint("to count a blank as 0, read it with <parse-number ... alt=0>"),
            Self::TooLong => too_long(&subject),
            Self::NoNumeral => {
                Error::new(format!("{subject} is no number")).with_hint(advice(text.trim()))
            }
        }
    }
}

fn advice(text: &str) -> &'static str {
    match amount::readings(text) {
        [true, _] => "<parse-number> reads an amount with a currency or with separators",
        [_, true] => "<parse-number ... point=,> reads an amount with a decimal comma",
        _ if text == "%" || text == "^" => {
            "the operators are +, -, * and /; <mod> and <raise> do the rest"
        }
        _ if text.ends_with('%') => "take the `%` off first, with <subst-in-string ... % \"\">",
        _ => "to count such a value as 0, read it with <parse-number ... alt=0>",
    }
}

#[cold]
pub(crate) fn too_long(subject: &str) -> Error {
    Error::new(format!("{subject} has too many digits")).with_hint(format!(
        "a number may have {MOST_WHOLE_DIGITS} digits before the point, and {MOST_PLACES} after it"
    ))
}
