//! The keys of a file.

use mhtml_eval::{Call, Result, Tag, Text, Value};

use super::file;
use crate::shared::store::{Link, string};

pub(super) const FIRST_KEY: Tag =
    Tag::simple("database-first-key", "VAR", |call| key_after(file::to_read(call)?, ""))
        .doc("Gives the first key, or nothing if there are no records.")
        .examples(&[(
            "<with-open-database db crew.db mode=write-create>\
         <database-save-record db olle> <database-save-record db ines> <database-first-key db>\
         </with-open-database>",
            "true true ines",
        )]);

pub(super) const NEXT_KEY: Tag = Tag::simple("database-next-key", "VAR KEY", next_key)
    .doc("Gives the key that follows KEY, or nothing after the last. KEY itself may have been deleted.")
    .examples(&[(
        "<with-open-database db crew.db mode=write-create>\
         <database-save-record db olle> <database-next-key db ines> [<database-next-key db olle>]\
         </with-open-database>",
        "true olle []",
    )]);

fn next_key(call: &mut Call<'_>) -> Result<Value> {
    key_after(file::to_read(call)?, &call.text(1)?)
}

fn key_after(link: Option<Link>, key: &str) -> Result<Value> {
    let next = "SELECT key FROM mhtml_records WHERE key > $1 ORDER BY key LIMIT 1";
    link.map_or(Ok(None), |link| link.first_cell(next, &[string(key)])).map(Value::from)
}

pub(super) const UNIQUE_KEY: Tag = Tag::simple(
    "database-unique-key",
    "VAR [SUGGESTION]",
    unique_key,
)
.doc(
    "Gives a key that no record has: SUGGESTION if that is free, and otherwise one with a number \
         after it. It stays free until the end of a writer's body.",
)
.examples(&[(
    "<with-open-database db crew.db mode=write-create>\
         <database-save-record db ines> <database-unique-key db ines></with-open-database>",
    "true ines-2",
)]);

fn unique_key(call: &mut Call<'_>) -> Result<Value> {
    let (Some((link, has_records)), suggestion) = (file::open(call)?, call.text(1)?) else {
        return Ok(Value::EMPTY);
    };
    let ask = |statement, values: &[Value]| {
        if has_records { link.first_cell(statement, values) } else { Ok(None) }
    };
    let is_free = |key: &str| {
        ask("SELECT 1 FROM mhtml_records WHERE key = $1", &[string(key)]).map(|it| it.is_none())
    };
    if !suggestion.is_blank() && is_free(&suggestion)? {
        return Ok(suggestion.into());
    }
    let prefix = if suggestion.is_blank() { String::new() } else { format!("{suggestion}-") };
    // Starting past the number of records, the first try is nearly always free.
    let count = ask("SELECT count(*) FROM mhtml_records", &[])?.and_then(|it| it.leading_integer());
    let mut number = count.unwrap_or(0) + 1;
    while !is_free(&format!("{prefix}{number}"))? {
        call.tick()?;
        number += 1;
    }
    Ok(Text::data(&format!("{prefix}{number}")).into())
}
