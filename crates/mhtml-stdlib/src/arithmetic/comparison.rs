//! Comparing numbers.

use std::cmp::Ordering;

use mhtml_eval::{
    ArgumentRole, Calculation, Call, Node, Result, Role, Shape, Site, Tag, Text, Value,
};

use super::operand;
use crate::shared::number::Quantity;

pub(super) const EQ: Tag = Tag::compiled("eq", Shape::Simple, "X Y...", |site| {
    compile(site, Ordering::is_eq)
})
.role(Role::Decides)
.argument_roles(&[("X Y", ArgumentRole::Number)])
.doc("Gives `true` if the numbers are all equal. It does not compare texts: two words are an error, and `string-eq` is for them.")
.examples(&[("[<eq 3 3.0>] [<eq 3 4>]", "[true] []")]);

pub(super) const NEQ: Tag =
    Tag::compiled("neq", Shape::Simple, "X Y...", |site| compile(site, Ordering::is_ne))
        .role(Role::Decides)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .doc("Gives `true` if each number differs from the next.")
        .examples(&[("[<neq 3 4>] [<neq 3 3>]", "[true] []")]);

pub(super) const LT: Tag =
    Tag::compiled("lt", Shape::Simple, "X Y...", |site| compile(site, Ordering::is_lt))
        .role(Role::Decides)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .doc("Gives `true` if each number is less than the next.")
        .examples(&[("<set-var knots=12><if <lt 5 knots 20> breeze>", "breeze")]);

pub(super) const LE: Tag =
    Tag::compiled("le", Shape::Simple, "X Y...", |site| compile(site, Ordering::is_le))
        .role(Role::Decides)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .doc("Gives `true` if no number is greater than the next.")
        .examples(&[("<le 1 1 8>", "true")]);

pub(super) const GT: Tag =
    Tag::compiled("gt", Shape::Simple, "X Y...", |site| compile(site, Ordering::is_gt))
        .role(Role::Decides)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .doc("Gives `true` if each number is greater than the next.")
        .examples(&[("<gt 100 99.5>", "true")]);

pub(super) const GE: Tag =
    Tag::compiled("ge", Shape::Simple, "X Y...", |site| compile(site, Ordering::is_ge))
        .role(Role::Decides)
        .argument_roles(&[("X Y", ArgumentRole::Number)])
        .doc("Gives `true` if no number is less than the next.")
        .examples(&[("[<ge 18 18>] [<ge 17 18>]", "[true] []")]);

fn compile(site: Site, holds: fn(Ordering) -> bool) -> Node {
    let comparison = Comparison([Ordering::Less, Ordering::Equal, Ordering::Greater].map(holds));
    match operand::pair(&site) {
        Some(operands) => site.calculate(operands, comparison),
        None => site.run(move |call| comparison.chain(call)),
    }
}

/// Whether it holds if the left operand is less, is equal and is greater.
struct Comparison([bool; 3]);

impl Comparison {
    #[inline]
    fn holds(&self, ordering: Ordering) -> bool {
        self.0[(ordering as isize + 1) as usize]
    }

    /// Whether this is `eq` or `neq` of a number and one of the page's own words, which surely differ.
    /// A zero may stand for a second word, since that is read as a name that is not set.
    fn tells_apart(&self, figure: Quantity, word: &Value) -> bool {
        let is_word =
            |text: &Text| !text.has_data() && !text.contains(|it: char| it.is_ascii_digit());
        self.0[0] == self.0[2] && figure.number.real() != 0.0 && word.as_text().is_some_and(is_word)
    }

    fn chain(&self, call: &mut Call<'_>) -> Result<Value> {
        let [first, _, ..] = call.args() else { return Ok(Value::EMPTY) };
        let mut left = operand::figure(call, first)?.number;
        for argument in &call.args()[1..] {
            let right = operand::figure(call, argument)?.number;
            if !self.holds(left.compare(right)) {
                return Ok(Value::EMPTY);
            }
            left = right;
        }
        Ok(true.into())
    }
}

impl Calculation for Comparison {
    fn of_values(&self, call: &mut Call<'_>, left: Value, right: Value) -> Result<Value> {
        let (left, right) = match (Quantity::of(call, &left), Quantity::of(call, &right)) {
            (Ok(left), Ok(right)) => (left, right),
            (Ok(number), Err(_)) if self.tells_apart(number, &right) => {
                return Ok(self.holds(Ordering::Less).into());
            }
            (Err(_), Ok(number)) if self.tells_apart(number, &left) => {
                return Ok(self.holds(Ordering::Less).into());
            }
            (Err(error), _) | (_, Err(error)) => return Err(error),
        };
        Ok(self.holds(left.number.compare(right.number)).into())
    }

    #[inline]
    fn of_integers(&self, left: i64, right: i64) -> Option<Value> {
        Some(self.holds(left.cmp(&right)).into())
    }
}
