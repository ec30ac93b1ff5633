//! Counting up and down.

use mhtml_eval::{Call, Node, Ref, Result, Shape, Site, Tag, Value};

use crate::shared::number::{Number, decimal, warn_of_overflow};

pub(super) const INCREMENT: Tag = Tag::compiled("increment", Shape::Simple, "REF by= amount=", |site| count(site, 1))
.doc(
    "Adds 1, or `by=` (also spelled `amount=`), to the number at REF. A value counts as the \
         number that it starts with, or 0; data that is no number gets a warning. If either has a `.`, the result has two decimals.",
)
.examples(&[("<increment laps><increment laps by=5><get-var laps>", "6")]);

pub(super) const DECREMENT: Tag =
    Tag::compiled("decrement", Shape::Simple, "REF by= amount=", |site| count(site, -1))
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
    if !amount.has_data() && amount.leading_integer().is_none() {
        // This warns if the word is the name of a variable.
        call.integer_in(&amount)?;
    }
    let (old, amount) = (call.get(name).into_text()?, amount.into_text()?);
    let (start, step) = (Number::read(call, &old)?, Number::read(call, &amount)?);
    let step = if sign < 0 { step.negated() } else { step };
    let real = start.real() + step.real();
    Ok(match (start, step) {
        _ if start.is_dotted(&old) || step.is_dotted(&amount) => decimal(real, 2),
        (Number::Integer(start), Number::Integer(step)) => match start.checked_add(step) {
            Some(sum) => sum.into(),
            None => warn_of_overflow(call, real).map(|()| Number::Real(real).truncated())?,
        },
        _ => Number::Real(real).truncated(),
    })
}
