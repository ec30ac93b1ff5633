//! A statement that the server has read, and the types of its values and columns.
//!
//! All but blobs travel as text, so that a page can have every type, as `psql` would show it.

use std::io;

use bytes::BytesMut;
use fallible_iterator::FallibleIterator;
use mhtml_eval::{Error, Kind, Result, Text, Value};
use postgres_protocol::message::backend::{DataRowBody, Message};
use postgres_protocol::message::frontend;
use postgres_protocol::{IsNull, Oid};

use crate::database::values::{self, Bound};

const BOOLEAN: Oid = 16;
const BYTEA: Oid = 17;

/// `bigint`, `smallint`, `integer`, `oid`, `real`, `double precision` and `numeric`.
const NUMBERS: [Oid; 7] = [20, 21, 23, 26, 700, 701, 1700];

#[derive(Default)]
pub(super) struct Prepared {
    pub(super) name: String,
    pub(super) columns: Vec<String>,
    column_types: Vec<Oid>,
    value_types: Vec<Oid>,
}

impl Prepared {
    pub(super) fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Takes in a part of the server's description.
    pub(super) fn learn(&mut self, message: &Message) -> io::Result<()> {
        match message {
            Message::ParameterDescription(body) => {
                self.value_types = body.parameters().collect()?
            }
            Message::RowDescription(body) => {
                let columns = body.fields().map(|it| Ok((it.name().to_owned(), it.type_oid())));
                (self.columns, self.column_types) = columns.unzip()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Writes the message that binds `values`.
    pub(super) fn bind(&self, values: &[Value], output: &mut BytesMut) -> Result<()> {
        let values = values.iter().map(Bound::of).collect::<Result<Vec<_>>>()?;
        let (given, wanted) = (values.len(), self.value_types.len());
        if given != wanted {
            return Err(Error::new(format!("the statement takes {wanted} values, not {given}")));
        }
        let formats =
            |types: &[Oid]| Vec::from_iter(types.iter().map(|it| i16::from(*it == BYTEA)));
        let write = |(value, &kind): (&Bound, &Oid), output: &mut BytesMut| {
            output.extend_from_slice(match value {
                Bound::Null => return Ok(IsNull::Yes),
                Bound::Blob(bytes) => bytes,
                // These suit a column of integers too, as they do in SQLite.
                Bound::Boolean(true) => b"1",
                Bound::Boolean(false) => b"0",
                // To a page, what is empty is false.
                Bound::Untyped(text) if kind == BOOLEAN && text.is_empty() => b"f",
                Bound::String(text) | Bound::Untyped(text) => text.as_bytes(),
            });
            Ok(IsNull::No)
        };
        let (ours, theirs) = (formats(&self.value_types), formats(&self.column_types));
        let values = values.iter().zip(&self.value_types);
        frontend::bind("", &self.name, ours, values, write, theirs, output)
            .map_err(|_| Error::new("the values of the statement are too many or too long"))
    }

    pub(super) fn cells(&self, row: &DataRowBody) -> Result<Vec<Value>> {
        let ranges = row.ranges().iterator().zip(self.column_types.iter().zip(&self.columns));
        let cells = ranges.map(|(range, (kind, name))| {
            let range = range.ok().flatten().and_then(|range| row.buffer().get(range));
            let Some(bytes) = range else { return Ok(values::null()) };
            match *kind {
                BYTEA => values::blob(bytes),
                BOOLEAN => {
                    Ok(Text::of(Kind::Literal, if bytes == b"t" { "true" } else { "" }).into())
                }
                _ if NUMBERS.contains(kind) => Ok(values::number(&String::from_utf8_lossy(bytes))),
                _ => values::text(bytes, || name.clone()),
            }
        });
        cells.collect()
    }
}
