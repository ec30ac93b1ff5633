//! SQLite's types.

use mhtml_eval::Value;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};

use super::failure::SqliteFailure;
use crate::database::statement::{Parameter, parameters};
use crate::database::values::{self, Bound};

/// A text is never equal to a count, so SQLite must be told of a number. But it is told only if a
/// column of text would get the same spelling back, or if the statement compares the number's size.
pub(super) fn bind<'a>(
    values: &'a [Bound],
    statement: &str,
    connection: &Connection,
) -> rusqlite::Result<Vec<ValueRef<'a>>> {
    let places = std::cell::LazyCell::new(|| parameters(statement));
    let bind = |(position, value): (usize, &'a Bound)| {
        let is_ordered = || places.get(position).is_some_and(Parameter::is_ordered);
        Ok(match value {
            Bound::Null => ValueRef::Null,
            Bound::Boolean(is_true) => ValueRef::Integer((*is_true).into()),
            Bound::Blob(bytes) => ValueRef::Blob(bytes),
            Bound::Scientific(text) if is_ordered() => {
                text.parse().map_or(ValueRef::Null, ValueRef::Real)
            }
            Bound::Scientific(text) | Bound::String(text) => ValueRef::Text(text.as_bytes()),
            Bound::Untyped(text) => match number(text) {
                Some(ValueRef::Real(real))
                    if spelling(real, connection)? != **text && !is_ordered() =>
                {
                    ValueRef::Text(text.as_bytes())
                }
                number => number.unwrap_or(ValueRef::Text(text.as_bytes())),
            },
        })
    };
    values.iter().enumerate().map(bind).collect()
}

/// The number that `text` spells, if a page would be given the same spelling for it.
fn number(text: &str) -> Option<ValueRef<'static>> {
    if !text.contains('.') {
        return text.parse().ok().filter(|it: &i64| it.to_string() == text).map(ValueRef::Integer);
    }
    let real = text.parse().ok()?;
    (is_plain(real) && real.to_string() == text).then_some(ValueRef::Real(real))
}

/// Each version of SQLite has its own way, which may show more digits than were given.
fn spelling(real: f64, connection: &Connection) -> rusqlite::Result<String> {
    connection.prepare_cached("SELECT cast($1 AS text)")?.query_one([real], |row| row.get(0))
}

/// Whether a real is written without an exponent.
fn is_plain(real: f64) -> bool {
    real == 0.0 || (1e-4..1e15).contains(&real.abs())
}

pub(super) fn of(row: &Row<'_>, column: usize) -> Result<Value, SqliteFailure> {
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
