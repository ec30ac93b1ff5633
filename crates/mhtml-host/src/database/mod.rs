//! The databases that pages reach.

// Each driver uses only a part of what they share.
#![cfg_attr(not(all(feature = "sqlite", feature = "postgres")), allow(dead_code, unused_variables))]

pub(crate) mod in_use;
pub(crate) mod marked;
mod pool;
mod pooled;
#[cfg(feature = "postgres")]
mod postgres;
#[cfg(feature = "sqlite")]
mod sqlite;
mod statement;
mod values;

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_eval::{
    Connection, Error, ErrorKind, HostError, OpenMode, Result, ScratchDatabase, SqlDialect, Watch,
};

use self::pool::Pool;
use self::pooled::Pooled;
use crate::grant::resolve;

/// The database that a [`Machine`](crate::Machine::database) gives to pages. Nothing is opened until
/// one of them asks. Clones share a pool of connections.
///
/// ```
/// use mhtml_host::{Database, Machine};
///
/// let host = Machine::new("site").database(Database::new("site/_shop.db")?);
/// assert!(Database::new("mysql://localhost/shop").is_err());
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Clone)]
pub struct Database {
    place: DatabaseLocation,
    /// There is none for a file if SQLite is not compiled in.
    pool: Option<Arc<Pool>>,
}

#[derive(Clone)]
enum DatabaseLocation {
    /// Absolute, and free of links.
    File(PathBuf),
    #[cfg(feature = "postgres")]
    Server(Arc<postgres::PostgresAddress>),
}

impl Database {
    /// The SQLite file at a path, which is made if it is missing, or the server at a `postgres://`
    /// URL. A relative path starts at the working directory of the process. What the URL leaves out
    /// is taken from libpq's variables, such as `PGPASSWORD`.
    ///
    /// # Errors
    /// If it is another sort of URL, or a malformed one. The error never quotes a password.
    pub fn new(url: impl AsRef<OsStr>) -> Result<Self> {
        let text = url.as_ref().to_string_lossy();
        let place = match text.split_once(':') {
            Some(("postgres" | "postgresql", rest)) => server(rest)?,
            Some(("sqlite", path)) => file(path.strip_prefix("//").unwrap_or(path).as_ref())?,
            _ if text.contains("://") || text.contains("dbname=") || text.contains("password=") => {
                return Err(unusable("it is neither the path of a file nor a postgres:// URL"));
            }
            _ => file(url.as_ref().as_ref())?,
        };
        let pool = match &place {
            #[cfg(feature = "sqlite")]
            DatabaseLocation::File(path) => {
                let file = Arc::new(sqlite::SiteFile::new(path));
                Some(Pool::new(file, usize::MAX, sqlite::MOST_IDLE))
            }
            #[cfg(not(feature = "sqlite"))]
            DatabaseLocation::File(_) => None,
            #[cfg(feature = "postgres")]
            DatabaseLocation::Server(address) => {
                let server = Arc::new(postgres::PostgresServer::new(address.clone()));
                Some(Pool::new(server, address.pool_size, address.pool_size))
            }
        };
        Ok(Self { place, pool: pool.map(Arc::new) })
    }

    /// The file, unless it is on a server.
    pub(crate) fn file(&self) -> Option<&Path> {
        match &self.place {
            DatabaseLocation::File(path) => Some(path),
            #[cfg(feature = "postgres")]
            DatabaseLocation::Server(_) => None,
        }
    }

    pub(crate) fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>> {
        let pool = self.pool.clone().ok_or_else(|| lacks("sqlite"))?;
        Ok(Box::new(Pooled::new(pool, watch)?))
    }
}

/// It shows no password.
impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            DatabaseLocation::File(path) => write!(f, "Database({})", path.display()),
            #[cfg(feature = "postgres")]
            DatabaseLocation::Server(address) => write!(f, "Database({address})"),
        }
    }
}

/// A connection to the file of records at `path`, which is absolute and free of links.
pub(crate) fn connect_to_file(
    path: &Path,
    mode: OpenMode,
    watch: &Watch,
) -> Result<Box<dyn Connection>, HostError> {
    #[cfg(feature = "sqlite")]
    return Ok(Box::new(sqlite::Sqlite::for_records(path, mode, watch)?));
    #[cfg(not(feature = "sqlite"))]
    Err(HostError::Stopped(lacks("sqlite")))
}

/// A database in memory that stands for the `real` one.
pub(crate) fn scratch(real: Option<&Database>) -> Option<Box<dyn ScratchDatabase>> {
    let dialect = real.map(|it| it.file().map_or(SqlDialect::Postgres, |_| SqlDialect::Sqlite));
    #[cfg(feature = "sqlite")]
    return Some(Box::new(sqlite::MemorySqlite::new(dialect).ok()?));
    #[cfg(not(feature = "sqlite"))]
    None
}

fn file(path: &Path) -> Result<DatabaseLocation> {
    if path == ":memory:" {
        return Err(unusable("one in memory would not be shared, so name a file"));
    }
    std::path::absolute(path)
        .and_then(|it| resolve(&it))
        .map(DatabaseLocation::File)
        .map_err(unusable)
}

fn server(url: &str) -> Result<DatabaseLocation> {
    #[cfg(feature = "postgres")]
    return postgres::PostgresAddress::parse(url, |name| std::env::var(name).ok())
        .map(|address| DatabaseLocation::Server(address.into()))
        .map_err(unusable);
    #[cfg(not(feature = "postgres"))]
    Err(lacks("postgres"))
}

fn unusable(cause: impl fmt::Display) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot use the database: {cause}"))
}

fn lacks(feature: &str) -> Error {
    let message = format!("cannot use the database without the feature `{feature}`");
    Error::with_kind(ErrorKind::Refused, message)
}
