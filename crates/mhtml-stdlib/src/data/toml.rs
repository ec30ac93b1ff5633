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
    let breaks = memchr::memchr_iter(b'\n', reading.text.as_bytes()).collect();
    Ok(Converter { reading, breaks }.table(root.get_ref(), 1)?.into())
}

struct Converter<'r, 't> {
    reading: &'r mut Reading<'t>,
    /// Where each line ends. The tables do not come in the order of the text.
    breaks: Vec<usize>,
}

impl Converter<'_, '_> {
    fn value(&mut self, item: &Spanned<DeValue<'_>>, depth: usize) -> Result<Value> {
        let (reading, start) = (&*self.reading, item.span().start);
        reading.enter(start, depth)?;
        match item.get_ref() {
            DeValue::String(text) => reading.string(text),
            DeValue::Integer(integer) => reading.scalar(Kind::Literal, &decimal(integer)),
            DeValue::Float(float) => reading.scalar(Kind::Literal, unsigned(float.as_str())),
            DeValue::Boolean(truth) => {
                reading.scalar(Kind::Literal, if *truth { "true" } else { "" })
            }
            DeValue::Datetime(_) => reading.scalar(Kind::Data, &reading.text[item.span()]),
            DeValue::Table(members) => {
                let line = 1 + self.breaks.partition_point(|end| *end < start);
                Ok(self.table(members, depth + 1)?.on_line(line).into())
            }
            DeValue::Array(elements) => {
                let mut list = Array::new();
                for element in elements.iter() {
                    list.push(self.value(element, depth + 1)?)?;
                }
                Ok(Value::list(list))
            }
        }
    }

    fn table(&mut self, members: &DeTable<'_>, depth: usize) -> Result<Record> {
        let names = members.keys().map(|name| name.get_ref().to_string()).collect();
        let fields = self.reading.fields(names)?;
        let values = members.values().map(|member| self.value(member, depth));
        Ok(Record::new(&fields, values.collect::<Result<Vec<_>>>()?))
    }
}

/// An integer as arithmetic reads one: `0x10` as it stands would count as 0.
fn decimal(integer: &DeInteger<'_>) -> String {
    i128::from_str_radix(integer.as_str(), integer.radix())
        .map_or_else(|_| integer.to_string(), |number| number.to_string())
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix('+').unwrap_or(number)
}
