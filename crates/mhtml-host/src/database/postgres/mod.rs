//! The driver of PostgreSQL.
//!
//! A pooler such as PgBouncer gives a client any of its connections for each transaction. So each
//! statement of a page is sent inside a transaction, and the message that ends it also resets the
//! connection. While the page has state there, that message begins another transaction instead, and
//! the pooler keeps the connection for the page.

mod address;
mod cells;
mod client;
mod filter;
mod refusal;
mod socket;
mod state;
mod tls;
mod types;

use std::sync::Arc;

use mhtml_eval::{Connection, Error, Record, Result, SqlDialect, Value, Watch};
use xxhash_rust::xxh3::xxh3_64;

pub(super) use self::address::PostgresAddress;
use self::client::PostgresClient;
use self::refusal::Answer;
use self::types::Types;
use super::pool::{Driver, Source};
use super::statement::{first_word, is_among, words};
use super::values::Bound;

const BEGIN: &str = "BEGIN;";

/// A `COMMIT` that fails ends the transaction. This fails first, and leaves it open.
const CHECK_AND_COMMIT: &str = "SET CONSTRAINTS ALL IMMEDIATE; COMMIT";

/// What `DISCARD ALL` does, which cannot share a message with a `COMMIT`. The server's own plans for
/// functions and foreign keys stay.
const RESET: &str = "CLOSE ALL; RESET SESSION AUTHORIZATION; RESET ALL; DEALLOCATE ALL; UNLISTEN *; \
                     SELECT pg_advisory_unlock_all(); DISCARD TEMP; DISCARD SEQUENCES";

/// The settings on which the reading of statements and rows relies. A page may change the last.
const RELIED_ON: [(&str, &str); 3] =
    [("client_encoding", "UTF8"), ("standard_conforming_strings", "on"), ("DateStyle", "ISO")];

/// What the connections to one database share.
pub(super) struct PostgresServer {
    address: Arc<PostgresAddress>,
    types: types::TypeCache,
}

struct Postgres {
    client: PostgresClient,
    server: Arc<PostgresServer>,
    /// Whether a transaction is open only to keep the connection.
    is_pinned: bool,
    /// Whether the page has begun one.
    is_in_transaction: bool,
    locks: usize,
    has_run_stateful: bool,
}

impl PostgresServer {
    pub(super) fn new(address: Arc<PostgresAddress>) -> Self {
        Self { address, types: types::TypeCache::default() }
    }
}

impl Source for PostgresServer {
    fn dialect(&self) -> SqlDialect {
        SqlDialect::Postgres
    }

    fn open(self: Arc<Self>, watch: &Watch) -> Result<Box<dyn Driver>> {
        let client = PostgresClient::connect(&self.address, watch)?;
        let (is_pinned, is_in_transaction, locks, has_run_stateful) = Default::default();
        let server = self;
        Ok(Box::new(Postgres {
            client,
            server,
            is_pinned,
            is_in_transaction,
            locks,
            has_run_stateful,
        }))
    }
}

impl Postgres {
    /// What goes before the next transaction's `BEGIN`.
    fn preface(&self) -> String {
        if self.is_pinned {
            // A new transaction has a new `now()`.
            "COMMIT; ".into()
        } else if RELIED_ON.iter().all(|it| self.client.has_setting(it)) {
            String::new()
        } else {
            format!("BEGIN; {} COMMIT; ", settings())
        }
    }

    /// What ends a transaction by `command`, and then keeps the connection or resets it.
    fn ending(&mut self, command: &str) -> String {
        self.is_pinned = self.locks > 0 || self.has_run_stateful;
        format!("{command}; {}", if self.is_pinned { "BEGIN" } else { RESET })
    }

    fn script(&mut self, script: &str, watch: &Watch) -> Result<()> {
        self.client.script(script, watch)?.map_err(|it| it.into_error(script, &self.server.address))
    }

    fn begin(&mut self, command: &str, watch: &Watch) -> Result<()> {
        self.is_in_transaction = true;
        self.script(&(self.preface() + command), watch)
    }

    fn end(&mut self, command: &str, watch: &Watch) -> Result<()> {
        let ending = self.ending(command);
        self.script(&ending, watch).map(|()| self.is_in_transaction = false)
    }

    fn query(
        &mut self,
        statement: &str,
        values: &[Bound],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<u64> {
        let key = types::TypeKey::new(statement, values);
        let known = self.server.types.get(key);
        let may_be_stale = known.is_some();
        let mut answer = self.execute(statement, values, known, take, watch)?;
        if may_be_stale && answer.as_ref().is_err_and(|it| it.is_of_the_statement()) {
            self.server.types.remove(key);
            if !self.is_in_transaction {
                answer = self.execute(statement, values, None, take, watch)?;
            }
        }
        if !self.is_in_transaction && answer.as_ref().is_err_and(|it| it.forbids_transaction()) {
            let (before, after) = if self.is_pinned { ("COMMIT", "BEGIN") } else { ("", "") };
            let values = cells::bind(values, &Types::default());
            answer = self.client.query(before, statement, values, take, after, watch)?.0;
        }
        self.check_settings()?;
        answer.map_err(|refusal| refusal.into_error(statement, &self.server.address))
    }

    /// Runs a statement in the page's transaction, or in one of its own.
    fn execute(
        &mut self,
        statement: &str,
        values: &[Bound],
        known: Option<Types>,
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<Answer<u64>> {
        let is_alone = !self.is_in_transaction;
        let mut before = if is_alone { self.preface() + BEGIN } else { String::new() };
        let types = match known {
            _ if values.is_empty() => Types::default(),
            Some(types) if !cells::depends_on_types(values, &types) => types,
            known => {
                // A try that fails must not fail the transaction.
                if let Err(refusal) =
                    self.client.script(&(before + "SAVEPOINT mhtml_types"), watch)?
                {
                    if is_alone {
                        self.end("ROLLBACK", watch)?;
                    }
                    return Ok(Err(refusal));
                }
                before = "RELEASE mhtml_types".into();
                self.server.types.find(statement, values, known, &mut |declared| {
                    let answer = self.client.describe(statement, declared, watch)?;
                    if answer.is_err() {
                        _ = self.client.script("ROLLBACK TO mhtml_types", watch)?;
                    }
                    Ok(answer)
                })?
            }
        };
        // Sessions take several small reads, which would cost twice as much with a reset.
        let is_bare = before == BEGIN && !self.has_state() && state::leaves_nothing(statement);
        let before = if is_bare { "" } else { &before };
        let after = match is_alone && !is_bare {
            true => self.ending(if self.has_state() { CHECK_AND_COMMIT } else { "COMMIT" }),
            false => String::new(),
        };
        let values = cells::bind(values, &types);
        let (answer, ended) = self.client.query(before, statement, values, take, &after, watch)?;
        if ended.is_err() {
            self.end("ROLLBACK", watch)?;
        }
        Ok(answer.and_then(|changes| ended.map(|()| changes)))
    }

    fn check_settings(&mut self) -> Result<()> {
        let is_changed = |setting: &&_| self.has_state() && !self.client.has_setting(setting);
        let Some((name, _)) = RELIED_ON[..2].iter().find(is_changed) else { return Ok(()) };
        self.client.give_up();
        Err(Error::new(format!("`{name}` cannot be changed")))
    }

    /// Whether a `query` on the lock of this name gives a row. `KEY` in it stands for that lock.
    fn on_lock(&mut self, query: &str, name: &str, watch: &Watch) -> Result<bool> {
        let key = xxh3_64(name.as_bytes()).cast_signed();
        let (query, mut has_row) = (query.replace("KEY", &key.to_string()), false);
        let mut take = |_| {
            has_row = true;
            Ok(())
        };
        self.query(&query, &[], &mut take, watch).map(|_| has_row)
    }
}

impl Connection for Postgres {
    fn dialect(&self) -> SqlDialect {
        SqlDialect::Postgres
    }

    fn run(
        &mut self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<u64> {
        let verb = first_word(statement);
        let ends_all = || !words(statement).any(|word| is_among(word, &["to"]));
        if is_among(verb, &["begin", "start"]) {
            self.begin(statement, watch).map(|()| 0)
        } else if is_among(verb, &["commit", "end"]) {
            self.end(CHECK_AND_COMMIT, watch).map(|()| 0)
        } else if is_among(verb, &["abort", "rollback"]) && ends_all() {
            self.end("ROLLBACK", watch).map(|()| 0)
        } else {
            let values = values.iter().map(Bound::of).collect::<Result<Vec<_>>>()?;
            self.has_run_stateful |= state::may_leave_state(statement);
            self.query(statement, &values, take, watch)
        }
    }

    fn apply(
        &mut self,
        mut statements: &mut dyn Iterator<Item = &str>,
        watch: &Watch,
    ) -> Result<()> {
        self.begin("BEGIN", watch)?;
        // The next migration must not find the settings of this one.
        let commit = format!(
            "SET CONSTRAINTS ALL IMMEDIATE; RESET SESSION AUTHORIZATION; RESET ALL; {} COMMIT",
            settings()
        );
        let run = |it| self.script(it, watch).and_then(|()| self.check_settings());
        let applied = (&mut statements).try_for_each(run).and_then(|()| self.end(&commit, watch));
        if applied.is_err() { applied.and(self.end("ROLLBACK", watch)) } else { applied }
    }

    fn lock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.locks += 1;
        let locked = self.on_lock("SELECT pg_advisory_lock(KEY)", name, watch);
        locked.map(drop).inspect_err(|_| self.client.give_up())
    }

    fn wait_for(&mut self, name: &str, watch: &Watch) -> Result<()> {
        let query = "SELECT pg_advisory_lock_shared(KEY), pg_advisory_unlock_shared(KEY)";
        self.on_lock(query, name, watch).map(drop)
    }

    fn unlock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.locks = self.locks.saturating_sub(1);
        let unlocked = self.on_lock("SELECT pg_advisory_unlock(KEY)", name, watch);
        unlocked.map(drop).inspect_err(|_| self.client.give_up())
    }
}

impl Driver for Postgres {
    fn has_state(&self) -> bool {
        self.is_in_transaction || self.locks > 0 || self.has_run_stateful
    }

    fn reset(&mut self) -> bool {
        let is_clean = !self.has_state() && !self.is_pinned;
        (self.is_pinned, self.is_in_transaction, self.locks, self.has_run_stateful) =
            Default::default();
        (is_clean || self.client.obeys(&format!("ROLLBACK; {RESET}"), &Watch::default()))
            && self.client.can_be_kept()
    }

    fn is_alive(&mut self, watch: &Watch) -> bool {
        self.client.is_alive(watch)
    }

    fn is_locked(&mut self, name: &str, watch: &Watch) -> Result<bool> {
        // A lock that lasts for a transaction would hold up others until the page's own has ended.
        let query = match self.is_in_transaction {
            true => {
                "SELECT WHERE CASE WHEN pg_try_advisory_lock_shared(KEY) \
                     THEN NOT pg_advisory_unlock_shared(KEY) ELSE true END"
            }
            false => "SELECT 1 AS mhtml_lock WHERE NOT pg_try_advisory_xact_lock_shared(KEY)",
        };
        self.on_lock(query, name, watch)
    }
}

fn settings() -> String {
    RELIED_ON.map(|(name, value)| format!("SET {name} = '{value}';")).concat()
}
