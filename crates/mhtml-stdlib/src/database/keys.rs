//! The keys of a file.

use mhtml_eval::{Call, Result, Tag, Value};

use super::file;
use crate::shared::store::{Link, string};

/// The highest key that is ten digits.
const LAST_NUMBER: &str = "SELECT key FROM mhtml_records WHERE key BETWEEN '0' AND '9999999999' \
     AND length(key) = 10 AND key NOT GLOB '*[^0-9]*' ORDER BY key DESC LIMIT 1";

pub(super) const FIRST_KEY: Tag =
    Tag::simple("database-first-key", "VAR", |call| key_after(file::to_read(call)?, ""))
        .reads("VAR")
        .doc("Gives the first key, or nothing if there are no records.")
        .examples(&[(
            "<with-open-database db crew.db mode=write-create>\
             <and <database-save-record db olle> <database-save-record db ines> <database-first-key db>>\
             </with-open-database>",
            "ines",
        )]);

pub(super) const NEXT_KEY: Tag = Tag::simple("database-next-key", "VAR KEY", next_key).reads("VAR")
    .doc("Gives the key that follows KEY, or nothing after the last. KEY itself may have been deleted.")
    .examples(&[(
        "<with-open-database db crew.db mode=write-create>\
         <if <database-save-record db olle> <database-next-key db ines>> [<database-next-key db olle>]\
         </with-open-database>",
        "olle []",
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
.reads("VAR")
.doc(
    "Gives a key that no record has: SUGGESTION if that is free, and otherwise one with a number \
     after it. Without SUGGESTION it is the next number, in ten digits, so that records come in \
     the order in which they were added. It stays free until the end of a writer's body.",
)
.examples(&[(
    "<with-open-database db crew.db mode=write-create>\
     <if <database-save-record db ines> <database-unique-key db ines>></with-open-database>",
    "ines-2",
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
    if suggestion.is_blank() {
        let last = ask(LAST_NUMBER, &[])?.and_then(|it| it.leading_integer());
        return free_key(call, last.unwrap_or(0) + 1, |it| format!("{it:010}"), is_free);
    }
    if is_free(&suggestion)? {
        return Ok(suggestion.into());
    }
    // Past the number of records, the first try is nearly always free.
    let count = ask("SELECT count(*) FROM mhtml_records", &[])?.and_then(|it| it.leading_integer());
    free_key(call, count.unwrap_or(0) + 1, |it| format!("{suggestion}-{it}"), is_free)
}

/// The first key that is free, of those that the numbers from `number` on give.
fn free_key(
    call: &mut Call<'_>,
    mut number: i64,
    key: impl Fn(i64) -> String,
    is_free: impl Fn(&str) -> Result<bool>,
) -> Result<Value> {
    while !is_free(&key(number))? {
        call.tick()?;
        number += 1;
    }
    Ok(Value::data(key(number)))
}
