//! Reads TOML.

use mhtml_eval::{Array, Kind, Record, Result, Value};
use toml::Spanned;
use toml::de::{DeInteger, DeTable, DeValue};

use super::reading::Reading;

/// Roughly what the parser holds for each byte of a file, in its tokens, events and tree.
const PARSER_BYTES: usize = 64;

pub(super) fn parse(reading: &mut Reading<'_>) -> Result<Value> {
    reading.reserve::<[u8; PARSER_BYTES]>(reading.text.len())?;
    let root = DeTable::parse(reading.text).map_err(|error| {
        reading.fault(error.span().map_or(0, |span| span.start), error.message()).with_source(error)
    })?;
    table(reading, root.get_ref(), 1)
}

fn value(reading: &mut Reading<'_>, item: &Spanned<DeValue<'_>>, depth: usize) -> Result<Value> {
    reading.enter(item.span().start, depth)?;
    match item.get_ref() {
        DeValue::String(text) => reading.string(text),
        DeValue::Integer(integer) => reading.scalar(Kind::Literal, &decimal(integer)),
        DeValue::Float(float) => reading.scalar(Kind::Literal, unsigned(float.as_str())),
        DeValue::Boolean(truth) => reading.scalar(Kind::Literal, if *truth { "true" } else { "" }),
        DeValue::Datetime(_) => reading.scalar(Kind::Data, &reading.text[item.span()]),
        DeValue::Table(members) => table(reading, members, depth + 1),
        DeValue::Array(elements) => {
            let mut list = Array::new();
            for element in elements.iter() {
                list.push(value(reading, element, depth + 1)?)?;
            }
            Ok(Value::list(list))
        }
    }
}

fn table(reading: &mut Reading<'_>, members: &DeTable<'_>, depth: usize) -> Result<Value> {
    let names = members.keys().map(|name| name.get_ref().to_string()).collect();
    let fields = reading.fields(names)?;
    let values = members.values().map(|member| value(reading, member, depth));
    Ok(Record::new(&fields, values.collect::<Result<Vec<_>>>()?).into())
}

/// An integer as arithmetic reads one: `0x10` as it stands would count as 0.
fn decimal(integer: &DeInteger<'_>) -> String {
    i128::from_str_radix(integer.as_str(), integer.radix())
        .map_or_else(|_| integer.to_string(), |number| number.to_string())
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix('+').unwrap_or(number)
}
