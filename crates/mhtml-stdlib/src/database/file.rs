//! Open files, and the variables that stand for them.

use std::path::Path;

use mhtml_eval::{
    Access, ArgumentRole, Call, Error, Log, OpenMode, Ref, Result, Tag, Text, Value, Variable,
    excerpt,
};

use crate::shared::store::{Link, Schema, TransactionTurn};
use crate::shared::text::keyword_choice;
use crate::shared::{disk, paths};

const RECORDS: Schema = Schema {
    name: "records",
    version: 1,
    tables: &["CREATE TABLE mhtml_records (key text PRIMARY KEY, fields text NOT NULL)"],
};

const MODES: &[(&str, OpenMode)] = &[
    ("reader", OpenMode::Read),
    ("read", OpenMode::Read),
    ("writer", OpenMode::ReadWrite),
    ("write", OpenMode::ReadWrite),
    ("write-create", OpenMode::WriteCreate),
];

/// The files whose bodies are being evaluated, each with its handle and whether it may be written.
#[derive(Default)]
struct OpenDatabases {
    files: Vec<(i64, Link, bool)>,
    last_handle: i64,
}

pub(super) const WITH_OPEN_DATABASE: Tag = Tag::container("with-open-database", "VAR FILE mode=", with_open_database)
    .argument_roles(&[("VAR", ArgumentRole::Name(Access::Sets))])
    .doc(
        "Evaluates the body with FILE open, and VAR standing for it. FILE is a plain path. If it \
         cannot be opened, the body is skipped.\n\n\
         `mode=` is `reader`, which is the default, `writer`, or `write-create`, which makes a \
         missing file. The last two need `--allow-write`. A writer's body is one transaction: other \
         writers wait, and an error in it undoes it all.",
    )
    .examples(&[(
        "<with-open-database db crew.db>read</with-open-database>\
         <with-open-database db crew.db mode=write-create>made</with-open-database>",
        "made",
    )]);

fn with_open_database(call: &mut Call<'_>) -> Result<Value> {
    let (name, path, word) = (call.var_name(0)?, paths::argument(call, 1)?, call.text("mode")?);
    let mode = keyword_choice("mode", word.trim(), MODES)?.unwrap_or(OpenMode::Read);
    let Some(name) = name.filter(|_| !path.is_blank()) else { return Ok(Value::EMPTY) };
    if mode.writes() {
        paths::check_extension(call, &path)?;
    }
    let link = match Link::to_file(call, Path::new(&*path), mode)? {
        Ok(link) => link,
        Err(cause) => return disk::not_opened(call, &path, mode, cause).map(|()| Value::EMPTY),
    };
    let body = |call: &mut Call<'_>| {
        let open = call.scratch::<OpenDatabases>();
        open.last_handle += 1;
        open.files.push((open.last_handle, link.clone(), mode.writes()));
        let handle = Variable::new(open.last_handle.into());
        let outcome =
            handle.and_then(|it| call.with_binding(&name, it, |call| call.choose(call.body())));
        call.scratch::<OpenDatabases>().files.pop();
        outcome
    };
    if mode.writes() {
        link.around(call, TransactionTurn::Waits, |call| {
            RECORDS.put_in(&link).and_then(|()| body(call))
        })
    } else {
        RECORDS.is_in(&link).and_then(|_| body(call))
    }
}

/// The file that the first argument stands for, if it is open and may have records.
pub(super) fn to_read(call: &mut Call<'_>) -> Result<Option<Link>> {
    Ok(open(call)?.and_then(|(link, has_records)| has_records.then_some(link)))
}

/// The file that the first argument stands for, and whether a writer has made its table yet.
pub(super) fn open(call: &mut Call<'_>) -> Result<Option<(Link, bool)>> {
    named(call)?.map(|(link, _)| RECORDS.is_in(&link).map(|it| (link, it))).transpose()
}

/// The file that the first argument stands for. Unless that is open for writing, what the page
/// meant to save would be lost.
pub(super) fn to_write(call: &mut Call<'_>) -> Result<Link> {
    match named(call)? {
        Some((link, true)) => Ok(link),
        Some(_) => Err(Error::new("the database is open only for reading")
            .with_hint("open it with mode=writer")),
        None => Err(Error::new("cannot write, since this variable holds no open database")
            .with_hint("write inside the body of its <with-open-database>")),
    }
}

fn named(call: &mut Call<'_>) -> Result<Option<(Link, bool)>> {
    let name = call.text(0)?;
    let handle = call.get(&Ref::parse(&name)).leading_integer();
    let open = call.scratch::<OpenDatabases>().files.iter().find(|it| Some(it.0) == handle);
    match open.map(|(_, link, writes)| (link.clone(), *writes)) {
        None => failure(call, &format!("`{}` is no open database", excerpt(&name))).map(|_| None),
        open => Ok(open),
    }
}

/// Logs why a tag has failed, and gives its result.
pub(super) fn failure(call: &mut Call<'_>, cause: &str) -> Result<Value> {
    call.log(Log::SystemError, &Text::data(cause)).map(|()| Value::EMPTY)
}
