//! The operators that combine operands two at a time.

use mhtml_eval::{Calculation, Call, Node, Result, Role, Setting, Shape, Site, Tag, Text, Value};

use super::element::{ELEMENT, has_attribute, unless_operands};
use super::operand::{self, Figure};
use super::radix;
use crate::shared::number::{Number, decimal, warn_of_overflow};

const DECIMAL_PLACES: Setting = Setting::new("decimal-places");

pub(super) const ADD: Tag =
    Tag::compiled("add", Shape::Simple, "X Y...", |site| compile(site, Operator::Add))
        .role(Role::Counts)
        .doc("Gives the sum.")
        .examples(&[("<set-var fare=12><add fare 3> <add fare 0.5>", "15 12.50")]);

pub(super) const SUB: Tag =
    Tag::compiled("sub", Shape::Simple, "X Y...", |site| compile(site, Operator::Sub))
        .homonym(ELEMENT)
        .role(Role::Counts)
        .doc("Gives X less each Y. It is the HTML element wherever `div` would be.")
        .examples(&[("<sub 50 8 2>", "40"), ("H<sub>2</sub>O", "H<sub>2</sub>O")]);

pub(super) const MUL: Tag =
    Tag::compiled("mul", Shape::Simple, "X Y...", |site| compile(site, Operator::Mul))
        .role(Role::Counts)
        .doc("Gives the product.")
        .examples(&[("<mul 6 7> <mul 6 1.5>", "42 9.00")]);

pub(super) const DIV: Tag = Tag::compiled("div", Shape::Simple, "X Y...", |site| {
    compile(site, Operator::Div)
})
.homonym(ELEMENT)
.role(Role::Counts)
.doc(
    "Gives X divided by each Y, or zero for a division by zero. It is the HTML element if it has \
         a `name=value`, fewer than two arguments, or only words that name no variable that is \
         set, as in `<div x-data x-cloak>`.",
)
.examples(&[
    ("<div 9 2> <div 9.0 2>", "4 4.50"),
    ("<div class=\"a\"><div 8 4></div>", "<div class=\"a\">2</div>"),
]);

pub(super) const MOD: Tag =
    Tag::compiled("mod", Shape::Simple, "X Y...", |site| compile(site, Operator::Mod))
        .role(Role::Counts)
        .doc("Gives the remainder of the whole part of X by that of Y. It has the sign of X.")
        .examples(&[("<mod 125 60>", "5")]);

pub(super) const MAX: Tag =
    Tag::compiled("max", Shape::Simple, "X Y...", |site| compile(site, Operator::Max))
        .role(Role::Counts)
        .doc("Gives the greatest.")
        .examples(&[("<max 4 19 7>", "19")]);

pub(super) const MIN: Tag =
    Tag::compiled("min", Shape::Simple, "X Y...", |site| compile(site, Operator::Min))
        .role(Role::Counts)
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

fn compile(site: Site, operator: Operator) -> Node {
    let needs_judging = operator.is_homonym() && has_attribute(&site);
    match operand::pair(&site).filter(|_| !needs_judging) {
        Some(operands) => site.calculate(operands, operator),
        None => site.run(move |call| match operator.element(call)? {
            Some(element) => Ok(element.into()),
            None => fold(call, operator),
        }),
    }
}

impl Calculation for Operator {
    const SETTINGS: &'static [Setting] = &[DECIMAL_PLACES, radix::OUTPUT_RADIX];

    fn of_values(&self, call: &mut Call<'_>, left: Value, right: Value) -> Result<Value> {
        if self.is_homonym()
            && left.is_blank()
            && right.is_blank()
            && let Some(element) = self.element(call)?
        {
            return Ok(element.into());
        }
        let (left, right) = (Figure::given(call, &left)?, Figure::given(call, &right)?);
        self.result(call, left, right)
    }

    #[inline]
    fn of_integers(&self, left: i64, right: i64) -> Option<Value> {
        self.exact(left, right).map(Value::from)
    }
}

fn fold(call: &mut Call<'_>, operator: Operator) -> Result<Value> {
    let [first, rest @ .., last] = call.args() else { return Ok(Value::EMPTY) };
    let mut left = Figure::read(call, first)?;
    for argument in rest {
        let right = Figure::read(call, argument)?;
        left =
            Figure::of(&operator.apply(call, left, right)?)?.dotted_if(left.dotted || right.dotted);
    }
    let right = Figure::read(call, last)?;
    operator.result(call, left, right)
}

impl Figure {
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
    fn is_homonym(self) -> bool {
        matches!(self, Self::Sub | Self::Div)
    }

    /// The call as it is written, if it turns out to be an HTML element.
    fn element(self, call: &mut Call<'_>) -> Result<Option<Text>> {
        if self.is_homonym() { unless_operands(call) } else { Ok(None) }
    }

    /// The last step, in the page's radix.
    #[inline]
    fn result(self, call: &mut Call<'_>, left: Figure, right: Figure) -> Result<Value> {
        self.apply(call, left, right).and_then(|result| radix::written(call, result))
    }

    /// One step, rounded or cut as it is written.
    #[inline]
    pub(super) fn apply(self, call: &mut Call<'_>, left: Figure, right: Figure) -> Result<Value> {
        let places = decimal_places(call).or((left.dotted || right.dotted).then_some(2));
        if let (None, Number::Integer(a), Number::Integer(b)) = (places, left.number, right.number)
            && let Some(exact) = self.exact(a, b)
        {
            return Ok(exact.into());
        }
        self.inexact(call, left.number, right.number, places)
    }

    #[inline]
    fn inexact(
        self,
        call: &mut Call<'_>,
        left: Number,
        right: Number,
        places: Option<usize>,
    ) -> Result<Value> {
        let real = self.real(left.real(), right.real());
        if let (None, Number::Integer(_), Number::Integer(_)) = (places, left, right)
            && real.abs() >= i64::MAX as f64
        {
            warn_of_overflow(call, real)?;
        }
        Ok(places.map_or_else(|| Number::Real(real).truncated(), |it| decimal(real, it)))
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
