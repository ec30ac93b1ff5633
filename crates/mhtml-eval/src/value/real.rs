//! Numbers with decimals, which a page sees rounded and calculates with in full.

use std::num::NonZeroUsize;

use arrayvec::ArrayString;

use super::cell::{Content, SharedCell};
use super::heap::HeapText;
use super::{Buffer, Repr, Text, Value, is_space};
use crate::error::Result;

/// A longer numeral shows all the digits that a real has.
const LONGEST: usize = 24;

/// The bits of an `f64`. As an integer it shares a register with what other values hold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Real(u64);

impl Real {
    pub(super) fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Value {
    /// A number whose text has two decimals, and that [keeps](Self::as_real) the rest.
    ///
    /// ```
    /// let rate = mhtml_eval::Value::with_two_places(-0.0625);
    /// assert_eq!((&*rate.text()?, rate.as_real()), ("-0.06", Some(-0.0625)));
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn with_two_places(real: f64) -> Self {
        Self::of_real(real, Repr::TwoPlaces)
    }

    /// As [`with_two_places`](Self::with_two_places), with six.
    #[inline]
    pub fn with_six_places(real: f64) -> Self {
        Self::of_real(real, Repr::SixPlaces)
    }

    /// `text`, which stands for `real` in arithmetic though it may not spell it in full.
    ///
    /// ```
    /// let count = mhtml_eval::Value::spelled("1.200".into(), 1200.0)?;
    /// assert_eq!((&*count.text()?, count.as_real()), ("1.200", Some(1200.0)));
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn spelled(text: Text, real: f64) -> Result<Self> {
        text.with_real(Real(real.to_bits())).map(Self::from)
    }

    /// `inf` and `nan` are only words, so that nothing calculates with them.
    #[inline]
    fn of_real(real: f64, form: fn(Real) -> Repr) -> Self {
        if real.is_finite() {
            Self(form(Real(real.to_bits())))
        } else {
            by_formatting(real, 0).into()
        }
    }

    /// The whole of a number whose text may not spell it in full.
    #[inline]
    pub fn as_real(&self) -> Option<f64> {
        self.real().map(Real::get)
    }

    #[inline]
    fn real(&self) -> Option<Real> {
        match &self.0 {
            Repr::TwoPlaces(real) | Repr::SixPlaces(real) => Some(*real),
            Repr::Text(text) => text.real(),
            _ => None,
        }
    }
}

impl Text {
    /// The number that the text shows rounded, if it [keeps](Self::keeping) one.
    #[inline]
    pub(crate) fn real(&self) -> Option<Real> {
        let Content::Heap(heap) = &*self.0 else { return None };
        heap.real.filter(|(length, _)| length.get() == self.len()).map(|it| it.1)
    }

    /// The same text, which keeps all of `number` if it is just that with white space around it.
    /// The result of a definition mostly has some.
    pub(crate) fn keeping(self, number: &Value) -> Result<Self> {
        let shown = self.trim_matches(is_space);
        let is_number = shown.len() <= LONGEST
            && !self.has_data()
            && shown == number.text()?.trim_matches(is_space);
        match number.real().filter(|_| is_number) {
            Some(real) => self.with_real(real),
            None => Ok(self),
        }
    }

    fn with_real(&self, real: Real) -> Result<Self> {
        let mut heap = HeapText::new(Buffer::with_capacity(self.len()));
        self.write(&mut heap.buffer)?;
        heap.real = NonZeroUsize::new(self.len()).map(|length| (length, real));
        Ok(Self(SharedCell::heap(heap)))
    }
}

/// As [`with_places`] with two. A half cent goes to the even neighbour, and not to whichever side of
/// it the binary number happens to lie on.
#[inline]
pub(super) fn with_two_places(real: f64) -> Text {
    if let Some(written) = by_scaling(real, 2) {
        return Text::source(&written);
    }
    let thousandths = (real * 1000.0).round();
    let is_half = thousandths.abs() < 1e15 && thousandths / 1000.0 == real;
    with_places(if is_half { (thousandths / 10.0).round_ties_even() / 100.0 } else { real }, 2)
}

/// `real` with `places` digits after the point, and no sign if they are all zero.
///
/// ```
/// assert_eq!(&*mhtml_eval::with_places(2.0 / 3.0, 4), "0.6667");
/// assert_eq!(&*mhtml_eval::with_places(-0.001, 2), "0.00");
/// ```
#[inline]
pub fn with_places(real: f64, places: usize) -> Text {
    by_scaling(real, places).map_or_else(|| by_formatting(real, places), |it| Text::source(&it))
}

/// Formatting is slow, to be exact. This is none if the error of scaling could change a digit.
#[inline]
fn by_scaling(real: f64, places: usize) -> Option<ArrayString<24>> {
    let scale = *[10_u64, 100, 1000, 10_000].get(places.checked_sub(1)?)?;
    let scaled = real.abs() * scale as f64;
    let units = (scaled + 0.5) as i64;
    (scaled < 1e12 && (scaled - units as f64).abs() < 0.499).then(|| {
        let (mut written, units) = (ArrayString::new(), units.unsigned_abs());
        written.push_str(if real < 0.0 && units > 0 { "-" } else { "" });
        written.push_str(itoa::Buffer::new().format(units / scale));
        written.push('.');
        // The leading 1 keeps the zeros after the point.
        written.push_str(&itoa::Buffer::new().format(scale + units % scale)[1..]);
        written
    })
}

#[inline(never)]
fn by_formatting(real: f64, places: usize) -> Text {
    let written = format!("{real:.places$}");
    match written.strip_prefix('-') {
        _ if real.is_nan() => "nan".into(),
        Some(digits) if digits.bytes().all(|digit| matches!(digit, b'0' | b'.')) => {
            Text::source(digits)
        }
        _ => Text::source(&written),
    }
}
