//! Removes the sessions that have ended, and bounds those that no visitor has come back to.
//!
//! A client that keeps no cookies gets a new session with each request. So a session that a request
//! has made is listed as new until another request brings its id.

use mhtml_eval::{Result, SqlDialect};

use crate::shared::store::{Link, Schema, string};

/// A new session is removed when so many later ones have been made.
const MOST_NEW: i64 = 50_000;

/// Each new session removes at most so many of either sort, so a backlog holds up no visitor.
const BATCH: usize = 100;

/// The format of the list of new sessions.
pub(super) fn format(link: &Link) -> Schema {
    let tables: &[&str] = match link.dialect() {
        SqlDialect::Sqlite => {
            &["CREATE TABLE mhtml_new_sessions (number integer PRIMARY KEY, session text \
             NOT NULL UNIQUE REFERENCES mhtml_sessions ON DELETE CASCADE ON UPDATE CASCADE)"]
        }
        _ => &["CREATE TABLE mhtml_new_sessions (number bigserial PRIMARY KEY, session text \
             NOT NULL UNIQUE REFERENCES mhtml_sessions ON DELETE CASCADE ON UPDATE CASCADE)"],
    };
    Schema { name: "new sessions", version: 1, tables }
}

pub(super) fn remove_ended(link: &Link, now: i64) -> Result<()> {
    remove(link, "WHERE expires <= $1 ORDER BY expires", now)
}

/// Lists a session as new, and removes the oldest if there are too many.
pub(super) fn list_as_new(link: &Link, id: &str) -> Result<()> {
    let list = "INSERT INTO mhtml_new_sessions (session) VALUES ($1) RETURNING number";
    let number = link.first_cell(list, &[string(id)])?.and_then(|it| it.leading_integer());
    let oldest = "JOIN mhtml_new_sessions ON session = id WHERE number <= $1 ORDER BY number";
    number.filter(|it| *it > MOST_NEW).map_or(Ok(()), |it| remove(link, oldest, it - MOST_NEW))
}

pub(super) fn unlist(link: &Link, id: &str) -> Result<()> {
    link.run("DELETE FROM mhtml_new_sessions WHERE session = $1", &[string(id)]).map(drop)
}

/// Removes the first sessions that some `clauses` choose, whose one value is `limit`.
fn remove(link: &Link, clauses: &str, limit: i64) -> Result<()> {
    // Requests that sweep together must not wait for each other.
    let skip = if link.dialect() == SqlDialect::Sqlite { "" } else { "FOR UPDATE SKIP LOCKED" };
    let chosen = format!("SELECT id FROM mhtml_sessions {clauses} LIMIT {BATCH} {skip}");
    let statement = format!("DELETE FROM mhtml_sessions WHERE id IN ({chosen})");
    link.run(&statement, &[limit.into()]).map(drop)
}
