//! Counting up and down.

use mhtml_eval::{Call, Intrinsic, Result, Tag, Value};

use crate::shared::number::{Number, fixed, warn_of_overflow};

pub(super) const INCREMENT: Tag = Tag::simple("increment", "REF by= amount=", |call| {
    count(call, 1)
})
.intrinsic(Intrinsic::Increment, &[])
.doc(
    "Adds 1, or `by=` (also spelled `amount=`), to the number at REF. A value counts as the \
         number that it starts with, or 0; data that is no number gets a warning. If either has a `.`, the result has two decimals.",
)
.examples(&[("<increment laps><increment laps by=5><get-var laps>", "6")]);

pub(super) const DECREMENT: Tag =
    Tag::simple("decrement", "REF by= amount=", |call| count(call, -1))
        .intrinsic(Intrinsic::Decrement, &[])
        .doc("As `increment`, but subtracts.")
        .examples(&[("<set-var fuel=10><decrement fuel by=2.5><get-var fuel>", "7.50")]);

#[inline(always)]
fn count(call: &mut Call<'_>, sign: i64) -> Result<Value> {
    let Some(name) = call.reference(0)? else { return Ok(Value::EMPTY) };
    let amount = match call.arg("by").or(call.arg("amount")) {
        Some(amount) if !amount.is_blank() => call.value(amount)?,
        _ => Value::from(1_i64),
    };
    let old = call.get(&name);
    let exact = || old.as_integer()?.checked_add(amount.as_integer()?.checked_mul(sign)?);
    let new = exact().map_or_else(|| sum(call, &old, &amount, sign), |sum| Ok(sum.into()))?;
    call.set(&name, new)?;
    Ok(Value::EMPTY)
}

fn sum(call: &mut Call<'_>, old: &Value, amount: &Value, sign: i64) -> Result<Value> {
    let (old, amount) = (old.text()?, amount.text()?);
    let (start, step) = (Number::read(call, &old)?, Number::read(call, &amount)?);
    let step = if sign < 0 { step.negated() } else { step };
    let real = start.real() + step.real();
    Ok(match (start, step) {
        _ if start.is_dotted(&old) || step.is_dotted(&amount) => fixed(real, 2).into(),
        (Number::Integer(start), Number::Integer(step)) => match start.checked_add(step) {
            Some(sum) => sum.into(),
            None => warn_of_overflow(call, real).map(|()| Number::Real(real).truncated())?,
        },
        _ => Number::Real(real).truncated(),
    })
}
