//! Writes numbers for people.

use mhtml_eval::{ArgumentRole, Call, Error, Result, Tag, Text, Value};

use super::places;
use crate::shared::exact::MOST_PLACES;
use crate::shared::exact::operand::{self, Unfit};
use crate::shared::numeral::Numeral;

pub(super) const FORMAT_NUMBER: Tag =
    Tag::simple("format-number", "N places= group= point=", format_number)
        .argument_roles(&[("N places=", ArgumentRole::Number)])
        .doc(
            "Writes the numeral N with `group=` between its thousands and `point=` for its point. \
             By default there are no groups, and the point is `.`. It is rounded or padded to \
             `places=`, or else keeps the places that it has. N may be the name of a variable. A \
             blank value gives nothing.",
        )
        .examples(&[
            ("<format-number 98765.432 places=2 group=,>", "98,765.43"),
            ("<set-var due=-4200.50><format-number due group=\" \" point=,>", "-4 200,50"),
        ]);

fn format_number(call: &mut Call<'_>) -> Result<Value> {
    let (value, name) = argument(call)?;
    let number = match operand::number(&value)? {
        Err(Unfit::Blank) => return Ok(Value::EMPTY),
        number => number.map_err(|unfit| unfit.error_in_row(call, &value, &name, None))?,
    };
    let places = match places::count(call, call.arg("places"))? {
        None => Numeral::parse(&value.text()?)
            .and_then(|it| it.places().clamp(0, MOST_PLACES.into()).try_into().ok()),
        places => places,
    };
    let numeral = number.into_value(places).ok_or_else(|| operand::too_long("the number"))?;
    let (group, point) = (call.text("group")?, call.text("point")?);
    let point = if point.is_empty() { Text::from(".") } else { point };
    if group == point {
        return Err(Error::new(format!("`{group}` cannot be both the group= and the point"))
            .with_hint("give point= too"));
    }
    punctuated(&numeral.text()?, &group, &point).map(Value::from)
}

/// The value of N, and what a message calls that.
fn argument(call: &mut Call<'_>) -> Result<(Value, Text)> {
    let Some(argument) = call.arg(0) else { return Ok(Default::default()) };
    let word = argument.constant().and_then(Value::as_text).filter(|word| {
        !word.has_data() && word.starts_with(|first: char| first.is_alphabetic() || first == '_')
    });
    let value = match word.map(|_| call.reference(argument)).transpose()?.flatten() {
        Some(name) => call.expect_set(&name).map(|()| call.lookup(&name))?,
        None => None,
    };
    Ok((value.map_or_else(|| call.value(argument), Ok)?, argument.written()?))
}

fn punctuated(numeral: &Text, group: &Text, point: &Text) -> Result<Text> {
    let (start, end) =
        (usize::from(numeral.starts_with('-')), numeral.find('.').unwrap_or(numeral.len()));
    let mut at = start + (end - start - 1) % 3 + 1;
    let mut written = numeral.slice(0..at);
    while at < end {
        written.push(group)?;
        written.push_slice(numeral, at..at + 3)?;
        at += 3;
    }
    if end < numeral.len() {
        written.push(point)?;
        written.push_slice(numeral, end + 1..numeral.len())?;
    }
    Ok(written)
}
