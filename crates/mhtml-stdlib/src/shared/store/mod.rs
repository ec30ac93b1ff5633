//! What the sections that keep things in a database have in common.

mod format;
mod link;
#[cfg(any(feature = "database", feature = "sessions"))]
pub(crate) mod packing;
mod transaction;

use mhtml_eval::{Record, Text, Value};

pub(crate) use self::format::Schema;
pub(crate) use self::link::Link;
pub(crate) use self::transaction::TransactionTurn;

/// `text` as a value that is bound as text, however it is spelled.
pub(crate) fn string(text: &str) -> Value {
    Text::string(text).into()
}

/// What a row has in a column, from 0.
pub(crate) fn cell(row: &Record, column: usize) -> Value {
    row.iter().nth(column).map(|(_, value)| value.clone()).into()
}
