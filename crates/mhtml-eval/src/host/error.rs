//! How a host fails.

use std::{fmt, io};

use crate::error::{Error, ErrorKind};

/// Why a [`Host`](crate::Host) did not do what was asked.
#[derive(Debug)]
#[non_exhaustive]
pub enum HostError {
    /// It is not granted. The message says how to grant it, and the page fails.
    Refused(String),
    /// A file is not text. The message says why, and the page fails.
    Malformed(String),
    /// An ordinary failure, such as a [missing file](Self::is_not_found).
    Io(io::Error),
    /// A limit was reached, the render was cancelled, or the system has run out of something. The
    /// page fails with this error.
    Stopped(Error),
}

impl HostError {
    /// Whether it says that there is no such file: the path leads nowhere, or to a folder or a pipe
    /// where a file was wanted. No other failure may be taken for that.
    pub fn is_not_found(&self) -> bool {
        use io::ErrorKind::{InvalidFilename, InvalidInput, IsADirectory, NotADirectory, NotFound};
        let Self::Io(error) = self else { return false };
        matches!(
            error.kind(),
            NotFound | NotADirectory | IsADirectory | InvalidFilename | InvalidInput
        )
    }
}

impl fmt::Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(message) | Self::Malformed(message) => f.write_str(message),
            Self::Io(error) => error.fmt(f),
            Self::Stopped(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for HostError {}

impl From<io::Error> for HostError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<HostError> for Error {
    fn from(error: HostError) -> Self {
        match error {
            HostError::Refused(message) => Self::with_kind(ErrorKind::Refused, message),
            HostError::Malformed(message) => Self::with_kind(ErrorKind::Io, message),
            HostError::Io(error) => {
                Self::with_kind(ErrorKind::Io, error.to_string()).with_source(error)
            }
            HostError::Stopped(error) => error,
        }
    }
}
