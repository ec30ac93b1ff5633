//! The operators that combine operands two at a time.

use mhtml_eval::{Call, Intrinsic, Result, Setting, Tag, Value};

use super::element::{ELEMENT, unless_operands};
use super::operand::Operand;
use super::radix;
use crate::shared::number::{Number, fixed, warn_of_overflow};

const DECIMAL_PLACES: Setting = Setting::new("decimal-places");

/// The settings that change how even an integer result is written.
const FORMATS: &[Setting] = &[DECIMAL_PLACES, radix::OUTPUT_RADIX];

pub(super) const ADD: Tag = Tag::simple("add", "X Y...", |call| fold(call, Operator::Add))
    .intrinsic(Intrinsic::Add, FORMATS)
    .doc("Gives the sum.")
    .examples(&[("<set-var fare=12><add fare 3> <add fare 0.5>", "15 12.50")]);

pub(super) const SUB: Tag = Tag::simple("sub", "X Y...", |call| fold_or_copy(call, Operator::Sub))
    .homonym(ELEMENT)
    .intrinsic(Intrinsic::Subtract, FORMATS)
    .doc("Gives X less each Y. It is the HTML element wherever `div` would be.")
    .examples(&[("<sub 50 8 2>", "40"), ("H<sub>2</sub>O", "H<sub>2</sub>O")]);

pub(super) const MUL: Tag = Tag::simple("mul", "X Y...", |call| fold(call, Operator::Mul))
    .intrinsic(Intrinsic::Multiply, FORMATS)
    .doc("Gives the product.")
    .examples(&[("<mul 6 7> <mul 6 1.5>", "42 9.00")]);

pub(super) const DIV: Tag = Tag::simple("div", "X Y...", |call| fold_or_copy(call, Operator::Div))
    .homonym(ELEMENT)
    .intrinsic(Intrinsic::Divide, FORMATS)
    .doc(
        "Gives X divided by each Y, or zero for a division by zero. It is the HTML element if it has \
         a `name=value`, fewer than two arguments, or only words that name no variable that is \
         set, as in `<div x-data x-cloak>`.",
    )
    .examples(&[("<div 9 2> <div 9.0 2>", "4 4.50"), ("<div class=\"a\"><div 8 4></div>", "<div class=\"a\">2</div>")]);

pub(super) const MOD: Tag = Tag::simple("mod", "X Y...", |call| fold(call, Operator::Mod))
    .intrinsic(Intrinsic::Remainder, FORMATS)
    .doc("Gives the remainder of the whole part of X by that of Y. It has the sign of X.")
    .examples(&[("<mod 125 60>", "5")]);

pub(super) const MAX: Tag = Tag::simple("max", "X Y...", |call| fold(call, Operator::Max))
    .intrinsic(Intrinsic::Maximum, FORMATS)
    .doc("Gives the greatest.")
    .examples(&[("<max 4 19 7>", "19")]);

pub(super) const MIN: Tag = Tag::simple("min", "X Y...", |call| fold(call, Operator::Min))
    .intrinsic(Intrinsic::Minimum, FORMATS)
    .doc("Gives the least.")
    .examples(&[("<min 4 -19 7>", "-19")]);

#[derive(Debug, Clone, Copy)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Max,
    Min,
}

#[inline(always)]
fn fold_or_copy(call: &mut Call<'_>, operator: Operator) -> Result<Value> {
    unless_operands(call)?.map_or_else(|| fold(call, operator), |element| Ok(element.into()))
}

#[inline(always)]
fn fold(call: &mut Call<'_>, operator: Operator) -> Result<Value> {
    let [first, rest @ .., last] = call.args() else { return Ok(Value::EMPTY) };
    let mut left = Operand::read(call, first)?;
    for argument in rest {
        let right = Operand::read(call, argument)?;
        left = Operand::of(&operator.apply(call, left, right)?)?
            .dotted_if(left.dotted || right.dotted);
    }
    let right = Operand::read(call, last)?;
    let result = operator.apply(call, left, right)?;
    radix::written(call, result)
}

impl Operand {
    fn dotted_if(self, dotted: bool) -> Self {
        Self { dotted: self.dotted || dotted, ..self }
    }
}

/// The number of decimals that the page has asked for.
#[inline(always)]
pub(super) fn decimal_places(call: &Call<'_>) -> Option<usize> {
    call.setting(DECIMAL_PLACES)
        .map(|places| places.leading_integer().unwrap_or(0).clamp(0, 100) as usize)
}

impl Operator {
    /// One step, rounded or cut as it is written.
    #[inline(always)]
    pub(super) fn apply(self, call: &mut Call<'_>, left: Operand, right: Operand) -> Result<Value> {
        let places = decimal_places(call).or((left.dotted || right.dotted).then_some(2));
        if let (None, Number::Integer(a), Number::Integer(b)) = (places, left.number, right.number)
            && let Some(exact) = self.exact(a, b)
        {
            return Ok(exact.into());
        }
        let real = self.real(left.number.real(), right.number.real());
        if let (None, Number::Integer(_), Number::Integer(_)) = (places, left.number, right.number)
            && real.abs() >= i64::MAX as f64
        {
            warn_of_overflow(call, real)?;
        }
        Ok(places.map_or_else(|| Number::Real(real).truncated(), |it| fixed(real, it).into()))
    }

    #[inline(always)]
    fn exact(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Div => a.checked_div(b),
            Self::Mod => a.checked_rem(b),
            Self::Max => Some(a.max(b)),
            Self::Min => Some(a.min(b)),
        }
    }

    fn real(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div if b == 0.0 => 0.0,
            Self::Div => a / b,
            Self::Mod if b.trunc() == 0.0 => 0.0,
            Self::Mod => a.trunc() % b.trunc(),
            Self::Max => a.max(b),
            Self::Min => a.min(b),
        }
    }
}
