//! SQLite's types.

use mhtml_eval::Value;
use rusqlite::Row;
use rusqlite::types::{Assign, ToSql, ValueRef};

use super::failure::Failure;
use crate::database::values::{self, Bound};

/// A real with no more digits is spelled the same by SQLite as by a page.
const SURE_DIGITS: usize = 15;

impl ToSql for Bound {
    fn to_sql(&self, place: Assign<'_>) -> rusqlite::Result<()> {
        let value = match self {
            Self::Null => ValueRef::Null,
            Self::Boolean(is_true) => ValueRef::Integer((*is_true).into()),
            Self::Blob(bytes) => ValueRef::Blob(bytes),
            Self::String(text) => ValueRef::Text(text.as_bytes()),
            Self::Untyped(text) => number(text).unwrap_or(ValueRef::Text(text.as_bytes())),
        };
        value.to_sql(place)
    }
}

/// The number that `text` spells, if a column of text would get the same spelling back. A text is
/// never equal to a count, so SQLite must be told.
fn number(text: &str) -> Option<ValueRef<'static>> {
    if !text.contains('.') {
        return text.parse().ok().filter(|it: &i64| it.to_string() == text).map(ValueRef::Integer);
    }
    let real = (text.len() <= SURE_DIGITS + 1).then(|| text.parse::<f64>().ok())??;
    (is_plain(real) && real.to_string() == text).then_some(ValueRef::Real(real))
}

/// Whether a real is written without an exponent.
fn is_plain(real: f64) -> bool {
    real == 0.0 || (1e-4..1e15).contains(&real.abs())
}

pub(super) fn of(row: &Row<'_>, column: usize) -> Result<Value, Failure> {
    Ok(match row.get_ref(column)? {
        ValueRef::Null => values::null(),
        ValueRef::Integer(integer) => values::number(itoa::Buffer::new().format(integer)),
        ValueRef::Real(real) if is_plain(real) => values::number(&real.to_string()),
        ValueRef::Real(real) => values::number(&format!("{real:e}")),
        ValueRef::Text(bytes) => {
            values::text(bytes, || row.as_ref().column_name(column).unwrap_or_default().into())?
        }
        ValueRef::Blob(bytes) => values::blob(bytes)?,
    })
}
