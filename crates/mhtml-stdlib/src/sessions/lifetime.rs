//! How long a session lasts, and ending one.

use mhtml_eval::{Call, Error, Result, Tag, Text, Value, excerpt};

use super::table::StoredSession;
use super::{cookie, current};
use crate::shared::names;

/// The minutes that a new session lasts.
const TIMEOUT: &str = "mhtml::session-timeout";

/// In milliseconds.
pub(super) const DEFAULT: i64 = 200 * 60_000;

/// A hundred years.
const MOST_MINUTES: f64 = 52_596_000.0;

/// The milliseconds that a new session lasts.
pub(super) fn usual(call: &mut Call<'_>) -> Result<i64> {
    let minutes = call.get(&TIMEOUT.into()).into_text()?;
    if minutes.is_blank() { Ok(DEFAULT) } else { milliseconds(&minutes) }
}

/// Makes the minutes of an argument those of new sessions, and gives them as milliseconds.
pub(super) fn choose(call: &mut Call<'_>, argument: usize) -> Result<Option<i64>> {
    let minutes = call.text(argument)?;
    if minutes.is_blank() {
        return Ok(None);
    }
    let lifetime = milliseconds(&minutes)?;
    call.set(&TIMEOUT.into(), minutes.into()).map(|()| Some(lifetime))
}

/// Gives the current session a lifetime, and its cookie too.
pub(super) fn change(
    call: &mut Call<'_>,
    session: StoredSession,
    lifetime: i64,
) -> Result<StoredSession> {
    if session.lifetime == lifetime {
        return Ok(session);
    }
    let session = session.with_lifetime(lifetime)?;
    current::doubt(call);
    if cookie::is_visitors(call, &session) {
        cookie::send(call, &session)?;
    }
    Ok(session)
}

fn milliseconds(minutes: &str) -> Result<i64> {
    let number = minutes.trim().parse::<f64>().ok().filter(|it| *it >= 0.0);
    let error = || Error::new(format!("`{}` is not a number of minutes", excerpt(minutes)));
    Ok((number.ok_or_else(error)?.min(MOST_MINUTES) * 60_000.0) as i64)
}

pub(super) const SET_SESSION_TIMEOUT: Tag = Tag::simple(
    "set-session-timeout",
    "MINUTES",
    set_session_timeout,
)
.doc(
    "Makes the current session end MINUTES after its last use, and so too any that the page \
     goes on to make. It sets `mhtml::session-timeout`, which a configuration may also do.",
)
.examples(&[(
    "<session::initialize><set-session-timeout 0><require-session timeout=Over.>",
    "Over.",
)]);

fn set_session_timeout(call: &mut Call<'_>) -> Result<Value> {
    if let Some(lifetime) = choose(call, 0)?
        && !current::claimed(call)?.is_empty()
        && let Some(session) = current::session(call)?
    {
        change(call, session, lifetime)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const DELETE_SESSION: Tag = Tag::simple("delete-session", "", delete_session)
    .doc("Ends the current session, removes all that it holds, and has the browser forget its cookie.")
    .examples(&[("<session::initialize><set-session-var mate=ines><delete-session>[<get-session-var mate>]", "[]")]);

pub(super) const RESET_COOKIE: Tag = Tag::simple("session::reset-cookie", "", delete_session)
    .doc("Does what `delete-session` does, so that the visitor's next page finds a new arrival.")
    .examples(&[(
        "<session::initialize><session::reset-cookie><require-session missing=Gone.>",
        "Gone.",
    )]);

fn delete_session(call: &mut Call<'_>) -> Result<Value> {
    current::session(call)?.iter().try_for_each(|session| session.delete())?;
    current::adopt(call, None).map(|()| Value::EMPTY)
}

pub(super) const SESSIONS_OF_KEY: Tag = Tag::simple("sessions-of-key", "[KEY]", sessions_of_key)
    .doc(
        "Gives the ids of the sessions that `create-session` made with this key, one a line. With \
         no argument it gives them all. Whoever knows an id has that session, so never show one.",
    )
    .examples(&[(
        "<set-var mate=ines><create-session mate><create-session mate allow-multiple>\
         <set-var ids[]=<sessions-of-key ines>><array-size ids>",
        "2",
    )]);

fn sessions_of_key(call: &mut Call<'_>) -> Result<Value> {
    let key = call.arg(0).map(|key| call.text(key)).transpose()?;
    // A key that turns out blank must not find everybody who has none.
    if key.as_ref().is_some_and(Text::is_blank) {
        return Ok(Value::EMPTY);
    }
    names::listing(current::table(call)?.ids(key.as_deref())?).map(Value::from)
}
