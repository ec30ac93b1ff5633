//! Writes JSON.

use mhtml_eval::{Array, Call, Error, Kind, Record, Result, Text, Value, is_plain_number};

/// How deeply values may nest, when they are read or written.
pub(crate) const DEEPEST: usize = 128;

/// Whether `text` is a number as JSON spells one.
pub(crate) fn is_number(text: &str) -> bool {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    is_plain_number(digits)
        && !exponent.is_empty()
        && exponent.bytes().all(|it| it.is_ascii_digit())
}

/// `value` as JSON that is safe inside a script, in a text of this `kind`.
pub(crate) fn write(call: &mut Call<'_>, value: &Value, kind: Kind) -> Result<Text> {
    let mut writer = Writer { call, kind, json: Text::new() };
    writer.value(value, 0).map(|()| writer.json)
}

struct Writer<'a, 'c> {
    call: &'a mut Call<'c>,
    kind: Kind,
    json: Text,
}

impl Writer<'_, '_> {
    fn push(&mut self, json: &str) -> Result<()> {
        self.json.push_as(self.kind, json)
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
