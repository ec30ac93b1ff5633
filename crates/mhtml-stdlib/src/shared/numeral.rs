//! Decimal numerals as they are written, with no digit lost.

use mhtml_eval::is_space;

/// A sign, digits with perhaps a point among them, and perhaps an exponent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numeral<'a> {
    pub(crate) is_negative: bool,
    pub(crate) whole: &'a str,
    pub(crate) fraction: &'a str,
    pub(crate) exponent: i32,
}

impl<'a> Numeral<'a> {
    /// The numeral that the whole of `text` spells, white space aside.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim_matches(is_space);
        let (whole, rest) = split_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        let exponent = match rest {
            "" => 0,
            _ => rest.strip_prefix(['e', 'E'])?.parse().ok()?,
        };
        let is_negative = text.starts_with('-');
        (whole.len() + fraction.len() > 0).then_some(Self {
            is_negative,
            whole,
            fraction,
            exponent,
        })
    }

    /// The digits from the first that is not zero.
    pub(crate) fn significant(&self) -> impl Iterator<Item = u8> + Clone + use<'a> {
        let digits = self.whole.bytes().chain(self.fraction.bytes());
        digits.map(|digit| digit - b'0').skip_while(|digit| *digit == 0)
    }

    /// How many digits stand after the point, once the exponent has moved that. It may be negative.
    pub(crate) fn places(&self) -> i64 {
        self.fraction.len() as i64 - i64::from(self.exponent)
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}
