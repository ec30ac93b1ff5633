//! A database in memory, for a checker to prepare statements in.

use mhtml_eval::{Error, Result, ScratchDatabase, SqlDialect, Watch};
use rusqlite::hooks::AuthContext;
use rusqlite::limits::Limit;

use super::failure::SqliteFailure;
use super::guard::Guard;
use super::{case, math};

/// A definition may take so many of SQLite's steps, and make values of so many bytes. Only one that
/// fills a table comes near them.
const MOST_STEPS: i32 = 1_000_000;
const LONGEST_VALUE: i32 = 1 << 16;

pub(in crate::database) struct MemorySqlite {
    connection: rusqlite::Connection,
    real_dialect: Option<SqlDialect>,
}

impl MemorySqlite {
    pub(in crate::database) fn new(real_dialect: Option<SqlDialect>) -> rusqlite::Result<Self> {
        let (mut connection, guard) = (rusqlite::Connection::open_in_memory()?, Guard::default());
        connection.execute_batch("PRAGMA temp_store = memory; PRAGMA max_page_count = 16384")?;
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, LONGEST_VALUE)?;
        connection.progress_handler(MOST_STEPS, Some(|| true))?;
        connection.authorizer(Some(move |context: AuthContext<'_>| guard.judge(context)))?;
        case::add_to(&connection)?;
        math::add_to(&connection)?;
        Ok(Self { connection, real_dialect })
    }
}

impl ScratchDatabase for MemorySqlite {
    fn real_dialect(&self) -> Option<SqlDialect> {
        self.real_dialect
    }

    fn define(&mut self, statement: &str) -> Result<()> {
        self.connection.execute_batch(statement).map_err(explained)
    }

    fn columns(&mut self, statement: &str) -> Result<Vec<String>> {
        let statement = self.connection.prepare(statement).map_err(explained)?;
        Ok(statement.column_names().map(String::from).collect())
    }

    fn tables(&mut self) -> Vec<String> {
        let query = "SELECT name FROM pragma_table_list \
                     WHERE type != 'shadow' AND name NOT GLOB 'sqlite_*' ORDER BY name";
        let names = || self.connection.prepare(query)?.query_map([], |row| row.get(0))?.collect();
        let names: rusqlite::Result<_> = names();
        names.unwrap_or_default()
    }
}

fn explained(error: rusqlite::Error) -> Error {
    SqliteFailure::from(error).explained(":memory:".as_ref(), &Watch::default())
}
