//! The section `sql`: statements for the database that a site is given, and its migrations.

mod binding;
mod commands;
mod dialect;
mod migration;
mod outline;
mod place;
mod query;
mod schema;
mod statement;
mod token;
mod transaction;

use mhtml_eval::Section;

pub use migration::migrate;

/// The tags that run SQL.
pub const SECTION: Section = Section::new(
    "sql",
    &[query::QUERY, query::CHANGES, transaction::TRANSACTION, transaction::ROLLBACK],
)
.doc(
    "Statements for SQLite or PostgreSQL. The command is given its database with `--database` or \
     `MHTML_DATABASE`.\n\n\
     Data in a statement is bound as a value, and is never read as SQL. All that comes back is data.",
);
