//! Variables as the JSON that a record or a session holds. `docs/storage.md` describes it.

use mhtml_eval::{
    Array, Bytes, Call, Charge, Error, ErrorKind, Fields, Kind, Record, Result, Text, Value,
    Variable, is_json_number,
};
use serde_json::Value as Json;

/// A level of records takes three of the 128 that the parser allows.
const DEEPEST: usize = 40;

/// A variable of a record or a session, with its name. The package is empty if it has none.
pub(crate) struct StoredVariable {
    pub(crate) package: Text,
    pub(crate) name: Text,
    pub(crate) variable: Variable,
}

/// The whole of a variable as one value.
pub(crate) fn value_of(variable: &Variable) -> Result<Value> {
    variable.as_bytes().map_or_else(|| variable.to_value(), |bytes| Ok(bytes.clone().into()))
}

/// The variable that [`value_of`] gave `value` for.
pub(crate) fn variable_of(value: Value) -> Result<Variable> {
    value.as_bytes().cloned().map_or_else(|| Variable::new(value), |bytes| Ok(bytes.into()))
}

pub(crate) fn pack(value: &Value) -> Result<Value> {
    let mut json = Text::new();
    write(value, &mut json, 0).map(|()| super::string(&json))
}

fn write(value: &Value, json: &mut Text, depth: usize) -> Result<()> {
    if depth > DEEPEST {
        return Err(Error::new(format!(
            "cannot store a value that is more than {DEEPEST} levels deep"
        )));
    }
    if let Some(list) = value.as_list().or(value.as_lines()) {
        return write_each(list.iter(), json, |item, json| write(item, json, depth + 1));
    }
    if let Some(record) = value.as_record() {
        json.push_str("{\"record\":")?;
        write_each(record.iter(), json, |(name, value), json| {
            let pair = [name.clone().into(), value.clone()];
            write_each(pair.iter(), json, |it, json| write(it, json, depth + 1))
        })?;
        return json.push_str("}");
    }
    if let Some(bytes) = value.as_bytes() {
        Charge::of::<u16>(bytes.len())?;
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let hex = String::from_iter(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
        return write_typed("hex", &hex, json);
    }
    let text = value.text()?;
    let mut kinds = text.parts().map(|(kind, _)| kind);
    match kinds.next().filter(|_| kinds.next().is_none()) {
        Some(Kind::Null) => json.push_str("null"),
        Some(Kind::Literal) => write_typed("literal", &text, json),
        Some(Kind::Source) if !value.is_true() && is_zero(&text) => {
            write_typed("literal", &text, json)
        }
        // The page's own zero is a number in JSON, but unlike one from data it passes a test.
        Some(Kind::Source) if is_zero(&text) => {
            json.push_as(Kind::Source, &format!("{{\"literal\":\"{text}\",\"own\":true}}"))
        }
        // It comes back as data, which is a number only if it is marked as one.
        Some(Kind::Source) if is_json_number(&text) => write_typed("literal", &text, json),
        Some(Kind::String) => write_typed("string", &text, json),
        _ => write_string(&text, json),
    }
}

fn write_each<T>(
    items: impl Iterator<Item = T>,
    json: &mut Text,
    write: impl Fn(T, &mut Text) -> Result<()>,
) -> Result<()> {
    json.push_str("[")?;
    for (position, item) in items.enumerate() {
        json.push_str(if position == 0 { "" } else { "," })?;
        write(item, json)?;
    }
    json.push_str("]")
}

fn write_typed(kind: &str, text: &str, json: &mut Text) -> Result<()> {
    json.push_as(Kind::Source, &format!("{{\"{kind}\":"))?;
    write_string(text, json)?;
    json.push_str("}")
}

fn write_string(text: &str, json: &mut Text) -> Result<()> {
    // A control character takes six bytes.
    Charge::of::<u8>(text.len() + 5 * text.bytes().filter(u8::is_ascii_control).count())?;
    json.push_as(Kind::Source, &Json::from(text).to_string())
}

/// The value that was [packed](pack), all of it as data.
pub(crate) fn unpack(call: &Call<'_>, packed: &Value) -> Result<Value> {
    let text = packed.text()?;
    call.reserve(text.len() + text.matches("\",").count() * size_of::<Json>())?;
    read(&serde_json::from_str(&text).map_err(|_| damaged())?)
}

fn read(json: &Json) -> Result<Value> {
    let typed = json.as_object().and_then(|members| members.iter().next());
    Ok(match (json, typed.map(|(kind, content)| (kind.as_str(), content))) {
        (Json::Null, _) => Text::of(Kind::Null, "").into(),
        (Json::String(text), _) => Text::data(text).into(),
        (Json::Array(items), _) => {
            let mut list = Array::new();
            items.iter().try_for_each(|item| list.push(read(item)?))?;
            Value::list(list)
        }
        (_, Some(("literal", Json::String(text)))) if json["own"] == true && is_zero(text) => {
            Text::source(text).into()
        }
        (_, Some(("literal", Json::String(text)))) => literal(text).ok_or_else(damaged)?.into(),
        (_, Some(("string", Json::String(text)))) => Value::data(text),
        (_, Some(("hex", Json::String(hex)))) => {
            Bytes::new(bytes(hex).ok_or_else(damaged)?, true).into()
        }
        (_, Some(("record", Json::Array(pairs)))) => {
            let pairs = pairs.iter().map(|pair| Some((pair.get(0)?.as_str()?, pair.get(1)?)));
            let pairs = pairs.collect::<Option<Vec<_>>>().ok_or_else(damaged)?;
            let values = pairs.iter().map(|(_, value)| read(value)).collect::<Result<Vec<_>>>()?;
            Record::new(&Fields::new(pairs.iter().map(|(name, _)| name)), values).into()
        }
        _ => return Err(damaged()),
    })
}

/// A literal goes into a script as it is, so a stored one must be no more than it claims.
fn literal(text: &str) -> Option<Text> {
    let is_literal = matches!(text, "" | "true") || text.parse::<f64>().is_ok();
    is_literal.then(|| Text::of(Kind::Literal, text))
}

fn is_zero(text: &str) -> bool {
    is_json_number(text) && text.parse() == Ok(0.0)
}

fn bytes(hex: &str) -> Option<Vec<u8>> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok()).collect()
}

pub(crate) fn damaged() -> Error {
    Error::with_kind(ErrorKind::Io, "a stored value is damaged")
        .with_hint("put a backup of the database in its place")
}
