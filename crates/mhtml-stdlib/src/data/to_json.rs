//! Variables as JSON.

use mhtml_eval::{Array, Call, Error, Kind, Record, Result, Tag, Text, Value};

use super::reading::DEEPEST;
use crate::shared::json::is_number;

pub(super) const TO_JSON: Tag = Tag::simple("to-json", "NAME", to_json)
    .doc(
        "Gives a variable, an element or a field as JSON that is safe inside a script. What was \
         read from JSON or TOML keeps its types, a table's cells are strings, and source is a \
         number if it is spelled as one. What does not exist is `null`.",
    )
    .example_files(&[("pin.json", r#"{"label": "</script>", "at": [55.60, -6], "open": false}"#)])
    .examples(&[
        (
            "<load-data pin.json pin><script>show(<to-json pin>)</script>",
            r#"<script>show({"label":"\u003c/script\u003e","at":[55.60,-6],"open":false})</script>"#,
        ),
        ("<set-var sizes[]=\"8\\n10\"><to-json sizes>", "[8,10]"),
    ]);

fn to_json(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?;
    let value = call.whole_value(&name)?;
    let mut writer = Writer { call, json: Text::new() };
    match value {
        Some(value) => writer.value(&value, 0)?,
        None => writer.push("null")?,
    }
    Ok(writer.json.into())
}

struct Writer<'a, 'c> {
    call: &'a mut Call<'c>,
    json: Text,
}

impl Writer<'_, '_> {
    fn push(&mut self, json: &str) -> Result<()> {
        self.json.push_as(Kind::Json, json)
    }

    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        self.call.tick()?;
        if depth > DEEPEST {
            return Err(Error::new(format!("the value nests more than {DEEPEST} levels deep")));
        }
        match (value.as_record(), value.as_list().or(value.as_lines())) {
            (Some(record), _) => self.record(record, depth + 1),
            (_, Some(list)) => self.list(list, depth + 1),
            _ => self.scalar(&value.text()?),
        }
    }

    fn record(&mut self, record: &Record, depth: usize) -> Result<()> {
        self.push("{")?;
        for (index, (name, value)) in record.iter().enumerate() {
            self.push(if index == 0 { "" } else { "," })?;
            self.string(name)?;
            self.push(":")?;
            self.value(value, depth)?;
        }
        self.push("}")
    }

    fn list(&mut self, list: &Array, depth: usize) -> Result<()> {
        self.push("[")?;
        for (index, element) in list.iter().enumerate() {
            self.push(if index == 0 { "" } else { "," })?;
            self.value(element, depth)?;
        }
        self.push("]")
    }

    fn scalar(&mut self, text: &Text) -> Result<()> {
        let mut parts = text.parts();
        match (parts.next(), parts.next()) {
            (Some((Kind::Null, "")), None) => self.push("null"),
            (Some((Kind::Literal, "")), None) => self.push("false"),
            (Some((Kind::Literal, "true")), None) => self.push("true"),
            (Some((Kind::Literal | Kind::Source, _)), None) if is_number(text) => self.push(text),
            _ => self.string(text),
        }
    }

    /// Writes a string with no character that could end a script or an attribute.
    fn string(&mut self, text: &str) -> Result<()> {
        self.push("\"")?;
        let mut from = 0;
        for (at, character) in text.char_indices().filter(|(_, it)| needs_escape(*it)) {
            self.push(&text[from..at])?;
            match character {
                '"' => self.push("\\\""),
                '\\' => self.push("\\\\"),
                '\n' => self.push("\\n"),
                '\r' => self.push("\\r"),
                '\t' => self.push("\\t"),
                _ => self.push(&format!("\\u{:04x}", u32::from(character))),
            }?;
            from = at + character.len_utf8();
        }
        self.push(&text[from..])?;
        self.push("\"")
    }
}

fn needs_escape(character: char) -> bool {
    matches!(character, ..' ' | '"' | '\\' | '<' | '>' | '&' | '\'' | '\u{2028}' | '\u{2029}')
}
