//! The option that gives pages a database.

use std::ffi::OsString;
use std::fmt;

use mhtml_host::{Database, Machine};

use super::DATABASE_VARIABLE;
use crate::failure::Outcome;

#[derive(Clone, Default, clap::Args)]
pub(super) struct DatabaseOption {
    /// An SQLite file, or a postgres:// URL [env: MHTML_DATABASE]
    #[arg(long, value_name = "URL", value_hint = clap::ValueHint::FilePath)]
    database: Option<OsString>,
}

impl DatabaseOption {
    /// Gives `host` the database, if there is one. `clap` does not read the URL, since its errors
    /// would quote the password.
    pub(super) fn grant(&self, host: Machine) -> Outcome<Machine> {
        Ok(self.url().map(Database::new).transpose()?.into_iter().fold(host, Machine::database))
    }

    pub(super) fn url(&self) -> Option<OsString> {
        self.database
            .clone()
            .or_else(|| std::env::var_os(DATABASE_VARIABLE).filter(|url| !url.is_empty()))
    }
}

/// A build stores a hash of its options, which must not let anybody try passwords.
impl fmt::Debug for DatabaseOption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DatabaseOption").finish_non_exhaustive()
    }
}
