//! Conversions, averages and proportions.

use mhtml_eval::{ArgumentRole, Call, Charge, Gives, Result, Tag, Value, with_places};

use super::operand;
use super::operator::{Operator, decimal_places, quotient};
use super::radix;
use crate::shared::decimal;
use crate::shared::number::{Number, Quantity};

pub(super) const INTEGER: Tag = Tag::simple("integer", "X", integer)
    .argument_roles(&[("X", ArgumentRole::Number)])
    .gives(Gives::Count)
    .doc(
        "Gives the nearest integer, with halves going up, in plain decimal. A blank X gives nothing.",
    )
    .examples(&[("<integer 6.5> <integer -6.5> <integer <concat 1.8 m>>", "7 -6 2")]);

fn integer(call: &mut Call<'_>) -> Result<Value> {
    let Some(argument) = call.arg(0) else { return Ok(Value::EMPTY) };
    let value = operand::value(call, argument)?.unwrap_or(0_i64.into());
    if value.is_blank() || argument.constant().is_some_and(Value::is_blank) {
        return Ok(Value::EMPTY);
    }
    let nearest = match Number::of(call, &value)? {
        Number::Real(real) if real - real.floor() < 0.5 => Number::Real(real.floor()),
        Number::Real(real) => Number::Real(real.ceil()),
        exact => exact,
    };
    Ok(nearest.truncated())
}

pub(super) const FLOAT: Tag = Tag::simple("float", "X", float)
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives X with decimals, as `<mul 1.0 X>` does.")
    .examples(&[("<float 18>", "18.00")]);

fn float(call: &mut Call<'_>) -> Result<Value> {
    if call.args().is_empty() {
        return Ok(Value::EMPTY);
    }
    let real = number(call, 0)?.real();
    radix::written(call, dotted(call, real))
}

pub(super) const AVG: Tag = Tag::simple("avg", "[X...]", avg)
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc(
        "Gives the sum divided by the count, which as in `div` is cut unless an operand has a `.`.",
    )
    .examples(&[("<avg 3 4 7> <avg 3.0 4 7>", "4 4.67")]);

fn avg(call: &mut Call<'_>) -> Result<Value> {
    let [first, rest @ ..] = call.args() else { return radix::written(call, 0_i64.into()) };
    let mut sum = operand::figure(call, first)?;
    for argument in rest {
        let next = operand::figure(call, argument)?;
        sum = Operator::Add.step(call, sum, next)?;
    }
    let count = Quantity::of(call, &call.args().len().into())?;
    let mean = Operator::Div.apply(call, sum, count)?;
    radix::written(call, mean)
}

pub(super) const MED: Tag = Tag::simple("med", "[X...]", med)
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the median as it was spelled: of an even count, the greater of the middle two.")
    .examples(&[("<med 30 2.5 11> <med 1 2 3 4>", "11 3")]);

fn med(call: &mut Call<'_>) -> Result<Value> {
    let _charge = Charge::of::<(Number, Value)>(call.args().len())?;
    let mut operands = Vec::with_capacity(call.args().len());
    for argument in call.args() {
        let value = operand::value(call, argument)?.unwrap_or_default();
        operands.push((Quantity::of(call, &value)?.number, value));
    }
    operands.sort_by(|(a, _), (b, _)| a.compare(*b));
    Ok(operands.get(operands.len() / 2).map_or(0_i64.into(), |(_, value)| value.clone()))
}

pub(super) const FACTORIAL: Tag = Tag::simple("factorial", "N", factorial)
    .argument_roles(&[("N", ArgumentRole::Number)])
    .doc(
        "Gives N times the factorial of N less 1, with decimals: `1` below 2, and `inf` above 170.",
    )
    .examples(&[("<factorial 6>", "720.00")]);

fn factorial(call: &mut Call<'_>) -> Result<Value> {
    let n = number(call, 0)?.real();
    if n > 170.0 {
        return Ok("inf".into());
    }
    let mut product = Value::from(1_i64);
    for whole in 2..=n as u8 {
        let factor = f64::from(whole) + n.fract();
        let so_far = Number::of(call, &product)?.real();
        product = dotted(call, factor * so_far);
    }
    radix::written(call, product)
}

pub(super) const PERCENT: Tag = Tag::simple("percent", "X Y", percent)
    .argument_roles(&[("X Y", ArgumentRole::Number)])
    .doc("Gives X as a percentage of Y, which must not be zero.")
    .examples(&[("<percent 3 8>%", "37.50%")]);

fn percent(call: &mut Call<'_>) -> Result<Value> {
    let (part, whole) = (number(call, 0)?.real(), number(call, 1)?.real());
    radix::written(call, dotted(call, quotient(part * 100.0, whole)?))
}

pub(super) const PERCENTAGE: Tag = Tag::simple("percentage", "X Y", percentage)
    .argument_roles(&[("X Y", ArgumentRole::Number)])
    .doc("Gives X per cent of Y.")
    .examples(&[("<percentage 20 45>", "9.00")]);

fn percentage(call: &mut Call<'_>) -> Result<Value> {
    let (rate, whole) = (number(call, 0)?.real(), number(call, 1)?.real());
    radix::written(call, dotted(call, rate * whole / 100.0))
}

/// The operand at a position, or 0 if it is missing.
pub(super) fn number(call: &mut Call<'_>, position: usize) -> Result<Number> {
    call.arg(position).map_or(Ok(Number::ZERO), |it| Ok(operand::figure(call, it)?.number))
}

fn dotted(call: &Call<'_>, real: f64) -> Value {
    decimal_places(call).map_or_else(
        || Value::with_two_places(decimal::settled(real)),
        |it| with_places(real, it).into(),
    )
}
