//! The tables that hold sessions. `docs/storage.md` describes them.

use std::time::SystemTime;

use mhtml_eval::{Call, Record, Result, SqlDialect, Text};

use super::sweep;
use crate::shared::store::packing::{self, StoredVariable};
use crate::shared::store::{Link, Schema, TransactionTurn, cell, string};

const SESSIONS: Schema = Schema {
    name: "sessions",
    version: 1,
    tables: &[
        "CREATE TABLE mhtml_sessions (id text PRIMARY KEY, key text NOT NULL, \
         lifetime bigint NOT NULL, expires bigint NOT NULL)",
        "CREATE INDEX mhtml_sessions_by_key ON mhtml_sessions (key)",
        "CREATE INDEX mhtml_sessions_by_expiry ON mhtml_sessions (expires)",
        "CREATE TABLE mhtml_session_variables (\
         session text NOT NULL REFERENCES mhtml_sessions ON DELETE CASCADE ON UPDATE CASCADE, \
         package text NOT NULL, name text NOT NULL, value text NOT NULL, \
         PRIMARY KEY (session, package, name))",
    ],
};

/// How many random bytes an id has.
const ID_BYTES: usize = 16;

/// A use is noted only if the last is so long ago, or a hundredth of the lifetime. Otherwise each
/// page that is read would be a write.
const MINUTE: i64 = 60_000;

/// The sessions of one database. All times are in milliseconds.
#[derive(Clone)]
pub(super) struct SessionTable {
    pub(super) link: Link,
    now: i64,
}

/// A session that had not ended when it was looked up.
#[derive(Clone)]
pub(super) struct StoredSession {
    pub(super) table: SessionTable,
    pub(super) id: Text,
    /// How long it lasts after a use.
    pub(super) lifetime: i64,
}

struct Live {
    session: StoredSession,
    expires: i64,
    /// Whether no visitor has come back to it.
    is_new: bool,
}

impl SessionTable {
    pub(super) fn new(call: &Call<'_>, link: Link) -> Self {
        let now =
            call.host().clock().now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        Self { link, now: now.as_millis().try_into().unwrap_or(i64::MAX) }
    }

    /// Makes a session, and sweeps away some that have ended. One that `is_for_visitor` is listed as
    /// new.
    pub(super) fn create(
        &self,
        key: &str,
        lifetime: i64,
        is_for_visitor: bool,
    ) -> Result<StoredSession> {
        SESSIONS.put_in(&self.link)?;
        if is_for_visitor {
            sweep::format(&self.link).put_in(&self.link)?;
        }
        let id = new_id()?;
        self.link.transaction(TransactionTurn::Overlaps, || {
            sweep::remove_ended(&self.link, self.now)?;
            let row = [
                string(&id),
                string(key),
                lifetime.into(),
                self.now.saturating_add(lifetime).into(),
            ];
            self.link.run(
                "INSERT INTO mhtml_sessions (id, key, lifetime, expires) VALUES ($1, $2, $3, $4)",
                &row,
            )?;
            if is_for_visitor { sweep::list_as_new(&self.link, &id) } else { Ok(()) }
        })?;
        Ok(StoredSession { table: self.clone(), id, lifetime })
    }

    /// The session of this id, once nobody else has it locked. This is a use of it, and says whether
    /// that has put off its end. If it `is_return`, the session is no longer new.
    pub(super) fn resume(
        &self,
        id: &Text,
        is_return: bool,
    ) -> Result<Option<(StoredSession, bool)>> {
        if !self.may_have(id)? {
            return Ok(None);
        }
        self.link.with(|connection, watch| connection.wait_for(&lock_name(id), watch))?;
        let Some(Live { session, expires, is_new }) = self.live(id)? else { return Ok(None) };
        if is_new && is_return {
            sweep::unlist(&self.link, id)?;
        }
        let unnoted = self.now.saturating_add(session.lifetime).saturating_sub(expires);
        let is_due = unnoted > MINUTE.min(session.lifetime / 100);
        if is_due {
            let touch = "UPDATE mhtml_sessions SET expires = $1 + lifetime WHERE id = $2";
            self.link.run(touch, &[self.now.into(), string(id)])?;
        }
        Ok(Some((session, is_due)))
    }

    /// The session of this id. Looking at it does not make it last longer.
    pub(super) fn find(&self, id: &Text) -> Result<Option<StoredSession>> {
        let found = if self.may_have(id)? { self.live(id)? } else { None };
        Ok(found.map(|live| live.session))
    }

    fn may_have(&self, id: &str) -> Result<bool> {
        Ok(SESSIONS.is_in(&self.link)? && is_id(id))
    }

    fn live(&self, id: &Text) -> Result<Option<Live>> {
        let is_new = match sweep::format(&self.link).is_in(&self.link)? {
            true => "(SELECT count(*) FROM mhtml_new_sessions WHERE session = id)",
            false => "0",
        };
        let live = format!(
            "SELECT lifetime, expires, {is_new} FROM mhtml_sessions WHERE id = $1 AND expires > $2"
        );
        Ok(self.link.first_row(&live, &[string(id), self.now.into()])?.map(|row| {
            let [lifetime, expires, listed] =
                [0, 1, 2].map(|it| cell(&row, it).leading_integer().unwrap_or(0));
            let session = StoredSession { table: self.clone(), id: id.clone(), lifetime };
            Live { session, expires, is_new: listed > 0 }
        }))
    }

    /// The ids of the sessions that have this key, or of all.
    pub(super) fn ids(&self, key: Option<&str>) -> Result<Vec<Text>> {
        let rows = match key {
            _ if !SESSIONS.is_in(&self.link)? => Vec::new(),
            Some(key) => self.link.rows(
                "SELECT id FROM mhtml_sessions WHERE expires > $1 AND key = $2 ORDER BY id",
                &[self.now.into(), string(key)],
            )?,
            None => self.link.rows(
                "SELECT id FROM mhtml_sessions WHERE expires > $1 ORDER BY id",
                &[self.now.into()],
            )?,
        };
        rows.iter().map(|row| cell(row, 0).into_text()).collect()
    }
}

impl StoredSession {
    pub(super) fn lock_name(&self) -> String {
        lock_name(&self.id)
    }

    /// Runs a statement whose `$1` is the id, and whose further values are `texts`.
    fn rows(&self, statement: &str, texts: &[&str]) -> Result<Vec<Record>> {
        let values = [&*self.id].into_iter().chain(texts.iter().copied()).map(string);
        self.table.link.rows(statement, &Vec::from_iter(values))
    }

    /// Runs `change` in a transaction, while no other request changes this session's variables.
    pub(super) fn changing(&self, change: impl FnOnce() -> Result<()>) -> Result<()> {
        self.table.link.transaction(TransactionTurn::Overlaps, || {
            if self.table.link.dialect() == SqlDialect::Postgres {
                self.rows("SELECT FROM mhtml_sessions WHERE id = $1 FOR NO KEY UPDATE", &[])?;
            }
            change()
        })
    }

    pub(super) fn delete(&self) -> Result<()> {
        self.rows("DELETE FROM mhtml_sessions WHERE id = $1", &[]).map(drop)
    }

    /// Gives it a new id, unless another request has ended or renewed it meanwhile.
    pub(super) fn renewed(self) -> Result<Option<Self>> {
        let id = new_id()?;
        let renew = "UPDATE mhtml_sessions SET id = $1 WHERE id = $2";
        let changed = self.table.link.run(renew, &[string(&id), string(&self.id)])?;
        Ok((changed > 0).then_some(Self { id, ..self }))
    }

    pub(super) fn with_lifetime(self, lifetime: i64) -> Result<Self> {
        let SessionTable { link, now } = &self.table;
        let row = [lifetime.into(), now.saturating_add(lifetime).into(), string(&self.id)];
        link.run("UPDATE mhtml_sessions SET lifetime = $1, expires = $2 WHERE id = $3", &row)?;
        Ok(Self { lifetime, ..self })
    }

    /// The variables in what `scope` names: the whole session, a package, or one name in a package.
    pub(super) fn read(&self, call: &Call<'_>, scope: &[&str]) -> Result<Vec<StoredVariable>> {
        let statement =
            format!("SELECT package, name, value FROM mhtml_session_variables {}", within(scope));
        let entry = |row: &Record| {
            let variable = packing::variable_of(packing::unpack(call, &cell(row, 2))?)?;
            Ok(StoredVariable {
                package: cell(row, 0).text()?,
                name: cell(row, 1).text()?,
                variable,
            })
        };
        self.rows(&statement, scope)?.iter().map(entry).collect()
    }

    /// Removes the variables in a `scope`, as [`read`](Self::read) has it.
    pub(super) fn remove(&self, scope: &[&str]) -> Result<()> {
        self.rows(&format!("DELETE FROM mhtml_session_variables {}", within(scope)), scope)
            .map(drop)
    }

    /// Each variable is a row, so that requests which set different ones do not undo each other.
    /// The names must be in upper case.
    pub(super) fn write(
        &self,
        StoredVariable { package, name, variable }: &StoredVariable,
    ) -> Result<()> {
        let row = [
            string(package),
            string(name),
            packing::pack(&packing::value_of(variable)?)?,
            string(&self.id),
        ];
        let statement = "INSERT INTO mhtml_session_variables (session, package, name, value) \
             SELECT id, $1, $2, $3 FROM mhtml_sessions WHERE id = $4 \
             ON CONFLICT (session, package, name) DO UPDATE SET value = excluded.value";
        self.table.link.run(statement, &row).map(drop)
    }
}

fn within(scope: &[&str]) -> &'static str {
    match scope {
        [] => "WHERE session = $1",
        [_] => "WHERE session = $1 AND package = $2",
        _ => "WHERE session = $1 AND package = $2 AND name = $3",
    }
}

fn lock_name(id: &str) -> String {
    format!("session {id}")
}

/// Whether `text` has the form of an id.
pub(super) fn is_id(text: &str) -> bool {
    text.len() == 2 * ID_BYTES && text.bytes().all(|it| it.is_ascii_hexdigit())
}

fn new_id() -> Result<Text> {
    Ok(Text::data(&format!("{:032x}", u128::from_ne_bytes(super::secret::<ID_BYTES>()?))))
}
