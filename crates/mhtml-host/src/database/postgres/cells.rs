//! The values of a statement and the cells of a row.
//!
//! They travel as text, so that a page can have every type, as `psql` would show it.

use bytes::BytesMut;
use mhtml_eval::{Charge, Error, Kind, Result, Text, Value};
use tokio_postgres::Row;
use tokio_postgres::types::{Format, FromSql, IsNull, ToSql, Type, to_sql_checked};

use super::types::{self, Types};
use crate::database::values::{self, Bound};

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A value as it is sent.
#[derive(Debug)]
pub(super) struct PostgresParameter<'a> {
    bytes: Option<&'a [u8]>,
    format: Format,
}

/// Whether [`bind`] must know the types that the server infers now. Those that are `known` may be of
/// tables that have changed since.
pub(super) fn depends_on_types(values: &[Bound], known: &Types) -> bool {
    values.iter().zip(known.inferred.iter()).any(|(value, inferred)| match value {
        Bound::Null | Bound::Scientific(_) => false,
        Bound::Blob(_) | Bound::Boolean(_) => true,
        Bound::String(text) | Bound::Untyped(text) => {
            *inferred == Type::BYTEA
                || (*inferred == Type::BOOL && text.is_empty())
                || text.contains('\\')
        }
    })
}

pub(super) fn bind<'a>(values: &'a [Bound], types: &Types) -> Vec<(PostgresParameter<'a>, Type)> {
    let bind = |(position, value): (usize, &'a Bound)| {
        let of = |types: &[Type]| types.get(position).cloned().unwrap_or(Type::UNKNOWN);
        let inferred = of(&types.inferred);
        let bytes: Option<&[u8]> = match value {
            Bound::Null => None,
            Bound::Blob(bytes) => Some(bytes),
            // It suits a column of integers too, as it does in SQLite.
            Bound::Boolean(is_true) if types::is_number(&inferred) => {
                Some(if *is_true { b"1" } else { b"0" })
            }
            Bound::Boolean(is_true) => Some(if *is_true { b"true" } else { b"false" }),
            // To a page, what is empty is false.
            Bound::Untyped(text) if inferred == Type::BOOL && text.is_empty() => Some(b"false"),
            Bound::Scientific(text) | Bound::String(text) | Bound::Untyped(text) => {
                Some(text.as_bytes())
            }
        };
        let format = if inferred == Type::BYTEA { Format::Binary } else { Format::Text };
        (PostgresParameter { bytes, format }, of(&types.declared))
    };
    values.iter().enumerate().map(bind).collect()
}

impl ToSql for PostgresParameter<'_> {
    fn to_sql(&self, _: &Type, output: &mut BytesMut) -> Result<IsNull, Failure> {
        output.extend_from_slice(self.bytes.unwrap_or_default());
        Ok(if self.bytes.is_some() { IsNull::No } else { IsNull::Yes })
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        self.format
    }

    to_sql_checked!();
}

/// The text of a cell of any type.
struct Cell<'a>(&'a [u8]);

impl<'a> FromSql<'a> for Cell<'a> {
    fn from_sql(_: &Type, bytes: &'a [u8]) -> Result<Self, Failure> {
        Ok(Self(bytes))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

pub(super) fn of(row: &Row, position: usize) -> Result<Value> {
    let column = &row.columns()[position];
    let cell = row.try_get(position).map_err(|cause| Error::new(cause.to_string()))?;
    let Some(Cell(bytes)) = cell else { return Ok(values::null()) };
    match *column.type_() {
        Type::BYTEA => Charge::of::<u8>(bytes.len()).and_then(|_| values::blob(&decoded(bytes))),
        Type::BOOL => Ok(Text::of(Kind::Literal, if bytes == b"t" { "true" } else { "" }).into()),
        ref other if types::is_number(other) => Ok(values::number(&String::from_utf8_lossy(bytes))),
        _ => values::text(bytes, || column.name().into()),
    }
}

/// The bytes of a blob, in either form that `bytea_output` can choose.
fn decoded(mut text: &[u8]) -> Vec<u8> {
    let number = |digits: &[u8], radix: u32| {
        let value = |digit: &u8| char::from(*digit).to_digit(radix).unwrap_or(0);
        digits.iter().fold(0, |number, digit| number * radix + value(digit)) as u8
    };
    if let Some(digits) = text.strip_prefix(b"\\x") {
        return digits.as_chunks::<2>().0.iter().map(|pair| number(pair, 16)).collect();
    }
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match text {
            [] => return bytes,
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', _, _, _, ..] => (number(&text[1..4], 8), 4),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        text = &text[length..];
    }
}
