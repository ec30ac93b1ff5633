//! The operators that combine operands two at a time.

use mhtml_eval::{
    ArgumentRole, Calculation, Call, Error, Gives, Node, Result, Role, Setting, Shape, Site, Tag,
    Text, Value, with_places,
};

use super::element::{ELEMENT, has_attribute, unless_operands};
use super::operand;
use super::radix;
use crate::shared::decimal;
use crate::shared::number::{Number, Quantity, overflow};

const DECIMAL_PLACES: Setting = Setting::new("decimal-places");

pub(super) const ADD: Tag =
    Tag::compiled("add", Shape::Simple, "X Y...", |site| compile(site, Operator::Add))
        .role(Role::Counts)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Sum)
        .doc("Gives the sum.")
        .examples(&[("<set-var fare=12><add fare 3> <add fare 0.5>", "15 12.50")]);

pub(super) const SUB: Tag =
    Tag::compiled("sub", Shape::Simple, "X Y...", |site| compile(site, Operator::Sub))
        .homonym(ELEMENT)
        .role(Role::Counts)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Sum)
        .doc("Gives X less each Y. It is the HTML element wherever `div` would be.")
        .examples(&[("<sub 50 8 2>", "40"), ("H<sub>2</sub>O", "H<sub>2</sub>O")]);

pub(super) const MUL: Tag =
    Tag::compiled("mul", Shape::Simple, "X Y...", |site| compile(site, Operator::Mul))
        .role(Role::Counts)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Product)
        .doc("Gives the product.")
        .examples(&[("<mul 6 7> <mul 6 1.5>", "42 9.00")]);

pub(super) const DIV: Tag = Tag::compiled("div", Shape::Simple, "X Y...", |site| {
    compile(site, Operator::Div)
})
.homonym(ELEMENT)
.role(Role::Counts)
.argument_roles(&[("X Y", ArgumentRole::Number)])
.gives(Gives::Quotient)
.doc(
    "Gives X divided by each Y, none of which may be zero. It is the HTML element if it has \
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
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Sum)
        .doc("Gives the remainder of the whole part of X by that of Y. It has the sign of X.")
        .examples(&[("<mod 125 60>", "5")]);

pub(super) const MAX: Tag =
    Tag::compiled("max", Shape::Simple, "X Y...", |site| compile(site, Operator::Max))
        .role(Role::Counts)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Sum)
        .doc("Gives the greatest.")
        .examples(&[("<max 4 19 7>", "19")]);

pub(super) const MIN: Tag =
    Tag::compiled("min", Shape::Simple, "X Y...", |site| compile(site, Operator::Min))
        .role(Role::Counts)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .gives(Gives::Sum)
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
    if !operator.is_homonym() && operand::starts_with_sign(&site) {
        return site.run(|_| {
            Err(Error::new("this starts with an operator, and so is no calculation")
                .with_hint("in a script, leave a space after the `<`"))
        });
    }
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
        let (left, right) = (Quantity::of(call, &left)?, Quantity::of(call, &right)?);
        self.result(call, left, right)
    }

    #[inline]
    fn of_integers(&self, left: i64, right: i64) -> Option<Value> {
        self.exact(left, right).map(Value::from)
    }
}

fn fold(call: &mut Call<'_>, operator: Operator) -> Result<Value> {
    let [first, rest @ .., last] = call.args() else { return Ok(Value::EMPTY) };
    let mut left = operand::figure(call, first)?;
    for argument in rest {
        let right = operand::figure(call, argument)?;
        left = operator.step(call, left, right)?;
    }
    let right = operand::figure(call, last)?;
    operator.result(call, left, right)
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
    fn result(self, call: &mut Call<'_>, left: Quantity, right: Quantity) -> Result<Value> {
        self.apply(call, left, right).and_then(|result| radix::written(call, result))
    }

    /// A step that another follows.
    pub(super) fn step(
        self,
        call: &mut Call<'_>,
        left: Quantity,
        right: Quantity,
    ) -> Result<Quantity> {
        let result = self.apply(call, left, right)?;
        let Quantity { number, dotted } = Quantity::of(call, &result)?;
        Ok(Quantity { number, dotted: dotted || left.dotted || right.dotted })
    }

    /// One step. It is an integer unless an operand has a point, or the page has set the places.
    #[inline]
    pub(super) fn apply(self, call: &Call<'_>, left: Quantity, right: Quantity) -> Result<Value> {
        let places = decimal_places(call);
        match (left.number, right.number) {
            (a, b) if let Some(places) = places => {
                Ok(with_places(self.real(a.real(), b.real())?, places).into())
            }
            (a, b) if left.dotted || right.dotted => {
                self.decimal(a.real(), b.real()).map(Value::with_two_places)
            }
            (Number::Integer(a), Number::Integer(b)) => match self.exact(a, b) {
                Some(exact) => Ok(exact.into()),
                None => Err(if b == 0 { division_by_zero() } else { overflow() }),
            },
            _ => Err(overflow()),
        }
    }

    #[inline(always)]
    fn exact(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Div => a.checked_div(b),
            Self::Mod => (b != 0).then(|| a.wrapping_rem(b)),
            Self::Max => Some(a.max(b)),
            Self::Min => Some(a.min(b)),
        }
    }

    #[inline]
    fn decimal(self, a: f64, b: f64) -> Result<f64> {
        Ok(match self {
            Self::Add => decimal::sum(a, b),
            Self::Sub => decimal::sum(a, -b),
            Self::Mul => decimal::settled_product(a * b),
            _ => decimal::settled(self.real(a, b)?),
        })
    }

    #[inline]
    fn real(self, a: f64, b: f64) -> Result<f64> {
        Ok(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => quotient(a, b)?,
            Self::Mod if b.trunc() == 0.0 => return Err(division_by_zero()),
            Self::Mod => a.trunc() % b.trunc(),
            Self::Max => a.max(b),
            Self::Min => a.min(b),
        })
    }
}

#[inline]
pub(super) fn quotient(dividend: f64, divisor: f64) -> Result<f64> {
    if divisor == 0.0 { Err(division_by_zero()) } else { Ok(dividend / divisor) }
}

#[cold]
fn division_by_zero() -> Error {
    Error::new("division by zero")
        .with_hint("a blank or unset divisor is zero too; test it first, as in <if <neq n 0> ...>")
}
