//! Infix arithmetic.

use mhtml_eval::{Call, Charge, Error, Node, Place, Ref, Result, Shape, Site, Tag, Text, Value};

use super::exact::{Exact, Operator, Short};
use super::expression::{Expression, Form, Operand};
use super::operand::{self, Unfit};
use super::places::Places;

/// About what is kept for each byte of an expression, at most.
const EXPRESSION_BYTES: usize = 256;

pub(super) const CALC: Tag = Tag::compiled("calc", Shape::Simple, "EXPR... places=", calc)
    .doc(
        "Works out EXPR exactly. It has `+`, `-`, `*`, `/` and parentheses, and needs no quotes. An \
         operand is a numeral, a call or the name of a variable. A `-` between two letters or \
         digits of a name is part of it, so write `a - b` with spaces. A value is only ever one \
         operand, whatever it holds.\n\n\
         The result has no zeros at the end of its fraction, and a quotient that does not end has \
         28 significant digits. With `places=` it has that many digits after the point instead. An \
         operand that is unset or no numeral, and a divisor that is zero, are errors.",
    )
    .examples(&[
        ("<set-var net=19.99 vat-rate=21><calc net * (1 + vat-rate / 100) places=2>", "24.19"),
        ("<calc 0.7 + 0.1> <calc \"1 / 3 * 3\">", "0.8 1"),
    ]);

fn calc(site: Site) -> Node {
    let length = site.args().iter().map(|word| word.written().map_or(0, |it| it.len())).sum();
    let parsed = Charge::of::<[u8; EXPRESSION_BYTES]>(length)
        .and_then(|charge| Ok((Expression::parse(&site)?, charge)));
    let places = Places::of(&site);
    site.run(move |call| {
        let (expression, _) = parsed.as_ref().map_err(Clone::clone)?;
        let number = match at_a_glance(call, expression) {
            Some(short) => Exact::Short(short),
            None => evaluate(call, expression)?,
        };
        places.write(call, number)
    })
}

/// What `evaluate` would give, if all the operands are at hand and every step is short.
fn at_a_glance(call: &Call<'_>, expression: &Expression) -> Option<Short> {
    let short = |operand: &Operand| match &operand.form {
        Form::Number(Exact::Short(short)) => Some(*short),
        Form::Fixed(_, name) => Short::of(call.peek(name)?),
        Form::Group(expression) => at_a_glance(call, expression),
        _ => None,
    };
    let (first, mut rest) = (short(&expression.first)?, expression.rest.iter());
    rest.try_fold(first, |result, (operator, operand)| result.apply(*operator, short(operand)?))
}

fn evaluate(call: &mut Call<'_>, expression: &Expression) -> Result<Exact> {
    let mut result = value_of(call, &expression.first)?;
    for (operator, operand) in &expression.rest {
        let number = value_of(call, operand)?;
        if *operator == Operator::Divide && number.is_zero() {
            return Err(Error::new(format!(
                "cannot divide by `{}`, which is zero",
                operand.written
            )));
        }
        let too_long = || operand::too_long(&format!("the result at `{}`", operand.written));
        result = result.apply(*operator, number).ok_or_else(too_long)?;
        call.tick()?;
    }
    Ok(result)
}

#[inline(always)]
fn value_of(call: &mut Call<'_>, operand: &Operand) -> Result<Exact> {
    let value = match &operand.form {
        Form::Number(number) => return Ok(number.clone()),
        Form::Group(expression) => return evaluate(call, expression),
        Form::Variable(place) => call.with_name(place, |call, name| Ok(call.get(name)))?,
        Form::Fixed(_, name) => call.get(name),
        Form::Computed(block) => call.value(&**block)?,
    };
    operand::number(&value)?.map_err(|unfit| refusal(call, operand, &value, unfit))
}

#[cold]
fn refusal(call: &mut Call<'_>, operand: &Operand, value: &Value, unfit: Unfit) -> Error {
    let name = &operand.written;
    let mut owners = name.split([' ', '<', '>']).filter_map(|word| word.rsplit_once('.'));
    let owner = owners.next().map(|(owner, _)| call.get(&Ref::parse(&Text::source(owner))));
    let (Form::Variable(place) | Form::Fixed(place, _)) = &operand.form else {
        return unfit.error_in_row(call, value, name, owner.as_ref().filter(|_| value.is_blank()));
    };
    match is_set(call, place) {
        Ok(true) => unfit.error_in_row(call, value, name, owner.as_ref()),
        Ok(false) if name.contains('-') => Error::new(format!("`{name}` is not set"))
            .with_hint("to subtract, put spaces around the `-`"),
        Ok(false) => Error::new(format!("`{name}` is not set")),
        Err(error) => error,
    }
}

/// A field that is missing reads as empty data, but is no variable.
fn is_set(call: &mut Call<'_>, place: &Place) -> Result<bool> {
    call.with_name(place, |call, name| Ok(call.variable(name).is_some()))
}
