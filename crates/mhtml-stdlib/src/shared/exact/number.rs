//! Numbers that lose nothing until they are written.

use std::cmp::Ordering;

use arrayvec::ArrayString;
use mhtml_eval::{Text, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::shared::numeral::Numeral;

/// How many digits may stand before the point, and after it.
pub(crate) const MOST_WHOLE_DIGITS: u32 = 38;
pub(crate) const MOST_PLACES: u32 = 100;

/// A quotient that does not end is written with so many significant digits.
const QUOTIENT_DIGITS: u32 = 28;

/// A fraction whose denominator is longer is an error, so that every step takes little time.
const MOST_DENOMINATOR_BITS: u64 = 4096;

/// Below this, each count of hundredths has a real of its own.
const MOST_HUNDREDTHS: u64 = 1_000_000_000_000_000;

const POWERS_OF_TEN: [i64; 19] = {
    let (mut powers, mut exponent) = ([1; 19], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// A rational number.
#[derive(Debug, Clone)]
pub(crate) enum Exact {
    /// Nearly every amount is one of these, and their sums and products take no allocation.
    Short(Short),
    Long(Box<BigRational>),
}

/// The number `units` / 10^`places`, with no more places than there are [`POWERS_OF_TEN`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Short {
    units: i64,
    places: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ExactOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The quotient, rounded down.
    FloorDivide,
    /// What that leaves over, which has the sign of the divisor.
    Remainder,
}

impl ExactOperator {
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::FloorDivide => "//",
            Self::Remainder => "%",
        }
    }

    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::FloorDivide | Self::Remainder)
    }

    /// There is none unless the result is an integer of 64 bits too.
    #[inline(always)]
    pub(crate) fn of_integers(self, a: i64, b: i64) -> Option<i64> {
        let rounds_up = |rest: i64| rest != 0 && (rest < 0) != (b < 0);
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
            Self::FloorDivide => a.checked_rem(b).map(|rest| a / b - i64::from(rounds_up(rest))),
            Self::Remainder => {
                a.checked_rem(b).map(|rest| if rounds_up(rest) { rest + b } else { rest })
            }
        }
    }
}

impl Short {
    pub(crate) const ZERO: Self = Self { units: 0, places: 0 };

    /// The number, if the value is held as one or is a few digits with perhaps a minus and a point.
    #[inline(always)]
    pub(crate) fn of(value: &Value) -> Option<Self> {
        match (value.as_integer(), value.as_real()) {
            (Some(units), _) => Some(Self { units, places: 0 }),
            (_, Some(real)) => {
                let units = (real * 100.0 + 0.5_f64.copysign(real)) as i64;
                let is_exact =
                    units.unsigned_abs() < MOST_HUNDREDTHS && units as f64 / 100.0 == real;
                is_exact.then_some(Self { units, places: 2 })
            }
            _ => Self::parse(value.as_text()?),
        }
    }

    #[inline(always)]
    fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        if unsigned.len() >= POWERS_OF_TEN.len() || !unsigned.last()?.is_ascii_digit() {
            return None;
        }
        let (mut units, mut places, mut rest) = (0, 0, unsigned);
        while let [byte, after @ ..] = rest {
            match byte.wrapping_sub(b'0') {
                digit @ ..10 => units = units * 10 + i64::from(digit),
                _ if *byte == b'.' && places == 0 => places = after.len() as u32,
                _ => return None,
            }
            rest = after;
        }
        Some(Self { units: if unsigned.len() < text.len() { -units } else { units }, places })
    }

    /// There is none if the result is not short.
    #[inline(always)]
    pub(crate) fn apply(self, operator: ExactOperator, other: Self) -> Option<Self> {
        let places = self.places.max(other.places);
        let (units, places) = match operator {
            ExactOperator::Multiply => {
                (self.units.checked_mul(other.units)?, self.places + other.places)
            }
            ExactOperator::Divide => return self.divided(other),
            _ => {
                let units =
                    operator.of_integers(self.units_at(places)?, other.units_at(places)?)?;
                (units, if operator == ExactOperator::FloorDivide { 0 } else { places })
            }
        };
        ((places as usize) < POWERS_OF_TEN.len()).then_some(Self { units, places })
    }

    /// There is none if they cannot be brought to the same places.
    #[inline]
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        let places = self.places.max(other.places);
        Some(self.units_at(places)?.cmp(&other.units_at(places)?))
    }

    pub(crate) fn is_zero(self) -> bool {
        self.units == 0
    }

    /// The number, if it is written as an integer.
    #[inline(always)]
    pub(crate) fn as_integer(self) -> Option<i64> {
        (self.places == 0).then_some(self.units)
    }

    /// Most divisors, such as 100 or 8, need only a few more places.
    fn divided(self, divisor: Self) -> Option<Self> {
        const MORE_PLACES: u32 = 6;
        let places = self.places + MORE_PLACES;
        let dividend = self.units_at(places + divisor.places)?;
        let is_exact = dividend.checked_rem(divisor.units)? == 0;
        let quotient =
            is_exact.then(|| Self { units: dividend / divisor.units, places }.trimmed())?;
        let least_places = u32::from(self.places + divisor.places > 0);
        quotient
            .rounded(quotient.places.max(least_places))
            .filter(|it| (it.places as usize) < POWERS_OF_TEN.len())
    }

    /// The units, if the number is written with at least its own places.
    #[inline]
    fn units_at(self, places: u32) -> Option<i64> {
        self.units.checked_mul(*POWERS_OF_TEN.get((places - self.places) as usize)?)
    }

    /// The same number without the zeros at the end of its fraction.
    #[inline]
    fn trimmed(mut self) -> Self {
        while self.places > 0 && self.units % 10 == 0 {
            self = Self { units: self.units / 10, places: self.places - 1 };
        }
        self
    }

    /// The integer that it is, if a real holds that exactly.
    fn whole(self) -> Option<i64> {
        let Self { units, places } = self.trimmed();
        (places == 0 && units.unsigned_abs() < MOST_HUNDREDTHS / 100).then_some(units)
    }

    #[inline]
    fn rounded(self, places: u32) -> Option<Self> {
        if places >= self.places {
            return Some(Self { units: self.units_at(places)?, places });
        }
        let step = POWERS_OF_TEN[(self.places - places) as usize];
        let carry = i64::from(2 * (self.units % step).abs() >= step) * self.units.signum();
        Some(Self { units: self.units / step + carry, places })
    }

    #[inline]
    fn to_value(self) -> Value {
        match self.places {
            0 => self.units.into(),
            2 if self.units.unsigned_abs() < MOST_HUNDREDTHS => {
                Value::with_two_places(self.units as f64 / 100.0)
            }
            places => {
                let mut digits = itoa::Buffer::new();
                with_point(self.units < 0, digits.format(self.units.unsigned_abs()), places)
            }
        }
    }
}

impl Exact {
    pub(crate) const ZERO: Self = Self::Short(Short::ZERO);

    /// There is none if the numeral has too many digits.
    pub(crate) fn of(numeral: Numeral<'_>) -> Option<Self> {
        let (count, places) = (numeral.significant().count() as i64, numeral.places());
        if count == 0 {
            return Some(Self::ZERO);
        } else if count - places > MOST_WHOLE_DIGITS.into() || places > MOST_PLACES.into() {
            return None;
        }
        let units = numeral.significant().fold(BigInt::zero(), |units, digit| units * 10 + digit);
        let units = if numeral.is_negative { -units } else { units };
        let scale = power_of_ten(places.unsigned_abs() as u32);
        let number = match places {
            ..0 => BigRational::from(units * scale),
            _ => BigRational::new(units, scale),
        };
        Some(Self::Long(Box::new(number)))
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Short(short) => short.is_zero(),
            Self::Long(long) => long.is_zero(),
        }
    }

    /// There is none if the result has too many digits, or a divisor is zero.
    #[inline]
    pub(crate) fn apply(self, operator: ExactOperator, other: Self) -> Option<Self> {
        if let (Self::Short(a), Self::Short(b)) = (&self, &other)
            && let Some(result) = a.apply(operator, *b)
        {
            return Some(Self::Short(result));
        }
        self.apply_in_full(operator, other)
    }

    #[cold]
    fn apply_in_full(self, operator: ExactOperator, other: Self) -> Option<Self> {
        let (a, b) = (self.into_fraction(), other.into_fraction());
        let result = match operator {
            ExactOperator::Add => a + b,
            ExactOperator::Subtract => a - b,
            ExactOperator::Multiply => a * b,
            _ if b.is_zero() => return None,
            ExactOperator::Divide => a / b,
            ExactOperator::FloorDivide => (a / b).floor(),
            ExactOperator::Remainder => &a - (&a / &b).floor() * &b,
        };
        let fits = result.denom().bits() <= MOST_DENOMINATOR_BITS
            && result.numer().abs() < result.denom() * power_of_ten(MOST_WHOLE_DIGITS);
        fits.then(|| Self::Long(Box::new(result)))
    }

    pub(crate) fn compare(self, other: Self) -> Ordering {
        if let (Self::Short(a), Self::Short(b)) = (&self, &other)
            && let Some(order) = a.compare(*b)
        {
            return order;
        }
        self.into_fraction().cmp(&other.into_fraction())
    }

    /// The integer that it is, if that has 64 bits.
    pub(crate) fn into_integer(self) -> Option<i64> {
        match self {
            Self::Short(short) => short.trimmed().as_integer(),
            Self::Long(long) => long.is_integer().then(|| long.to_i64())?,
        }
    }

    fn into_fraction(self) -> BigRational {
        match self {
            Self::Short(it) => BigRational::new(it.units.into(), power_of_ten(it.places)),
            Self::Long(long) => *long,
        }
    }

    /// The numeral with so many places, or else with as few as it needs. There is none if the
    /// number is too near to zero for that.
    #[inline]
    pub(crate) fn into_value(self, places: Option<u32>) -> Option<Value> {
        let short = match &self {
            // A sum of amounts that happens to be round must not make `div` cut its quotient.
            Self::Short(short)
                if places.is_none()
                    && short.places > 0
                    && let Some(whole) = short.whole() =>
            {
                let text = Text::source(itoa::Buffer::new().format(whole));
                return Value::spelled(text, whole as f64).ok();
            }
            Self::Short(short) => places.map_or(Some(short.trimmed()), |it| short.rounded(it)),
            Self::Long(_) => None,
        };
        short.map(Short::to_value).or_else(|| written_in_full(&self.into_fraction(), places))
    }
}

#[cold]
fn written_in_full(number: &BigRational, wanted: Option<u32>) -> Option<Value> {
    let mut places = wanted.or_else(|| places_needed(number))?;
    let scaled =
        BigRational::new_raw(number.numer() * power_of_ten(places), number.denom().clone());
    let units = scaled.round().to_integer();
    let mut digits = units.magnitude().to_string();
    while wanted.is_none() && places > 0 && digits.ends_with('0') {
        digits.pop();
        places -= 1;
    }
    Some(with_point(units.is_negative(), &digits, places))
}

/// Enough places for all the digits, if they end, and otherwise for [`QUOTIENT_DIGITS`] of them.
fn places_needed(number: &BigRational) -> Option<u32> {
    let scaled = number.numer().magnitude() * power_of_ten(MOST_PLACES).magnitude();
    let denominator = number.denom().magnitude();
    if number.is_zero() {
        return Some(0);
    } else if (&scaled % denominator).is_zero() {
        return Some(MOST_PLACES);
    }
    let spare = ((scaled / denominator).to_string().len() as u32).checked_sub(QUOTIENT_DIGITS)?;
    Some(MOST_PLACES.saturating_sub(spare))
}

fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// The numeral that has a point before the last `places` of `digits`.
fn with_point(is_negative: bool, digits: &str, places: u32) -> Value {
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places as usize));
    let mut numeral = ArrayString::<{ (MOST_WHOLE_DIGITS + MOST_PLACES + 3) as usize }>::new();
    numeral.push_str(if is_negative { "-" } else { "" });
    numeral.push_str(if whole.is_empty() { "0" } else { whole });
    numeral.push_str(if places > 0 { "." } else { "" });
    (fraction.len()..places as usize).for_each(|_| numeral.push('0'));
    numeral.push_str(fraction);
    Text::source(&numeral).into()
}
