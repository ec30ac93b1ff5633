//! Which session is the current one, and where sessions are kept.

use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, OpenMode, Result, Tag, Text, Value, Variable};

use super::cookie;
use super::table::{SessionTable, StoredSession};
use super::visitor::Visitor;
use crate::shared::paths;
use crate::shared::store::Link;

pub(super) const SID: &str = "default::sid";

const FILE: &str = "mhttpd::session-database-file";

/// What this render has found out, so that each tag need not ask again.
#[derive(Default)]
struct SessionState {
    /// The file of the sessions, or nothing for the site's database.
    file: Text,
    /// It keeps that file open.
    link: Option<Link>,
    /// The id and the lifetime of the last session that was seen to be alive.
    live: Option<(Text, i64)>,
    rollbacks: usize,
    /// The last id that this render has given to a session.
    given: Text,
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

pub(super) fn table(call: &mut Call<'_>) -> Result<SessionTable> {
    #[cfg(feature = "web")]
    crate::web::note_session(call);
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
    let known = call.scratch::<SessionState>();
    known.live.take_if(|_| known.file != file || known.rollbacks != link.rollbacks());
    known.rollbacks = link.rollbacks();
    known.link = (!file.is_empty()).then(|| link.clone());
    known.file = file;
    Ok(SessionTable::new(call, link))
}

/// The id that the page or the cookie gives, which may be blank.
pub(super) fn claimed(call: &mut Call<'_>) -> Result<Text> {
    let id = call.get(&SID.into()).into_text()?;
    let visitor = call.state::<Visitor>();
    if visitor.field.as_ref() == Some(&id) {
        let id = visitor.id.clone();
        return set_id(call, id.clone()).map(|()| id);
    }
    Ok(id.trimmed())
}

/// Whether the page or the browser shows that there has been a session.
pub(super) fn had_one(call: &mut Call<'_>) -> Result<bool> {
    Ok(!claimed(call)?.is_empty() || call.state::<Visitor>().had_session)
}

/// The current session, unless there is none or it has ended.
pub(super) fn session(call: &mut Call<'_>) -> Result<Option<StoredSession>> {
    let (table, id) = (table(call)?, claimed(call)?);
    if id.is_empty() {
        return Ok(None);
    }
    if let Some(&(_, lifetime)) =
        call.scratch::<SessionState>().live.as_ref().filter(|(it, _)| *it == id)
    {
        return Ok(Some(StoredSession { table, id, lifetime }));
    }
    let session = resume(call, &table, &id)?;
    remember(call, session.as_ref());
    Ok(session)
}

/// The current session, for a tag that stores something. A visitor's data must not just vanish.
pub(super) fn to_store_in(call: &mut Call<'_>) -> Result<Option<StoredSession>> {
    match session(call)? {
        None if call.state::<Visitor>().is_present => {
            Err(Error::new("this visitor has no session to store that in")
                .with_hint("call <session::initialize> first"))
        }
        session => Ok(session),
    }
}

/// The session of this id or, if that is the cookie's, of any cookie of the same name.
fn resume(call: &mut Call<'_>, table: &SessionTable, id: &Text) -> Result<Option<StoredSession>> {
    let visitor = call.state::<Visitor>();
    let others = if visitor.id == *id { visitor.other_ids.clone() } else { Vec::new() };
    for candidate in [id].into_iter().chain(&others) {
        let is_return = call.scratch::<SessionState>().given != *candidate;
        let Some((session, is_extended)) = table.resume(candidate, is_return)? else { continue };
        if candidate != id {
            set_id(call, candidate.clone())?;
        }
        if is_extended {
            cookie::extend(call, &session)?;
        }
        return Ok(Some(session));
    }
    Ok(None)
}

/// Makes a session that has just got its id the current one, or with none leaves the visitor without.
pub(super) fn adopt(call: &mut Call<'_>, session: Option<&StoredSession>) -> Result<()> {
    remember(call, session);
    match session {
        Some(session) => cookie::send(call, session)?,
        None => cookie::remove(call)?,
    }
    let id = session.map(|it| it.id.clone()).unwrap_or_default();
    call.scratch::<SessionState>().given = id.clone();
    set_id(call, id)
}

fn remember(call: &mut Call<'_>, session: Option<&StoredSession>) {
    call.scratch::<SessionState>().live = session.map(|it| (it.id.clone(), it.lifetime));
}

/// Makes the next tag ask again whether the session is alive.
pub(super) fn doubt(call: &mut Call<'_>) {
    call.scratch::<SessionState>().live = None;
}

fn set_id(call: &mut Call<'_>, id: Text) -> Result<()> {
    let visitor = call.state::<Visitor>();
    if visitor.id != id {
        (visitor.id, visitor.other_ids) = (id.clone(), Vec::new());
    }
    match id.is_empty() {
        true => call.remove(&SID.into()),
        false => call.replace(&SID.into(), Variable::new(id.into())?),
    }
    Ok(())
}
