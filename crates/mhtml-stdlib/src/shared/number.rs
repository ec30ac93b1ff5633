//! Reads and writes numbers.

use std::cmp::Ordering;

use mhtml_eval::{Call, Result, Text, Value, excerpt, is_space};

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

    /// As [`leading`](Self::leading), with the [warning](Self::vouch_for) if that may mislead.
    pub(crate) fn read(call: &mut Call<'_>, text: &Text) -> Result<Self> {
        let number = Self::leading(text);
        number.vouch_for(call, text).map(|()| number)
    }

    /// Warns if this, which was read from `text`, is not the number that a person reads there. So it
    /// is for an integer that has too many digits, and for data that is neither blank nor a numeral.
    pub(crate) fn vouch_for(self, call: &mut Call<'_>, text: &Text) -> Result<()> {
        match Self::parse(text) {
            Some(Self::Real(real)) if !real.is_finite() || !is_written_as_real(text) => {
                call.warn(format!("`{}` is beyond 64 bits, and so is rounded", excerpt(text)))
            }
            None if text.has_data() && !text.is_blank() => call.warn(format!(
                "the data `{}` is not a number, and counts as {}",
                excerpt(text),
                self.real()
            )),
            _ => Ok(()),
        }
    }

    /// Whether sums with this, which was read from `text`, have decimals. In data an exponent may
    /// stand for the point.
    pub(crate) fn is_dotted(self, text: &Text) -> bool {
        text.contains('.') || (text.has_data() && self.real().fract() != 0.0)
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
            Self::Real(real) => fixed(real.trunc(), 0).into(),
        }
    }
}

/// As [`fixed`], but a result with two decimals stays a number.
#[inline]
pub(crate) fn decimal(real: f64, places: usize) -> Value {
    match (places == 2).then(|| rounded(real.abs() * 100.0)).flatten() {
        Some(count) => Value::hundredths(if real < 0.0 { -count } else { count }),
        None => fixed(real, places).into(),
    }
}

/// The nearest integer to a product that is not negative, unless its error could change that.
#[inline]
fn rounded(scaled: f64) -> Option<i64> {
    let nearest = (scaled + 0.5) as i64;
    (scaled < 1e12 && (scaled - nearest as f64).abs() < 0.499).then_some(nearest)
}

/// `real` with `places` digits after the point, and no sign if they are all zero.
pub(crate) fn fixed(real: f64, places: usize) -> Text {
    let written = fixed_by_scaling(real, places).unwrap_or_else(|| format!("{real:.places$}"));
    match written.strip_prefix('-') {
        _ if real.is_nan() => "nan".into(),
        Some(digits) if digits.bytes().all(|digit| matches!(digit, b'0' | b'.')) => {
            Text::source(digits)
        }
        _ => Text::source(&written),
    }
}

/// As `format!`, which is slow to be exact, unless the error of scaling could change a digit.
fn fixed_by_scaling(real: f64, places: usize) -> Option<String> {
    let scale = [10_u32, 100, 1000, 10_000].get(places.checked_sub(1)?)?;
    let (units, scale) = (rounded(real.abs() * f64::from(*scale))?, i64::from(*scale));
    let sign = if real < 0.0 { "-" } else { "" };
    Some(format!("{sign}{}.{:0places$}", units / scale, units % scale))
}

/// Warns that the result of a sum of integers has left their range.
#[cold]
pub(crate) fn warn_of_overflow(call: &mut Call<'_>, result: f64) -> Result<()> {
    call.warn(format!("the result {result:.0} is beyond 64 bits, and so is rounded"))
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
