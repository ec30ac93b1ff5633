//! Values as JSON.

use super::{Array, Kind, Record, Text, Value, is_json_number};
use crate::error::{Error, Result};
use crate::limits::steps;

/// As deep as a data file may nest.
const DEEPEST: usize = 128;

impl Value {
    /// The value as JSON that is safe inside a script. Data keeps its type, and source is a number if
    /// it is spelled as one. It is an error if the value nests more than 128 levels deep.
    ///
    /// ```
    /// use mhtml_eval::Value;
    ///
    /// let cargo = Value::list([7_i64.into(), Value::data("7")].into_iter().collect());
    /// assert_eq!(&*cargo.to_json()?, r#"[7,"7"]"#);
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn to_json(&self) -> Result<Text> {
        self.to_json_as(Kind::Json)
    }

    pub(crate) fn to_json_as(&self, kind: Kind) -> Result<Text> {
        let mut writer = JsonWriter { kind, json: Text::new() };
        writer.value(self, 0).map(|()| writer.json)
    }
}

struct JsonWriter {
    kind: Kind,
    json: Text,
}

impl JsonWriter {
    fn push(&mut self, json: &str) -> Result<()> {
        self.json.push_as(self.kind, json)
    }

    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        steps::take()?;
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
            (Some((Kind::Literal | Kind::Source, _)), None) if is_json_number(text) => {
                self.push(text)
            }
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
