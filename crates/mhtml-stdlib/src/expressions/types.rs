//! The types that an expression sees in values.

use mhtml_eval::{Kind, Text, Value, is_json_number, is_plain_number};

use crate::shared::exact::{Short, operand};
use crate::shared::text::boolean;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ValueType {
    Null,
    Boolean,
    Number,
    Text,
    List,
    Record,
}

impl ValueType {
    #[inline]
    pub(super) fn of(value: &Value) -> Self {
        match (value.kind(), value.as_text()) {
            (Some(Kind::Null), Some(text)) if text.is_empty() => Self::Null,
            (Some(Kind::Literal), Some(text)) if matches!(text.as_str(), "" | "true") => {
                Self::Boolean
            }
            (Some(Kind::Literal), _) => Self::Number,
            (Some(Kind::Source), Some(text))
                if is_plain_number(text) || value.as_real().is_some() =>
            {
                Self::Number
            }
            (_, Some(_)) => Self::Text,
            _ => Self::of_other(value),
        }
    }

    fn of_other(value: &Value) -> Self {
        if value.as_integer().is_some() || value.as_real().is_some() {
            Self::Number
        } else if value.is_collection() {
            if value.as_record().is_some() { Self::Record } else { Self::List }
        } else if value.is_blank() || value.as_bytes().is_some() {
            Self::Text
        } else {
            Self::Boolean
        }
    }

    /// As a message calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean => "true or false",
            Self::Number => "a number",
            Self::Text => "a text",
            Self::List => "a list",
            Self::Record => "a record",
        }
    }
}

pub(super) fn null() -> Value {
    Text::of(Kind::Null, "").into()
}

/// A text that stays one even if it is spelled as a number.
pub(super) fn text(text: Text) -> Value {
    if is_json_number(&text) { Value::data(&*text) } else { text.into() }
}

#[inline]
pub(super) fn is_true(value: &Value) -> bool {
    match (value.as_integer(), value.as_list()) {
        (Some(integer), _) => integer != 0,
        (_, Some(list)) => !list.is_empty(),
        _ => is_other_true(value),
    }
}

fn is_other_true(value: &Value) -> bool {
    !value.is_blank() && (ValueType::of(value) != ValueType::Number || !is_zero(value))
}

fn is_zero(number: &Value) -> bool {
    match Short::of(number) {
        Some(short) => short.is_zero(),
        None => matches!(operand::number(number), Ok(Ok(it)) if it.is_zero()),
    }
}

/// The value as it leaves an expression: marked so that other tags see its type too.
#[inline(always)]
pub(super) fn typed(value: Value) -> Value {
    match value.into_integer() {
        Ok(0) => Value::ZERO,
        Ok(integer) => integer.into(),
        Err(other) if keeps_type(&other) => other,
        Err(other) => typed_source(other),
    }
}

/// Whether it is plain at a glance that a value is neither a bare `true` nor a bare zero.
#[inline(always)]
fn keeps_type(value: &Value) -> bool {
    value.is_collection() || value.has_data() || value.as_real().is_some_and(|it| it != 0.0)
}

fn typed_source(value: Value) -> Value {
    let may_be_zero = |text: &str| {
        text.bytes().all(|it| matches!(it, b'0' | b'.' | b'-') || it.is_ascii_whitespace())
    };
    if value.as_text().is_some_and(|it| !may_be_zero(it)) {
        return value;
    }
    match ValueType::of(&value) {
        ValueType::Boolean => boolean(true),
        ValueType::Number if is_zero(&value) => {
            value.text().map_or(Value::ZERO, |it| Text::of(Kind::Literal, it.trim()).into())
        }
        _ => value,
    }
}
