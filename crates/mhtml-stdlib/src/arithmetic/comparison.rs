//! Comparing numbers.

use std::cmp::Ordering;

use mhtml_eval::{Call, Intrinsic, Result, Tag, Value};

use super::operand::Operand;

pub(super) const EQ: Tag = Tag::simple("eq", "X Y...", |call| chain(call, Ordering::is_eq))
    .intrinsic(Intrinsic::Equal, &[])
    .doc("Gives `true` if the numbers are all equal. It never compares text: two words are both 0.")
    .examples(&[("[<eq 3 3.0>] [<eq 3 4>]", "[true] []")]);

pub(super) const NEQ: Tag = Tag::simple("neq", "X Y...", |call| chain(call, Ordering::is_ne))
    .intrinsic(Intrinsic::NotEqual, &[])
    .doc("Gives `true` if each number differs from the next.")
    .examples(&[("[<neq 3 4>] [<neq 3 3>]", "[true] []")]);

pub(super) const LT: Tag = Tag::simple("lt", "X Y...", |call| chain(call, Ordering::is_lt))
    .intrinsic(Intrinsic::Less, &[])
    .doc("Gives `true` if each number is less than the next.")
    .examples(&[("<set-var knots=12><if <lt 5 knots 20> breeze>", "breeze")]);

pub(super) const LE: Tag = Tag::simple("le", "X Y...", |call| chain(call, Ordering::is_le))
    .intrinsic(Intrinsic::LessOrEqual, &[])
    .doc("Gives `true` if no number is greater than the next.")
    .examples(&[("<le 1 1 8>", "true")]);

pub(super) const GT: Tag = Tag::simple("gt", "X Y...", |call| chain(call, Ordering::is_gt))
    .intrinsic(Intrinsic::Greater, &[])
    .doc("Gives `true` if each number is greater than the next.")
    .examples(&[("<gt 100 99.5>", "true")]);

pub(super) const GE: Tag = Tag::simple("ge", "X Y...", |call| chain(call, Ordering::is_ge))
    .intrinsic(Intrinsic::GreaterOrEqual, &[])
    .doc("Gives `true` if no number is less than the next.")
    .examples(&[("[<ge 18 18>] [<ge 17 18>]", "[true] []")]);

#[inline(always)]
fn chain(call: &mut Call<'_>, holds: impl Fn(Ordering) -> bool) -> Result<Value> {
    let [first, _, ..] = call.args() else { return Ok(Value::EMPTY) };
    let mut left = Operand::read(call, first)?.number;
    for argument in &call.args()[1..] {
        let right = Operand::read(call, argument)?.number;
        if !holds(left.compare(right)) {
            return Ok(Value::EMPTY);
        }
        left = right;
    }
    Ok(true.into())
}
