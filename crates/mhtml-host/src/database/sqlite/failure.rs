//! SQLite's errors, as a page is told of them.

use std::fmt::Display;
use std::path::Path;

use mhtml_eval::{Charge, Error, ErrorKind, Watch};
use rusqlite::ErrorCode;

pub(super) enum SqliteFailure {
    Sqlite(rusqlite::Error),
    Page(Error),
}

impl From<rusqlite::Error> for SqliteFailure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl From<Error> for SqliteFailure {
    fn from(error: Error) -> Self {
        Self::Page(error)
    }
}

impl SqliteFailure {
    pub(super) fn explained(self, path: &Path, watch: &Watch) -> Error {
        let (code, message, offset) = match self {
            Self::Page(error) => return error,
            Self::Sqlite(rusqlite::Error::SqlInputError { error, msg, offset, .. }) => {
                (Some(error.code), msg, offset.try_into().ok())
            }
            Self::Sqlite(error) => (error.sqlite_error_code(), error.to_string(), None),
        };
        match code {
            Some(ErrorCode::DatabaseBusy | ErrorCode::OperationInterrupted) => {
                let own = || unusable(path, "this page is writing to it under another name");
                watch.check().err().unwrap_or_else(own)
            }
            Some(ErrorCode::TooBig) if watch.room() < LONGEST_VALUE => {
                Charge::of::<u8>(watch.room()).err().unwrap_or_else(|| Error::new(message))
            }
            Some(ErrorCode::AuthorizationForStatementDenied) => {
                Error::new("a statement may reach no other file, and change no setting")
            }
            Some(ErrorCode::OutOfMemory | ErrorCode::DiskFull) => {
                Error::with_kind(ErrorKind::Unavailable, unusable(path, message).message())
            }
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => unusable(path, message)
                .with_hint("the file is damaged or of another sort; put a backup in its place"),
            Some(
                ErrorCode::CannotOpen
                | ErrorCode::FileLockingProtocolFailed
                | ErrorCode::PermissionDenied
                | ErrorCode::ReadOnly
                | ErrorCode::SystemIoFailure,
            ) => unusable(path, message),
            // One of our functions may have stopped at the time limit.
            _ => watch.check().err().unwrap_or_else(|| Error::new(message).at_offset(offset)),
        }
    }
}

/// SQLite's own bound, in bytes.
const LONGEST_VALUE: usize = 1_000_000_000;

pub(super) fn unusable(path: &Path, cause: impl Display) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot use the database {}: {cause}", path.display()))
}
