//! The functions of real numbers.

use mhtml_eval::{ArgumentRole, Call, Gives, Result, Tag, Value, with_places};

use super::operand;
use super::operator::decimal_places;
use crate::shared::decimal;
use crate::shared::number::Quantity;

pub(super) const SQRT: Tag = Tag::simple("sqrt", "X", |call| unary(call, f64::sqrt))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the square root.")
    .examples(&[("<sqrt 2>", "1.414214")]);

pub(super) const CBRT: Tag = Tag::simple("cbrt", "X", |call| unary(call, f64::cbrt))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the cube root.")
    .examples(&[("<cbrt 125>", "5.000000")]);

pub(super) const EXP: Tag = Tag::simple("exp", "X", |call| unary(call, f64::exp))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives e to the power X.")
    .examples(&[("<exp 2>", "7.389056")]);

pub(super) const LOG: Tag = Tag::simple("log", "X", |call| unary(call, f64::ln))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the natural logarithm.")
    .examples(&[("<log 10>", "2.302585")]);

pub(super) const LOG10: Tag = Tag::simple("log10", "X", |call| unary(call, f64::log10))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the logarithm to base 10.")
    .examples(&[("<log10 0.01>", "-2.000000")]);

pub(super) const LOGB: Tag = Tag::simple("logb", "X", |call| unary(call, f64::log2))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the logarithm to base 2.")
    .examples(&[("<logb 512>", "9.000000")]);

pub(super) const SIN: Tag = Tag::simple("sin", "X", |call| unary(call, f64::sin))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the sine of X radians.")
    .examples(&[("<sin 0.5>", "0.479426")]);

pub(super) const COS: Tag = Tag::simple("cos", "X", |call| unary(call, f64::cos))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the cosine of X radians.")
    .examples(&[("<cos 0.5>", "0.877583")]);

pub(super) const TAN: Tag = Tag::simple("tan", "X", |call| unary(call, f64::tan))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the tangent of X radians.")
    .examples(&[("<tan 0.5>", "0.546302")]);

pub(super) const ASIN: Tag = Tag::simple("asin", "X", |call| unary(call, f64::asin))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the arc sine, in radians.")
    .examples(&[("<asin 0.25>", "0.252680")]);

pub(super) const ACOS: Tag = Tag::simple("acos", "X", |call| unary(call, f64::acos))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the arc cosine, in radians.")
    .examples(&[("<acos 0.25>", "1.318116")]);

pub(super) const SINH: Tag = Tag::simple("sinh", "X", |call| unary(call, f64::sinh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the hyperbolic sine.")
    .examples(&[("<sinh 2>", "3.626860")]);

pub(super) const COSH: Tag = Tag::simple("cosh", "X", |call| unary(call, f64::cosh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the hyperbolic cosine.")
    .examples(&[("<cosh 2>", "3.762196")]);

pub(super) const TANH: Tag = Tag::simple("tanh", "X", |call| unary(call, f64::tanh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the hyperbolic tangent.")
    .examples(&[("<tanh 2>", "0.964028")]);

pub(super) const ASINH: Tag = Tag::simple("asinh", "X", |call| unary(call, f64::asinh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the inverse hyperbolic sine.")
    .examples(&[("<asinh 3>", "1.818446")]);

pub(super) const ACOSH: Tag = Tag::simple("acosh", "X", |call| unary(call, f64::acosh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the inverse hyperbolic cosine.")
    .examples(&[("<acosh 3>", "1.762747")]);

pub(super) const ATANH: Tag = Tag::simple("atanh", "X", |call| unary(call, f64::atanh))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the inverse hyperbolic tangent.")
    .examples(&[("<atanh 0.75>", "0.972955")]);

pub(super) const FLOOR: Tag = Tag::simple("floor", "X", |call| unary(call, f64::floor))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .doc("Gives the greatest integer that is not above X, with decimals.")
    .examples(&[("<floor -7.25>", "-8.000000")]);

pub(super) const CEILING: Tag = Tag::simple("ceiling", "X", |call| unary(call, f64::ceil))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .gives(Gives::Rounded)
    .doc("Gives the least integer that is not below X, with decimals.")
    .examples(&[("<ceiling 7.25>", "8.000000")]);

pub(super) const ROUND: Tag = Tag::simple("round", "X", |call| unary(call, f64::round_ties_even))
    .argument_roles(&[("X", ArgumentRole::Number)])
    .gives(Gives::Rounded)
    .doc("Gives the nearest integer, with decimals. A half goes to the even neighbour.")
    .examples(&[("<round 8.5>", "8.000000")]);

fn unary(call: &mut Call<'_>, function: fn(f64) -> f64) -> Result<Value> {
    Ok(real(call, 0)?.map(|x| written(call, function(x))).into())
}

pub(super) const ATAN: Tag = Tag::simple("atan", "X [Y]", atan)
    .argument_roles(&[("X Y", ArgumentRole::Number)])
    .doc("Gives the arc tangent of X in radians or, with Y, the angle of the point (X, Y).")
    .examples(&[("<atan 2> <atan 0 -3>", "1.107149 -1.570796")]);

fn atan(call: &mut Call<'_>) -> Result<Value> {
    let (x, y) = (real(call, 0)?, real(call, 1)?);
    Ok(x.map(|x| written(call, y.map_or(x.atan(), |y| y.atan2(x)))).into())
}

pub(super) const RAISE: Tag = Tag::simple("raise", "X Y", raise)
    .argument_roles(&[("X Y", ArgumentRole::Number)])
    .doc("Gives X to the power Y.")
    .examples(&[("<raise 3 4>", "81.000000")]);

fn raise(call: &mut Call<'_>) -> Result<Value> {
    let (x, y) = (real(call, 0)?, real(call, 1)?);
    Ok(x.zip(y).map(|(x, y)| written(call, x.powf(y))).into())
}

pub(super) const PI: Tag = Tag::simple("pi", "[N]", pi)
    .doc("Gives π cut to N decimals: by default 4, and at most 1000.")
    .examples(&[("<pi> <pi 12>", "3.1415 3.141592653589")]);

fn pi(call: &mut Call<'_>) -> Result<Value> {
    let count = call.arg(0).map(|it| operand::value(call, it)).transpose()?;
    let places = match count.map(|it| it.unwrap_or(0_i64.into())) {
        Some(count) if !count.is_blank() => Quantity::of(call, &count)?.number.real() as usize,
        _ => 4,
    };
    Ok((places > 0).then(|| &PI_DIGITS[.."3.".len() + places.min(1000)]).into())
}

/// The operand at a position, unless it is missing, written `""` or the name of an unset variable.
fn real(call: &mut Call<'_>, position: usize) -> Result<Option<f64>> {
    let argument = call.arg(position).filter(|it| !it.constant().is_some_and(Value::is_blank));
    let Some(argument) = argument else { return Ok(None) };
    operand::value(call, argument)?.map(|it| Ok(Quantity::of(call, &it)?.number.real())).transpose()
}

fn written(call: &Call<'_>, real: f64) -> Value {
    match decimal_places(call) {
        None => Value::with_six_places(decimal::settled(real)),
        Some(places) => with_places(real, places).into(),
    }
}

const PI_DIGITS: &str = "\
    3.141592653589793238462643383279502884197169399375105820974944592307816406286208998628034825\
    34211706798214808651328230664709384460955058223172535940812848111745028410270193852110555964\
    46229489549303819644288109756659334461284756482337867831652712019091456485669234603486104543\
    26648213393607260249141273724587006606315588174881520920962829254091715364367892590360011330\
    53054882046652138414695194151160943305727036575959195309218611738193261179310511854807446237\
    99627495673518857527248912279381830119491298336733624406566430860213949463952247371907021798\
    60943702770539217176293176752384674818467669405132000568127145263560827785771342757789609173\
    63717872146844090122495343014654958537105079227968925892354201995611212902196086403441815981\
    36297747713099605187072113499999983729780499510597317328160963185950244594553469083026425223\
    08253344685035261931188171010003137838752886587533208381420617177669147303598253490428755468\
    7311595628638823537875937519577818577805321712268066130019278766111959092164201989";
