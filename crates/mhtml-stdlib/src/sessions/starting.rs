//! Making a session, and asking for one.

use mhtml_eval::{ArgumentRole, Block, Call, Error, Function, Ref, Result, Tag, Text, Value};

use super::table::StoredSession;
use super::visitor::Visitor;
use super::{cookie, current, lifetime};
use crate::shared::store::TransactionTurn;
use crate::shared::text::flag;

pub(super) const INITIALIZE: Tag = Tag::simple(
    "session::initialize",
    "[MINUTES] [TIMEOUT-PAGE]",
    initialize,
)
.doc(
    "Resumes the visitor's session, or makes one and sets `session::new-arrival`. If they had \
     one that has ended, it also sets `session::restarted`, and redirects to TIMEOUT-PAGE if \
     that is given. MINUTES is as for `set-session-timeout`.",
)
.examples(&[("<session::initialize><if <get-var session::new-arrival> Welcome!>", "Welcome!")]);

fn initialize(call: &mut Call<'_>) -> Result<Value> {
    let (given, page) = (lifetime::choose(call, 0)?, call.text(1)?);
    let (session, is_restarted) = match (current::session(call)?, given) {
        (Some(session), Some(given)) => (lifetime::change(call, session, given)?, false),
        (Some(session), None) => (session, false),
        (None, _) => {
            let had_one = current::had_one(call)?;
            call.set(&"session::new-arrival".into(), true.into())?;
            (start(call, "")?, had_one)
        }
    };
    if is_restarted {
        call.set(&"session::restarted".into(), true.into())?;
    }
    if page.is_blank() {
        return Ok(Value::EMPTY);
    }
    cookie::mark(call, &session)?;
    if !is_restarted {
        return Ok(Value::EMPTY);
    }
    call.callable("redirect")
        .ok_or_else(|| Error::new("TIMEOUT-PAGE needs the feature `pages`"))?;
    call.invoke(&Function::new("redirect".into())?, &[page.into()], &[])
}

/// Makes a new session the current one.
fn start(call: &mut Call<'_>, key: &str) -> Result<StoredSession> {
    let is_for_visitor = call.state::<Visitor>().is_present;
    let session = current::table(call)?.create(key, lifetime::usual(call)?, is_for_visitor)?;
    current::adopt(call, Some(&session)).map(|()| session)
}

pub(super) const CREATE_SESSION: Tag = Tag::simple(
    "create-session",
    "[NAME=CODE...] alt= allow-multiple",
    create_session,
)
    .argument_roles(&[("NAME", ArgumentRole::OptionalName), ("CODE alt=", ArgumentRole::Branch)])
    .doc(
        "Makes a new session the current one. Its key is the values of the variables NAME, joined \
         by `-`. If one is blank, the tag gives its CODE, which may be left out, and makes none. If \
         a session has that key already, it gives `alt=` and makes none, unless it has \
         `allow-multiple`.",
    )
    .examples(&[(
        "<set-var mate=ines><create-session mate=\"Who are you?\">\
         <create-session mate alt=\"You are aboard already.\">",
        "You are aboard already.",
    )]);

fn create_session(call: &mut Call<'_>) -> Result<Value> {
    let is_option = |it: &Block| it.is_word("alt") || it.is_word("allow-multiple");
    let mut key = Text::new();
    for (name, code) in call.pairs().filter(|(name, _)| !is_option(name)) {
        let name = Ref::parse(&call.text(name)?);
        let value = call.get(&name).into_text()?;
        if value.is_blank() {
            return call.choose(code);
        }
        key.push_str(if key.is_empty() { "" } else { "-" })?;
        key.push(&value)?;
    }
    if key.is_empty() || flag(call, "allow-multiple", 0)? {
        return start(call, &key).map(|_| Value::EMPTY);
    }
    let table = current::table(call)?;
    let made = table.link.transaction(TransactionTurn::Waits, || {
        table.ids(Some(&key))?.is_empty().then(|| start(call, &key)).transpose()
    })?;
    if made.is_some() { Ok(Value::EMPTY) } else { call.choose("alt") }
}

pub(super) const REQUIRE_SESSION: Tag =
    Tag::simple("require-session", "missing= timeout=", require_session)
        .argument_roles(&[("missing= timeout=", ArgumentRole::Branch)])
        .doc(
            "Gives nothing if there is a current session. Otherwise it gives `timeout=` if one has \
             ended, and `missing=` if there was none or `timeout=` is left out. The page goes on \
             afterwards, so these usually hold a `redirect`.",
        )
        .examples(&[("<require-session missing=\"Please log in.\">", "Please log in.")]);

fn require_session(call: &mut Call<'_>) -> Result<Value> {
    if let Some(session) = current::session(call)? {
        if call.arg("timeout").is_some() {
            cookie::mark(call, &session)?;
        }
        return Ok(Value::EMPTY);
    }
    let has_ended = current::had_one(call)?;
    call.choose(call.arg("timeout").filter(|_| has_ended).or(call.arg("missing")))
}

pub(super) const RENEW: Tag = Tag::simple("session::renew", "", renew)
    .doc(
        "Gives the current session a new id, and keeps all that it holds. Call it when a visitor \
         logs in, so that nobody who knew the old id is logged in with them.",
    )
    .examples(&[(
        "<session::initialize><set-var old=<get-var sid>><session::renew>\
         <ifeq <get-var old> <get-var sid> same new>",
        "new",
    )]);

fn renew(call: &mut Call<'_>) -> Result<Value> {
    if let Some(session) = current::session(call)? {
        match session.renewed()? {
            Some(renewed) => current::adopt(call, Some(&renewed))?,
            // The same form was sent twice. What the page stores next must not be lost.
            None => _ = start(call, "")?,
        }
    }
    Ok(Value::EMPTY)
}
