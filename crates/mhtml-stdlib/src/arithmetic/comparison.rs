//! Comparing numbers.

use std::cmp::Ordering;

use mhtml_eval::{Node, Shape, Site, Tag, Value};

use super::operand::Term;

pub(super) const EQ: Tag = Tag::compiled("eq", Shape::Simple, "X Y...", |site| {
    chain(site, Ordering::is_eq)
})
.doc("Gives `true` if the numbers are all equal. It never compares text: two words are both 0.")
.examples(&[("[<eq 3 3.0>] [<eq 3 4>]", "[true] []")]);

pub(super) const NEQ: Tag =
    Tag::compiled("neq", Shape::Simple, "X Y...", |site| chain(site, Ordering::is_ne))
        .doc("Gives `true` if each number differs from the next.")
        .examples(&[("[<neq 3 4>] [<neq 3 3>]", "[true] []")]);

pub(super) const LT: Tag =
    Tag::compiled("lt", Shape::Simple, "X Y...", |site| chain(site, Ordering::is_lt))
        .doc("Gives `true` if each number is less than the next.")
        .examples(&[("<set-var knots=12><if <lt 5 knots 20> breeze>", "breeze")]);

pub(super) const LE: Tag =
    Tag::compiled("le", Shape::Simple, "X Y...", |site| chain(site, Ordering::is_le))
        .doc("Gives `true` if no number is greater than the next.")
        .examples(&[("<le 1 1 8>", "true")]);

pub(super) const GT: Tag =
    Tag::compiled("gt", Shape::Simple, "X Y...", |site| chain(site, Ordering::is_gt))
        .doc("Gives `true` if each number is greater than the next.")
        .examples(&[("<gt 100 99.5>", "true")]);

pub(super) const GE: Tag =
    Tag::compiled("ge", Shape::Simple, "X Y...", |site| chain(site, Ordering::is_ge))
        .doc("Gives `true` if no number is less than the next.")
        .examples(&[("[<ge 18 18>] [<ge 17 18>]", "[true] []")]);

fn chain(site: Site, holds: impl Fn(Ordering) -> bool + Send + Sync + 'static) -> Node {
    match <[Term; 2]>::try_from(Term::all(&site)) {
        Ok([first, second]) => site.run(move |call| {
            let (left, right) = (first.read(call)?, second.read(call)?);
            Ok(holds(left.number.compare(right.number)).into())
        }),
        Err(terms) => site.run(move |call| {
            let [first, _, ..] = &terms[..] else { return Ok(Value::EMPTY) };
            let mut left = first.read(call)?.number;
            for term in &terms[1..] {
                let right = term.read(call)?.number;
                if !holds(std::mem::replace(&mut left, right).compare(right)) {
                    return Ok(Value::EMPTY);
                }
            }
            Ok(true.into())
        }),
    }
}
