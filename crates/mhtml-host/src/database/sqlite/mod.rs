//! The driver of SQLite.

mod case;
mod cells;
mod closing;
mod failure;
mod guard;
mod log;
mod math;
mod open;
mod scratch;
mod waiting;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::ambient_authority;
use cap_std::fs::Dir;
use mhtml_eval::{Connection, Error, Fields, HostError, Record, Result, SqlDialect, Value, Watch};
use rusqlite::functions::FunctionFlags;
use rusqlite::limits::Limit;
use rusqlite::{OptionalExtension, TransactionState};
use xxhash_rust::xxh3::xxh3_64;

use self::closing::Handle;
use self::failure::{SqliteFailure, unusable};
use self::guard::Guard;
use self::log::SqliteLog;
pub(super) use self::open::SiteFile;
pub(super) use self::scratch::MemorySqlite;
pub(super) use self::waiting::is_writing;
use super::in_use::Claim;
use super::pool::Driver;
use super::statement::is_own;
use super::values::Bound;
use crate::FileId;
use crate::lock::Lock;

/// How many connections to a site's database stay open while no page uses them.
pub(super) const MOST_IDLE: usize = 64;

/// What our functions are, so that an index or a trigger may call them.
const PURE: FunctionFlags = FunctionFlags::SQLITE_UTF8
    .union(FunctionFlags::SQLITE_DETERMINISTIC)
    .union(FunctionFlags::SQLITE_INNOCUOUS);

pub(super) struct Sqlite {
    /// It is closed before the claim ends.
    connection: Handle,
    claim: Claim,
    path: PathBuf,
    guard: Guard,
    locks: Vec<(String, Option<Lock>)>,
    /// A file of records has none, and neither has a database that may only be read.
    log: Option<Arc<SqliteLog>>,
    /// Whether the page may go on to ask for `last_insert_rowid()` or `changes()`.
    has_changed_rows: bool,
}

impl Sqlite {
    /// Does `work`, which ends at the limits of `watch`.
    fn within<T>(
        &self,
        watch: &Watch,
        work: impl FnOnce() -> Result<T, SqliteFailure>,
    ) -> Result<T> {
        let was_writing = !self.connection.is_autocommit();
        let longest = i32::try_from(watch.room()).unwrap_or(i32::MAX);
        let outcome = waiting::under(watch, self.claim.0, was_writing, || {
            self.connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest)?;
            if self.has_lock() { work() } else { closing::prevented(work) }
        });
        waiting::note_writing(self.claim.0, was_writing, !self.connection.is_autocommit());
        outcome.map_err(|failure| failure.explained(&self.path, watch))
    }

    /// A connection that has read from a log keeps a lock on the file until it is closed.
    fn has_lock(&self) -> bool {
        let state = || self.connection.transaction_state(None::<&str>);
        self.log.is_some() || state().is_ok_and(|it| it != TransactionState::None)
    }

    fn query(
        &self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
    ) -> Result<u64, SqliteFailure> {
        let before = self.connection.total_changes();
        let values = values.iter().map(Bound::of).collect::<Result<Vec<_>>>()?;
        let values = cells::bind(&values, statement, &self.connection)?;
        let mut statement = prepare(statement, |sql| self.connection.prepare_cached(sql))?;
        let mut rows = statement.query(rusqlite::params_from_iter(&values))?;
        let (mut fields, mut cells) = (None, Vec::new());
        while let Some(row) = rows.next()? {
            // Only now are they sure, since the first step sees whether the schema has changed.
            let names = || row.as_ref().column_names().map(case::as_written);
            let fields = fields.get_or_insert_with(|| Fields::new(names()));
            for column in 0..row.as_ref().column_count() {
                cells.push(cells::of(row, column)?);
            }
            closing::allowed(|| take(Record::new(fields, cells.drain(..))))?;
        }
        // After a statement that changes no row, the count is still that of an earlier one.
        Ok(if self.connection.total_changes() == before { 0 } else { self.connection.changes() })
    }

    /// SQLite changes a column by copying its table. Dropping the old one must not delete the rows
    /// that refer to it, so references are checked once, at the end.
    fn apply_unchecked(
        &self,
        statements: &mut dyn Iterator<Item = &str>,
    ) -> Result<(), SqliteFailure> {
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        for statement in statements {
            let prepare = || prepare(statement, |sql| self.connection.prepare(sql));
            let mut statement = self.guard.migrating(prepare)?;
            let mut rows = statement.query([])?;
            while rows.next()?.is_some() {}
        }
        let names =
            |row: &rusqlite::Row<'_>| Ok((row.get::<_, String>(0)?, row.get::<_, String>(2)?));
        match self.connection.query_row("PRAGMA foreign_key_check", [], names).optional()? {
            Some((table, parent)) => {
                Err(Error::new(format!("a row of `{table}` would refer to none of `{parent}`"))
                    .into())
            }
            None => Ok(self.connection.execute_batch("COMMIT")?),
        }
    }

    /// What has been committed stays, whether or not this works.
    fn shorten_log(&self) {
        if let Some(patience) = self.log.as_ref().and_then(|log| log.due()) {
            _ = waiting::for_at_most(patience, || {
                self.configure("PRAGMA wal_checkpoint(TRUNCATE)")
            });
        }
    }

    /// Runs statements that a page may not.
    fn configure(&self, statements: &str) -> Result<(), SqliteFailure> {
        Ok(self.guard.lifted(|| self.connection.execute_batch(statements))?)
    }

    /// The folder of the database, and the name there that stands for a lock.
    fn place_of_lock(&self, name: &str) -> (&Path, OsString) {
        let file = self.path.file_name().unwrap_or_default().as_encoded_bytes();
        let name = format!("{:016x}", xxh3_64(&[file, b"/", name.as_bytes()].concat()));
        (self.path.parent().unwrap_or(&self.path), name.into())
    }
}

impl Connection for Sqlite {
    fn dialect(&self) -> SqlDialect {
        SqlDialect::Sqlite
    }

    fn run(
        &mut self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<u64> {
        let was_in_transaction = !self.connection.is_autocommit();
        let changes = self.within(watch, || {
            let changes = self.query(statement, values, take)?;
            if self.connection.is_autocommit() && (was_in_transaction || changes > 0) {
                self.shorten_log();
            }
            Ok(changes)
        })?;
        self.has_changed_rows |= changes > 0 && !is_own(statement);
        Ok(changes)
    }

    fn apply(&mut self, statements: &mut dyn Iterator<Item = &str>, watch: &Watch) -> Result<()> {
        self.within(watch, || {
            self.configure("PRAGMA foreign_keys = off")?;
            let applied = self.apply_unchecked(statements);
            let undo = if self.connection.is_autocommit() { "" } else { "ROLLBACK;" };
            let usual = "PRAGMA foreign_keys = on; PRAGMA legacy_alter_table = off";
            applied.and(self.configure(&format!("{undo} {usual}")))
        })
    }

    fn lock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        let (folder, file) = self.place_of_lock(name);
        let folder = Dir::open_ambient_dir(folder, ambient_authority()).map_err(HostError::Io);
        match folder.and_then(|folder| Lock::take(folder, &file, watch)) {
            Err(HostError::Io(cause)) => return Err(unusable(&self.path, cause)),
            lock => self.locks.push((name.into(), lock?)),
        }
        Ok(())
    }

    fn unlock(&mut self, name: &str, _: &Watch) -> Result<()> {
        self.locks.retain(|(held, _)| held != name);
        Ok(())
    }

    fn wait_for(&mut self, name: &str, watch: &Watch) -> Result<()> {
        if self.is_locked(name, watch)? {
            self.lock(name, watch)?;
            self.locks.pop();
        }
        Ok(())
    }
}

impl Driver for Sqlite {
    fn has_state(&self) -> bool {
        self.has_changed_rows
            || !self.connection.is_autocommit()
            || !self.locks.is_empty()
            || self.guard.saw_temporary()
    }

    fn reset(&mut self) -> bool {
        self.has_changed_rows = false;
        !self.has_state()
    }

    /// What is written to a file that has been deleted or replaced would be lost.
    fn is_alive(&mut self, _: &Watch) -> bool {
        FileId::at(&self.path) == Some(self.claim.0)
    }

    fn is_locked(&mut self, name: &str, _: &Watch) -> Result<bool> {
        let (folder, file) = self.place_of_lock(name);
        Ok(folder.join(Lock::file_name(&file)).exists())
    }
}

impl Drop for Sqlite {
    fn drop(&mut self) {
        waiting::note_writing(self.claim.0, !self.connection.is_autocommit(), false);
    }
}

/// Prepares `statement` with our `lower` and `upper`. One that names an index on SQLite's own, as in
/// `on conflict (lower(name))`, works only as it is written.
fn prepare<T>(statement: &str, with: impl Fn(&str) -> rusqlite::Result<T>) -> rusqlite::Result<T> {
    case::rewritten(statement).and_then(|sql| with(&sql).ok()).map_or_else(|| with(statement), Ok)
}

/// The error of one of our functions.
fn refusal(message: impl Into<String>) -> rusqlite::Error {
    rusqlite::Error::UserFunctionError(message.into().into())
}
