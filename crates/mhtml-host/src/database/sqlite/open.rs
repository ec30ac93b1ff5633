//! Opens a file, and marks a new one as ours.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mhtml_eval::{Error, HostError, OpenMode, Result, SqlDialect, Watch};
use rusqlite::config::DbConfig;
use rusqlite::{ErrorCode, OpenFlags};

use super::closing::Handle;
use super::failure::{SqliteFailure, unusable};
use super::guard::Guard;
use super::log::SqliteLog;
use super::{Sqlite, case, math, waiting};
use crate::database::in_use::Claim;
use crate::database::marked;
use crate::database::pool::{Driver, Source};

/// How many statements a connection keeps prepared.
const MOST_STATEMENTS: usize = 256;

/// How many of SQLite's own steps lie between two looks at the time limit.
const STEPS: i32 = 4096;

/// What all the magic numbers of GDBM have, above their lowest byte.
const GDBM: u32 = 0x0013_579A;

/// A site's database. It has a write-ahead log, so that reading and writing do not wait for each
/// other.
pub(in crate::database) struct SiteFile {
    path: PathBuf,
    log: Arc<SqliteLog>,
    has_been_opened: AtomicBool,
}

impl SiteFile {
    pub(in crate::database) fn new(path: &Path) -> Self {
        Self { path: path.into(), log: SqliteLog::of(path).into(), has_been_opened: false.into() }
    }
}

impl Source for SiteFile {
    fn dialect(&self) -> SqlDialect {
        SqlDialect::Sqlite
    }

    fn open(self: Arc<Self>, watch: &Watch) -> Result<Box<dyn Driver>> {
        let mut opened = Sqlite::open(&self.path, true, watch).map_err(|error| match error {
            HostError::Io(cause) => unusable(&self.path, cause),
            error => error.into(),
        })?;
        let has_log = opened.within(watch, || {
            math::add_to(&opened.connection)?;
            case::add_to(&opened.connection)?;
            opened.mark_if_new(marked::SITE)?;
            let has_log = opened.start_log()?;
            if !self.has_been_opened.load(Relaxed) && !opened.connection.is_readonly("main")? {
                case::reindex(&opened.connection)?;
            }
            Ok(has_log)
        })?;
        opened.log = has_log.then(|| self.log.clone());
        self.has_been_opened.store(true, Relaxed);
        Ok(Box::new(opened))
    }
}

impl Sqlite {
    /// A file of records. It is one file when nobody is writing, and so can be read where nothing
    /// may be written.
    pub(in crate::database) fn for_records(
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Self, HostError> {
        let opened = Self::open(path, mode == OpenMode::WriteCreate, watch)?;
        let is_ours = opened.within(watch, || {
            match mode.writes() {
                true => opened.mark_if_new(marked::RECORDS)?,
                // Unlike a file that is open only for reading, this still undoes half a write.
                false => opened.configure("PRAGMA query_only = on")?,
            }
            Ok(opened.mark()? == marked::RECORDS || opened.is_new()?)
        });
        if is_ours.map_err(HostError::Stopped)? {
            return Ok(opened);
        }
        let error = unusable(path, "it is not a file of records");
        Err(HostError::Stopped(error.with_hint("tables of SQL are reached with <sql::query>")))
    }

    fn open(path: &Path, creates: bool, watch: &Watch) -> Result<Self, HostError> {
        let (claim, start) =
            Claim::take(path, creates).map_err(|it| crate::failure("open", path, it))?;
        if start.first_chunk().is_some_and(is_gdbm) {
            return Err(HostError::Stopped(of_gdbm(path)));
        }
        let guard = Guard::default();
        let connection = connect(path, guard.clone());
        let connection = connection.map_err(|it| HostError::Stopped(it.explained(path, watch)))?;
        let (path, (locks, log, has_changed_rows)) = (path.into(), Default::default());
        Ok(Self { connection, claim, path, guard, locks, log, has_changed_rows })
    }

    fn mark(&self) -> Result<[u8; 4], SqliteFailure> {
        Ok(self
            .connection
            .pragma_query_value(None, "application_id", |row| row.get(0))
            .map(i32::to_be_bytes)?)
    }

    fn is_new(&self) -> Result<bool, SqliteFailure> {
        let mut tables = self.connection.prepare("SELECT 1 FROM sqlite_schema")?;
        Ok(!tables.exists([])? && self.mark()? == [0; 4])
    }

    fn mark_if_new(&self, mark: [u8; 4]) -> Result<(), SqliteFailure> {
        if self.is_new()? {
            let mark = i32::from_be_bytes(mark);
            self.configure(&format!("BEGIN IMMEDIATE; PRAGMA application_id = {mark}; COMMIT"))?;
        }
        Ok(())
    }

    /// Starts the log and reads from it. Says whether the file can have one.
    fn start_log(&self) -> Result<bool, SqliteFailure> {
        let mode = |row: &rusqlite::Row<'_>| row.get::<_, String>(0);
        let mut tries = 0;
        loop {
            let error = match self.connection.query_row("PRAGMA journal_mode = wal", [], mode) {
                Ok(mode) => return self.mark().map(|_| mode == "wal"),
                Err(error) => error,
            };
            match error.sqlite_error_code() {
                // SQLite does not wait here, lest two that start together wait for each other.
                Some(ErrorCode::DatabaseBusy) if waiting::pause(tries) => tries += 1,
                // A file that may only be read needs no log.
                Some(ErrorCode::ReadOnly) => return Ok(false),
                _ => return Err(error.into()),
            }
        }
    }
}

fn connect(path: &Path, guard: Guard) -> Result<Handle, SqliteFailure> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE
        | OpenFlags::SQLITE_OPEN_NO_MUTEX
        | OpenFlags::SQLITE_OPEN_NOFOLLOW;
    let mut connection = Handle::from(rusqlite::Connection::open_with_flags(path, flags)?);
    connection.set_prepared_statement_cache_capacity(MOST_STATEMENTS);
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, true)?;
    connection.busy_handler(Some(waiting::pause))?;
    connection.progress_handler(STEPS, Some(waiting::must_stop))?;
    connection
        .authorizer(Some(move |context: rusqlite::hooks::AuthContext<'_>| guard.judge(context)))?;
    Ok(connection)
}

fn is_gdbm(magic: &[u8; 4]) -> bool {
    [u32::from_le_bytes(*magic), u32::from_be_bytes(*magic)].iter().any(|it| it >> 8 == GDBM)
}

fn of_gdbm(path: &Path) -> Error {
    unusable(path, "it is a GDBM file of Meta-HTML 6.11").with_hint(
        "to move its records, print each with <package-to-alist> under 6.11, and save them in a \
         new file with <alist-to-package> and <database-save-package>",
    )
}
