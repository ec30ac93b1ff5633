//! The operators that combine operands two at a time.

use mhtml_eval::{Call, Node, Result, Setting, Shape, Site, Tag, Value};

use super::element::{ELEMENT, has_attribute, unless_operands};
use super::operand::{Operand, Term};
use super::radix;
use crate::shared::number::{Number, decimal, warn_of_overflow};

const DECIMAL_PLACES: Setting = Setting::new("decimal-places");

pub(super) const ADD: Tag =
    Tag::compiled("add", Shape::Simple, "X Y...", |site| compile(site, Operator::Add))
        .doc("Gives the sum.")
        .examples(&[("<set-var fare=12><add fare 3> <add fare 0.5>", "15 12.50")]);

pub(super) const SUB: Tag =
    Tag::compiled("sub", Shape::Simple, "X Y...", |site| compile(site, Operator::Sub))
        .homonym(ELEMENT)
        .doc("Gives X less each Y. It is the HTML element wherever `div` would be.")
        .examples(&[("<sub 50 8 2>", "40"), ("H<sub>2</sub>O", "H<sub>2</sub>O")]);

pub(super) const MUL: Tag =
    Tag::compiled("mul", Shape::Simple, "X Y...", |site| compile(site, Operator::Mul))
        .doc("Gives the product.")
        .examples(&[("<mul 6 7> <mul 6 1.5>", "42 9.00")]);

pub(super) const DIV: Tag = Tag::compiled("div", Shape::Simple, "X Y...", |site| {
    compile(site, Operator::Div)
})
.homonym(ELEMENT)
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
        .doc("Gives the remainder of the whole part of X by that of Y. It has the sign of X.")
        .examples(&[("<mod 125 60>", "5")]);

pub(super) const MAX: Tag =
    Tag::compiled("max", Shape::Simple, "X Y...", |site| compile(site, Operator::Max))
        .doc("Gives the greatest.")
        .examples(&[("<max 4 19 7>", "19")]);

pub(super) const MIN: Tag =
    Tag::compiled("min", Shape::Simple, "X Y...", |site| compile(site, Operator::Min))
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
    let terms = Term::all(&site);
    let is_homonym = matches!(operator, Operator::Sub | Operator::Div);
    let may_be_element = is_homonym && terms.iter().all(|it| matches!(it, Term::Variable(_)));
    let needs_judging = is_homonym && has_attribute(&site);
    match <[Term; 2]>::try_from(terms) {
        Ok([first, second]) if !needs_judging => site.run(move |call| {
            let left = match first.ready(call) {
                Some(integer) => Operand::integer(integer),
                None if may_be_element && let Some(element) = unless_operands(call)? => {
                    return Ok(element.into());
                }
                None => first.read(call)?,
            };
            let right = second.read(call)?;
            operator.result(call, left, right)
        }),
        terms => {
            let terms = terms.map_or_else(|terms| terms, Vec::from);
            site.run(move |call| match is_homonym.then(|| unless_operands(call)).transpose()? {
                Some(Some(element)) => Ok(element.into()),
                _ => fold(call, operator, &terms),
            })
        }
    }
}

fn fold(call: &mut Call<'_>, operator: Operator, terms: &[Term]) -> Result<Value> {
    let [first, rest @ .., last] = terms else { return Ok(Value::EMPTY) };
    let mut left = first.read(call)?;
    for term in rest {
        let right = term.read(call)?;
        left = Operand::of(&operator.apply(call, left, right)?)?
            .dotted_if(left.dotted || right.dotted);
    }
    let right = last.read(call)?;
    operator.result(call, left, right)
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
    /// The last step, in the page's radix.
    #[inline(always)]
    fn result(self, call: &mut Call<'_>, left: Operand, right: Operand) -> Result<Value> {
        self.apply(call, left, right).and_then(|result| radix::written(call, result))
    }

    /// One step, rounded or cut as it is written.
    #[inline(always)]
    pub(super) fn apply(self, call: &mut Call<'_>, left: Operand, right: Operand) -> Result<Value> {
        let places = decimal_places(call).or((left.dotted || right.dotted).then_some(2));
        if let (None, Number::Integer(a), Number::Integer(b)) = (places, left.number, right.number)
            && let Some(exact) = self.exact(a, b)
        {
            return Ok(exact.into());
        }
        self.inexact(call, left.number, right.number, places)
    }

    #[inline(never)]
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
