//! Counting up and down.

use mhtml_eval::{Call, Intrinsic, Result, Tag, Value};

use crate::shared::number::{Number, fixed};

pub(super) const INCREMENT: Tag = Tag::simple("increment", "REF by= amount=", |call| {
    count(call, 1)
})
.intrinsic(Intrinsic::Increment, &[])
.doc(
    "Adds 1, or `by=` (also spelled `amount=`), to the number at REF. A value counts as the \
         number that it starts with, or 0. If either has a `.`, the result has two decimals.",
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
    call.set(&name, exact().map_or_else(|| sum(&old, &amount, sign), |sum| Ok(sum.into()))?)?;
    Ok(Value::EMPTY)
}

fn sum(old: &Value, amount: &Value, sign: i64) -> Result<Value> {
    let (old, amount) = (old.text()?, amount.text()?);
    let (start, step) = (Number::leading(&old), Number::leading(&amount));
    let step = if sign < 0 { step.negated() } else { step };
    let real = start.real() + step.real();
    Ok(match (start, step) {
        _ if old.contains('.') || amount.contains('.') => fixed(real, 2).into(),
        (Number::Integer(start), Number::Integer(step))
            if let Some(sum) = start.checked_add(step) =>
        {
            sum.into()
        }
        _ => Number::Real(real).truncated(),
    })
}
