//! Counting up and down.

use mhtml_eval::{ArgumentRole, Call, Gives, Node, Ref, Result, Shape, Site, Tag, Value};

use crate::shared::decimal;
use crate::shared::number::{Number, Quantity, overflow};

pub(super) const INCREMENT: Tag = Tag::compiled("increment", Shape::Simple, "REF by= amount=", |site| count(site, 1))
.changes("REF")
.argument_roles(&[("by= amount=", ArgumentRole::Number)])
.gives(Gives::Sum)
.doc(
    "Adds 1, or `by=` (also spelled `amount=`), to the number at REF. A blank is 0, and a text that is \
         no number is an error. If either has a `.`, the result is shown with two decimals.",
)
.examples(&[("<increment laps><increment laps by=5><get-var laps>", "6")]);

pub(super) const DECREMENT: Tag =
    Tag::compiled("decrement", Shape::Simple, "REF by= amount=", |site| count(site, -1))
        .changes("REF")
        .argument_roles(&[("by= amount=", ArgumentRole::Number)])
        .gives(Gives::Sum)
        .doc("As `increment`, but subtracts.")
        .examples(&[("<set-var fuel=10><decrement fuel by=2.5><get-var fuel>", "7.50")]);

fn count(site: Site, sign: i64) -> Node {
    let place = site.place(0);
    let amount = site.arg("by").or(site.arg("amount")).filter(|it| !it.is_blank()).cloned();
    let constant = amount.as_ref().map_or(Some(1), |it| it.constant()?.as_integer());
    site.run(move |call| {
        call.with_name(
            &place,
            #[inline(always)]
            |call, name| {
                let amount = match constant {
                    Some(integer) => Ok(integer),
                    None => call.value(amount.as_ref())?.into_integer(),
                };
                if let (Ok(amount), Some(held)) = (&amount, call.integer_mut(name))
                    && let Some(sum) = amount.checked_mul(sign).and_then(|it| held.checked_add(it))
                {
                    *held = sum;
                    return Ok(Value::EMPTY);
                }
                let new = sum(call, name, amount.map_or_else(|value| value, Value::from), sign)?;
                call.set(name, new).map(|()| Value::EMPTY)
            },
        )
    })
}

fn sum(call: &mut Call<'_>, name: &Ref<'_>, amount: Value, sign: i64) -> Result<Value> {
    if !amount.has_data() && amount.as_text().is_some_and(|it| it.starts_with(char::is_alphabetic))
    {
        // Its error says what to write if the word is the name of a variable.
        call.integer_in(&amount)?;
    }
    let old = call.get(name);
    let (start, step) = (Quantity::of(call, &old)?, Quantity::of(call, &amount)?);
    match (start.number, if sign < 0 { step.number.negated() } else { step.number }) {
        (a, b) if start.dotted || step.dotted => {
            Ok(Value::with_two_places(decimal::sum(a.real(), b.real())))
        }
        (Number::Integer(a), Number::Integer(b)) => {
            a.checked_add(b).map(Value::from).ok_or_else(overflow)
        }
        _ => Err(overflow()),
    }
}
