//! A render's connections.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use mhtml_eval::{
    Array, Call, Connection, Error, ErrorKind, OpenMode, Record, Result, SqlDialect, Value, Watch,
};

use super::{TransactionTurn, cell};
use crate::shared::disk;

/// One connection, with the limits of the tag that uses it. Clones share it.
#[derive(Clone)]
pub(crate) struct Link {
    pub(super) line: Rc<RefCell<StoreConnection>>,
    dialect: SqlDialect,
    watch: Watch,
}

#[derive(Default)]
pub(super) struct StoreConnection {
    /// There is none once it has failed.
    pub(super) connection: Option<Box<dyn Connection>>,
    /// The transactions, from the outermost.
    pub(super) open: Vec<TransactionTurn>,
    pub(super) rollbacks: usize,
    pub(super) locks: Vec<String>,
    /// The formats whose tables are known to be there, with their versions.
    pub(super) formats: Vec<Record>,
}

impl StoreConnection {
    pub(super) fn note_rollback(&mut self) {
        self.rollbacks += 1;
        self.formats.clear();
    }
}

#[derive(Default)]
struct StoreLinks {
    database: Option<Link>,
    /// The files that are open for writing. A second connection would wait for the first.
    files: Vec<(PathBuf, Weak<RefCell<StoreConnection>>, SqlDialect)>,
}

impl Link {
    pub(crate) fn new(connection: Box<dyn Connection>, watch: &Watch) -> Self {
        let dialect = connection.dialect();
        let line = StoreConnection { connection: Some(connection), ..StoreConnection::default() };
        Self { line: Rc::new(line.into()), dialect, watch: watch.clone() }
    }

    /// The link to the database that pages are given.
    pub(crate) fn to_database(call: &mut Call<'_>) -> Result<Self> {
        call.never_cache();
        let kept = call.scratch::<StoreLinks>().database.clone().filter(|it| !it.can_be_replaced());
        if let Some(link) = kept {
            return Ok(Self { watch: call.watch().clone(), ..link });
        }
        let link = Self::new(call.host().connect(call.watch())?, call.watch());
        Ok(call.scratch::<StoreLinks>().database.insert(link).clone())
    }

    /// A link to a file. The inner error is an ordinary failure, such as a missing file.
    pub(crate) fn to_file(
        call: &mut Call<'_>,
        path: &Path,
        mode: OpenMode,
    ) -> Result<io::Result<Self>> {
        call.never_cache();
        let watch = call.watch().clone();
        let files = &mut call.scratch::<StoreLinks>().files;
        files.retain(|(_, line, _)| line.strong_count() > 0);
        let path = path.strip_prefix(".").unwrap_or(path);
        let open = files.iter().filter(|(it, ..)| it == path).find_map(|(_, line, dialect)| {
            Some(Self { line: line.upgrade()?, dialect: *dialect, watch: watch.clone() })
        });
        if let Some(link) = open.filter(|it| !it.can_be_replaced()) {
            return Ok(Ok(link));
        }
        let link = disk::ordinary(call.host().files().connect_to_file(path, mode, &watch))?;
        let link = link.map(|connection| Self::new(connection, &watch));
        if let Some(link) = link.as_ref().ok().filter(|_| mode.writes()) {
            let entry = (path.to_owned(), Rc::downgrade(&link.line), link.dialect);
            call.scratch::<StoreLinks>().files.insert(0, entry);
        }
        Ok(link)
    }

    /// Whether it has failed, and no tag that is still running relies on it.
    fn can_be_replaced(&self) -> bool {
        let line = self.line.borrow();
        line.connection.is_none() && line.open.is_empty() && line.locks.is_empty()
    }

    pub(crate) fn dialect(&self) -> SqlDialect {
        self.dialect
    }

    /// Does `action` with the connection, which is given up unless only a statement is at fault.
    pub(crate) fn with<T>(
        &self,
        action: impl FnOnce(&mut dyn Connection, &Watch) -> Result<T>,
    ) -> Result<T> {
        let connection = &mut self.line.borrow_mut().connection;
        let lost = || {
            Error::with_kind(ErrorKind::Unavailable, "the connection to the database has been lost")
        };
        let outcome = action(connection.as_deref_mut().ok_or_else(lost)?, &self.watch);
        connection.take_if(|_| outcome.as_ref().is_err_and(|it| it.kind() != ErrorKind::Tag));
        outcome
    }

    /// Runs a statement, hands its rows to `take`, and gives the number that it changed.
    pub(crate) fn each(
        &self,
        statement: &str,
        values: &[Value],
        mut take: impl FnMut(Record) -> Result<()>,
    ) -> Result<u64> {
        self.with(|connection, watch| connection.run(statement, values, &mut take, watch))
    }

    /// Runs a statement, and gives the number of rows that it changed.
    pub(crate) fn run(&self, statement: &str, values: &[Value]) -> Result<u64> {
        self.each(statement, values, |_| Ok(()))
    }

    pub(crate) fn first_row(&self, statement: &str, values: &[Value]) -> Result<Option<Record>> {
        let mut first = None;
        self.each(statement, values, |row| {
            first.get_or_insert(row);
            Ok(())
        })?;
        Ok(first)
    }

    pub(crate) fn first_cell(&self, statement: &str, values: &[Value]) -> Result<Option<Value>> {
        Ok(self.first_row(statement, values)?.map(|row| cell(&row, 0)))
    }

    /// All the rows of a statement. They count against the memory limit.
    pub(crate) fn rows(&self, statement: &str, values: &[Value]) -> Result<Vec<Record>> {
        let mut rows = Array::new();
        self.each(statement, values, |row| rows.push(row.into()))?;
        Ok(rows.iter().filter_map(Value::as_record).cloned().collect())
    }
}
