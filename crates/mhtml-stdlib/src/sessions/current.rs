//! Which session is the current one, and where sessions are kept.

use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, OpenMode, Result, Tag, Text, Value, Variable};

use super::cookie;
use super::table::{Session, Table};
use super::visitor::Visitor;
use crate::shared::paths;
use crate::shared::store::Link;

pub(super) const SID: &str = "default::sid";

const FILE: &str = "mhttpd::session-database-file";

/// What this render has found out, so that each tag need not ask again.
#[derive(Default)]
struct Known {
    /// The file of the sessions, or nothing for the site's database.
    file: Text,
    /// It keeps that file open.
    link: Option<Link>,
    /// The id of the last session that was seen to be alive.
    live: Option<Text>,
    rollbacks: usize,
}

pub(super) const SET_SESSION_DB: Tag = Tag::simple("set-session-db", "FILE", set_session_db)
    .doc(
        "Keeps sessions in FILE, and not in the site's database. FILE is a plain path, and needs \
         `--allow-write`. The tag sets `mhttpd::session-database-file`, which a configuration may \
         also do.",
    )
    .examples(&[(
        "<set-session-db visits.db><session::initialize><set-session-var lang=gd><get-session-var lang>",
        "gd",
    )]);

fn set_session_db(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::argument(call, 0)?;
    call.set(&FILE.into(), path.into()).map(|()| Value::EMPTY)
}

pub(super) fn table(call: &mut Call<'_>) -> Result<Table> {
    let file = call.get(&FILE.into()).into_text()?.trimmed();
    paths::check(&file)?;
    let link = match file.is_empty() {
        true => Link::to_database(call)?,
        false => {
            Link::to_file(call, Path::new(&*file), OpenMode::WriteCreate)?.map_err(|cause| {
                Error::with_kind(ErrorKind::Io, format!("cannot keep sessions in {file}: {cause}"))
            })?
        }
    };
    let known = call.scratch::<Known>();
    known.live.take_if(|_| known.file != file || known.rollbacks != link.rollbacks());
    known.rollbacks = link.rollbacks();
    known.link = (!file.is_empty()).then(|| link.clone());
    known.file = file;
    Ok(Table::new(call, link))
}

/// The id that the page or the cookie gives, which may be blank.
pub(super) fn claimed(call: &mut Call<'_>) -> Result<Text> {
    let (id, field) = (call.get(&SID.into()).into_text()?, call.lookup(&"raw-posted::sid".into()));
    // Every field of a form is copied to `default::`, and this one must count for nothing.
    let is_field = field.map(Value::into_text).transpose()?.is_some_and(|field| field == id);
    let visitor = call.state::<Visitor>();
    if visitor.is_forged || is_field {
        let id = visitor.id.clone();
        return set_id(call, id.clone()).map(|()| id);
    }
    Ok(id.trimmed())
}

/// The current session, unless there is none or it has ended.
pub(super) fn session(call: &mut Call<'_>) -> Result<Option<Session>> {
    let (table, id) = (table(call)?, claimed(call)?);
    if id.is_empty() {
        return Ok(None);
    }
    if call.scratch::<Known>().live.as_ref() == Some(&id) {
        return Ok(Some(Session { table, id }));
    }
    let session = table.resume(&id)?;
    call.scratch::<Known>().live = session.as_ref().map(|_| id);
    Ok(session)
}

/// Makes a session that has just got its id the current one, or with none leaves the visitor without.
pub(super) fn adopt(call: &mut Call<'_>, session: Option<&Session>) -> Result<()> {
    let id = session.map(|it| it.id.clone());
    call.scratch::<Known>().live.clone_from(&id);
    let id = id.unwrap_or_default();
    cookie::send(call, &id)?;
    set_id(call, id)
}

/// Makes the next tag ask again whether the session is alive.
pub(super) fn doubt(call: &mut Call<'_>) {
    call.scratch::<Known>().live = None;
}

fn set_id(call: &mut Call<'_>, id: Text) -> Result<()> {
    call.state::<Visitor>().id = id.clone();
    match id.is_empty() {
        true => call.remove(&SID.into()),
        false => call.replace(&SID.into(), Variable::new(id.into())?),
    }
    Ok(())
}

pub(super) fn is_forged(call: &mut Call<'_>) -> bool {
    call.state::<Visitor>().is_forged
}
