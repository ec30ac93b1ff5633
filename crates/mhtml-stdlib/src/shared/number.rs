//! Reads numbers, and refuses what only looks like one.

use std::cmp::Ordering;

use mhtml_eval::{Call, Error, Result, Text, Value, excerpt, is_space, with_places};

const EXACT_HINT: &str =
    "<calc> is exact up to 38 digits, and <string-eq> compares any number of them";

/// A number that is exact as long as it is an integer of 64 bits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) const ZERO: Self = Self::Integer(0);

    /// The numeral that `text` starts with, and the text after it. A numeral is an optional sign,
    /// then `0x` and hex digits, or decimal digits with an optional point and exponent.
    pub(crate) fn split(text: &str) -> Option<(Self, &str)> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if let Some((magnitude, rest)) = split_hex(unsigned) {
            return Some((
                if text.starts_with('-') { magnitude.negated() } else { magnitude },
                rest,
            ));
        }
        let after_whole = skip_digits(unsigned);
        let after_fraction = after_whole.strip_prefix('.').map_or(after_whole, skip_digits);
        let rest = skip_exponent(after_fraction);
        let numeral = &text[..text.len() - rest.len()];
        let number =
            numeral.parse().map(Self::Integer).or_else(|_| numeral.parse().map(Self::Real));
        Some((number.ok()?, rest))
    }

    /// The number that the whole of `text` spells, white space aside.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let whole = || Self::split(text.trim_matches(is_space)).filter(|(_, rest)| rest.is_empty());
        Self::parse_short(text).or_else(|| whole().map(|(number, _)| number))
    }

    /// As `parse`, for the usual numeral: a few digits, with perhaps a minus and a point. Both its
    /// digits and its scale are exact as reals, so their quotient is rounded correctly.
    pub(crate) fn parse_short(text: &str) -> Option<Self> {
        const MOST_DIGITS: usize = 15;

        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        if unsigned.len() > MOST_DIGITS || !unsigned.first()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut scale) = (0, 0);
        for byte in unsigned {
            match byte {
                b'0'..=b'9' => (digits, scale) = (digits * 10 + i64::from(byte - b'0'), scale * 10),
                b'.' if scale == 0 => scale = 1_i64,
                _ => return None,
            }
        }
        let number = if scale == 0 {
            Self::Integer(digits)
        } else {
            Self::Real(digits as f64 / scale as f64)
        };
        Some(if unsigned.len() < text.len() { number.negated() } else { number })
    }

    /// The number that `text` starts with after any white space, or 0.
    pub(crate) fn leading(text: &str) -> Self {
        Self::split(text.trim_start_matches(is_space)).map_or(Self::ZERO, |(number, _)| number)
    }

    /// The number that a person reads in `text`, where a blank is 0. Data must be just a number,
    /// while the page's own text may have a unit after it, as in `12px`. Anything else is an error.
    pub(crate) fn read(call: &mut Call<'_>, text: &Text) -> Result<Self> {
        let trimmed = text.trim_matches(is_space);
        let is_unit =
            |rest: &str| !text.has_data() && !rest.contains(|it: char| it.is_ascii_digit());
        match Self::split(trimmed).filter(|(_, rest)| rest.is_empty() || is_unit(rest)) {
            Some((Self::Real(real), rest))
                if !real.is_finite()
                    || !is_written_as_real(&trimmed[..trimmed.len() - rest.len()]) =>
            {
                let error = call.bad_value(text, format!("`{}` is beyond 64 bits", excerpt(text)));
                Err(error.with_hint(EXACT_HINT))
            }
            Some((number, _)) => Ok(number),
            None if trimmed.is_empty() => Ok(Self::ZERO),
            None => Err(no_number(call, text)),
        }
    }

    /// As [`read`](Self::read), with all the decimals of a result that is shown rounded.
    pub(crate) fn of(call: &mut Call<'_>, value: &Value) -> Result<Self> {
        Self::held(value).map_or_else(|| Self::read(call, &value.text()?), Ok)
    }

    /// The number, if the value is held as one, so that its text need not be read.
    #[inline(always)]
    pub(crate) fn held(value: &Value) -> Option<Self> {
        value.as_integer().map(Self::Integer).or_else(|| value.as_real().map(Self::Real))
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Integer(integer) if integer != i64::MIN => Self::Integer(-integer),
            _ => Self::Real(-self.real()),
        }
    }

    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    /// A total order, which is exact also between an integer and a real.
    #[inline]
    pub(crate) fn compare(self, other: Self) -> Ordering {
        let exact = |number| match number {
            Self::Integer(integer) => i128::from(integer),
            Self::Real(real) => real as i128,
        };
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(&b),
            // Adding zero makes the two zeros one.
            _ => (self.real() + 0.0)
                .total_cmp(&(other.real() + 0.0))
                .then(exact(self).cmp(&exact(other))),
        }
    }

    /// The whole part, written in full.
    pub(crate) fn truncated(self) -> Value {
        match self {
            Self::Integer(integer) => integer.into(),
            Self::Real(real) if real.abs() < i64::MAX as f64 => (real as i64).into(),
            Self::Real(real) => with_places(real.trunc(), 0).into(),
        }
    }
}

/// A number, and whether what is calculated from it has decimals.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quantity {
    pub(crate) number: Number,
    pub(crate) dotted: bool,
}

impl Quantity {
    /// The operand that a value is, by the rules of [`Number::read`].
    #[inline]
    pub(crate) fn of(call: &mut Call<'_>, value: &Value) -> Result<Self> {
        match Self::plain(value) {
            Some(figure) => Ok(figure),
            None => Self::read(call, value),
        }
    }

    /// The operand, if the value is a number beyond doubt.
    #[inline(always)]
    pub(crate) fn plain(value: &Value) -> Option<Self> {
        let number = match Number::held(value) {
            Some(number) => number,
            None => Number::parse_short(value.as_text()?)?,
        };
        Some(Self { number, dotted: matches!(number, Number::Real(_)) })
    }

    #[inline(never)]
    fn read(call: &mut Call<'_>, value: &Value) -> Result<Self> {
        let text = value.text()?;
        let number = Number::read(call, &text)?;
        // An exponent may stand for the point, or may make an integer.
        let dotted = text.contains('.') || number.real().fract() != 0.0;
        let is_integer = !dotted && number.real().abs() < i64::MAX as f64;
        Ok(match number {
            Number::Real(real) if is_integer => {
                Self { number: Number::Integer(real as i64), dotted }
            }
            _ => Self { number, dotted },
        })
    }
}

#[cold]
fn no_number(call: &mut Call<'_>, text: &Text) -> Error {
    let hint = match text.contains(|it: char| it.is_ascii_digit()) {
        true => "<parse-number> reads an amount with a currency or with separators",
        false => "test it with <number?> first; to compare texts, use <string-eq>",
    };
    call.bad_value(text, format!("`{}` is no number", excerpt(text))).with_hint(hint)
}

/// The error for a result of integers that has left their range.
#[cold]
pub(crate) fn overflow() -> Error {
    Error::new("the result is beyond 64 bits").with_hint(EXACT_HINT)
}

fn is_written_as_real(numeral: &str) -> bool {
    numeral.contains(['.', 'e', 'E']) && !numeral.contains(['x', 'X'])
}

fn skip_digits(text: &str) -> &str {
    text.trim_start_matches(|character: char| character.is_ascii_digit())
}

fn skip_exponent(text: &str) -> &str {
    let Some(exponent) = text.strip_prefix(['e', 'E']) else { return text };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    Some(skip_digits(digits)).filter(|rest| rest.len() < digits.len()).unwrap_or(text)
}

fn split_hex(text: &str) -> Option<(Number, &str)> {
    let text = text.strip_prefix('0')?.strip_prefix(['x', 'X'])?;
    let rest = text.trim_start_matches(|character: char| character.is_ascii_hexdigit());
    let digits = Some(&text[..text.len() - rest.len()]).filter(|digits| !digits.is_empty())?;
    let rounded = || {
        digits
            .chars()
            .filter_map(|digit| digit.to_digit(16))
            .fold(0.0, |sum, digit| sum * 16.0 + f64::from(digit))
    };
    Some((
        i64::from_str_radix(digits, 16).map_or_else(|_| Number::Real(rounded()), Number::Integer),
        rest,
    ))
}
