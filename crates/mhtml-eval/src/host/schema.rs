//! What tools can know of a database without opening it.

use super::database::SqlDialect;
use crate::error::{Location, Result};

/// An SQLite database in memory that starts empty, and has nothing to do with the one that pages get.
pub trait ScratchDatabase: Send {
    /// The SQL of the database that pages get, if they get one.
    fn real_dialect(&self) -> Option<SqlDialect>;

    /// Runs a statement that makes or changes a table. One that takes long fails.
    fn define(&mut self, statement: &str) -> Result<()>;

    /// Prepares a statement without running it, and gives the names of its columns.
    fn columns(&mut self, statement: &str) -> Result<Vec<String>>;

    /// The names of the tables and views.
    fn tables(&mut self) -> Vec<String>;
}

/// The tables of a site, as a tag that [queries](crate::Role::Queries) them knows them.
pub trait SqlSchema: Send {
    /// Checks the statement that is written at `place`, and gives the names that its rows may have, if
    /// they are known. Between each two of its `pieces` stands a text that is not known. It is given so
    /// many `values`, if that is known.
    ///
    /// An error is a [warning](crate::ErrorKind::Warning) unless every database would refuse it.
    fn prepare(
        &mut self,
        pieces: &[String],
        values: Option<usize>,
        place: &Location,
    ) -> Result<Option<Vec<String>>>;

    /// Each table and view, with its columns.
    fn tables(&self) -> &[(String, Vec<String>)];
}
