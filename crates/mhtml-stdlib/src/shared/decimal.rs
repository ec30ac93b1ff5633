//! Makes binary arithmetic give what decimal arithmetic would.
//!
//! No binary number is a tenth, so `0.1 + 0.2` lands just beside `0.3`. A result that is no further
//! from a short decimal than that error allows becomes that decimal. Sums of amounts then compare
//! as equal and never drift, while a third keeps all its digits.

/// Every decimal of so many digits has a real of its own.
const DIGITS: i32 = 15;

/// A quotient seldom ends, so it is taken to end only if it is this short.
const QUOTIENT_DIGITS: i32 = 12;

/// The powers of ten that are exact as reals.
const POWERS: [f64; 23] = {
    let (mut powers, mut exponent) = ([1.0; 23], 1);
    while exponent < powers.len() {
        powers[exponent] = 10.0 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

#[inline]
pub(crate) fn sum(a: f64, b: f64) -> f64 {
    // The error is that of the largest, even if the two nearly cancel.
    nearest_decimal(a + b, a.abs().max(b.abs()).max((a + b).abs()), DIGITS)
}

/// `real` is a product.
#[inline]
pub(crate) fn settled_product(real: f64) -> f64 {
    nearest_decimal(real, real.abs(), DIGITS)
}

/// `real` is a quotient, a root or the like.
#[inline]
pub(crate) fn settled(real: f64) -> f64 {
    nearest_decimal(real, real.abs(), QUOTIENT_DIGITS)
}

/// `real`, or the decimal beside it. `size` is a number whose `digits` are counted.
#[inline]
fn nearest_decimal(real: f64, size: f64, digits: i32) -> f64 {
    // A power of two has 1233/4096 of the digits of a power of ten. This may be one too few.
    let whole_digits = ((((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12) + 1;
    let places = usize::try_from(digits - whole_digits).unwrap_or(usize::MAX);
    let Some(&scale) = POWERS.get(places) else { return real };
    let scale = if size * scale >= POWERS[digits as usize] { scale / 10.0 } else { scale };
    let decimal = (real * scale + 0.5_f64.copysign(real)) as i64 as f64 / scale;
    if (decimal - real).abs() <= 2.0 * f64::EPSILON * size { decimal } else { real }
}
