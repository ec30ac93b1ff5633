//! Reads JSON. Each value is taken as its source first, so that a number keeps its spelling.

use std::collections::HashMap;
use std::fmt;

use mhtml_eval::{Array, Kind, Record, Result, Value};
use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::reading::Reading;

pub(super) fn parse(reading: &mut Reading<'_>) -> Result<Value> {
    let root = decode(reading, reading.text)?;
    value(reading, root, 0)
}

fn value(reading: &mut Reading<'_>, raw: &RawValue, depth: usize) -> Result<Value> {
    let json = raw.get();
    reading.enter(offset(reading, json), depth)?;
    match json.as_bytes() {
        [b'{', ..] => object(reading, json, depth + 1),
        [b'[', ..] => list(reading, json, depth + 1),
        [b'"', ..] if json.contains('\\') => reading.string(&decode::<String>(reading, json)?),
        [b'"', ..] => reading.string(&json[1..json.len() - 1]),
        b"null" => reading.scalar(Kind::Null, ""),
        b"false" => reading.scalar(Kind::Literal, ""),
        _ => reading.scalar(Kind::Literal, json),
    }
}

fn list(reading: &mut Reading<'_>, json: &str, depth: usize) -> Result<Value> {
    reserve::<&RawValue>(reading, json)?;
    let mut list = Array::new();
    for element in decode::<Vec<&RawValue>>(reading, json)? {
        list.push(value(reading, element, depth)?)?;
    }
    Ok(Value::list(list))
}

fn object(reading: &mut Reading<'_>, json: &str, depth: usize) -> Result<Value> {
    reserve::<(String, &RawValue)>(reading, json)?;
    let Members { names, values } = decode::<Members>(reading, json)?.without_repeats();
    let fields = reading.fields(names)?;
    let values = values.iter().map(|member| value(reading, member, depth));
    Ok(Record::new(&fields, values.collect::<Result<Vec<_>>>()?).into())
}

/// Fails unless a `T` fits for each item of a list or an object. Its commas are counted only if its
/// length leaves that in doubt.
fn reserve<T>(reading: &Reading<'_>, json: &str) -> Result<()> {
    let commas = || json.bytes().filter(|&byte| byte == b',').count();
    reading.reserve::<T>(json.len()).or_else(|_| reading.reserve::<T>(1 + commas()))
}

/// Where in the file a part of it starts.
fn offset(reading: &Reading<'_>, part: &str) -> usize {
    part.as_ptr().addr() - reading.text.as_ptr().addr()
}

/// Parses a part of the file.
fn decode<'j, T: Deserialize<'j>>(reading: &Reading<'_>, json: &'j str) -> Result<T> {
    reading.tick(json.len())?;
    serde_json::from_str(json).map_err(|error| {
        let lines = json.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = match message.rsplit_once(" at line ") {
            _ if error.is_eof() => "the file ends before its JSON does",
            Some((cause, _)) => borrowed_habit(json, at).unwrap_or(cause),
            None => &message,
        };
        reading.fault(offset(reading, json) + at, cause)
    })
}

/// What JavaScript or Python would allow at byte `at`, for which the parser has only vague words.
fn borrowed_habit(json: &str, at: usize) -> Option<&'static str> {
    let (before, rest) = json.split_at_checked(at)?;
    let starts = |words: &[&str]| words.iter().any(|word| rest.starts_with(word));
    if starts(&["}", "]"]) && before.trim_end().ends_with(',') {
        Some("JSON allows no comma after the last item")
    } else if starts(&["//", "/*", "#"]) {
        Some("JSON has no comments")
    } else if starts(&["NaN", "Infinity"]) {
        Some("JSON has no `NaN` or `Infinity`")
    } else if starts(&["'"]) && !before.ends_with('\\') {
        Some("a JSON string needs double quotes")
    } else {
        None
    }
}

/// The members of an object, in order and with any repeats.
#[derive(Default)]
struct Members<'j> {
    names: Vec<String>,
    values: Vec<&'j RawValue>,
}

impl Members<'_> {
    /// As in JavaScript, a name that is repeated keeps its first place and its last value.
    fn without_repeats(mut self) -> Self {
        /// Up to so many names, comparing each pair is faster than hashing them.
        const FEW: usize = 16;

        let is_repeat = |(at, name)| self.names[..at].contains(name);
        if self.names.len() <= FEW && !self.names.iter().enumerate().any(is_repeat) {
            return self;
        }
        let (mut places, mut is_first) = (HashMap::new(), Vec::new());
        for (at, name) in self.names.iter().enumerate() {
            let first = *places.entry(name).or_insert(at);
            self.values[first] = self.values[at];
            is_first.push(first == at);
        }
        let members = self.names.into_iter().zip(self.values).zip(is_first);
        let (names, values) = members.filter_map(|(member, keep)| keep.then_some(member)).unzip();
        Self { names, values }
    }
}

impl<'j> Deserialize<'j> for Members<'j> {
    fn deserialize<D: Deserializer<'j>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'j> Visitor<'j> for Members<'j> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = object.next_entry()? {
            self.names.push(name);
            self.values.push(value);
        }
        Ok(self)
    }
}
