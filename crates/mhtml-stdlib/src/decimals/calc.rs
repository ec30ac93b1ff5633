//! Infix arithmetic.

use mhtml_eval::{
    ArgumentRole, Call, Charge, Error, Node, Place, Ref, Result, Shape, Site, Tag, Text, Value,
};

use super::places::Places;
use super::words::{self, CalcOperand, OperandForm};
use crate::shared::exact::formula::{Footprint, Term};
use crate::shared::exact::operand::{self, Unfit};
use crate::shared::exact::{Exact, Short};

pub(super) const CALC: Tag = Tag::compiled("calc", Shape::Simple, "EXPR... places=", calc)
    .argument_roles(&[("EXPR places=", ArgumentRole::Number)])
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
    let parsed =
        Charge::of::<Footprint>(length).and_then(|charge| Ok((words::parse(&site)?, charge)));
    let places = Places::of(&site);
    site.run(move |call| {
        let (sum, _) = parsed.as_ref().map_err(Clone::clone)?;
        let number = match sum.peek_number(call) {
            Some(short) => Exact::Short(short),
            None => sum.number(call)?,
        };
        places.write(call, number)
    })
}

impl Term for CalcOperand {
    #[inline(always)]
    fn peek_number(&self, call: &Call<'_>) -> Option<Short> {
        match &self.form {
            OperandForm::Number(Exact::Short(short)) => Some(*short),
            OperandForm::Fixed(_, name) => Short::of(call.peek(name)?),
            OperandForm::Group(formula) => formula.peek_number(call),
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&self, call: &mut Call<'_>) -> Result<Exact> {
        let value = match &self.form {
            OperandForm::Number(number) => return Ok(number.clone()),
            OperandForm::Group(formula) => return formula.number(call),
            OperandForm::Variable(place) => {
                call.with_name(place, |call, name| Ok(call.get(name)))?
            }
            OperandForm::Fixed(_, name) => call.get(name),
            OperandForm::Computed(block) => call.value(&**block)?,
        };
        operand::number(&value)?.map_err(|unfit| refusal(call, self, &value, unfit))
    }

    fn error(&self, _: &Call<'_>, make: impl FnOnce(&str) -> Error) -> Error {
        make(&self.written)
    }
}

#[cold]
fn refusal(call: &mut Call<'_>, operand: &CalcOperand, value: &Value, unfit: Unfit) -> Error {
    let name = &operand.written;
    let mut owners = name.split([' ', '<', '>']).filter_map(|word| word.rsplit_once('.'));
    let owner = owners.next().map(|(owner, _)| call.get(&Ref::parse(&Text::source(owner))));
    let (OperandForm::Variable(place) | OperandForm::Fixed(place, _)) = &operand.form else {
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
