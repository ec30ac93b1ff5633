//! How a site's own failures are worded.

use std::fmt::Display;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, HostError};

/// An error of the form "cannot `action`: `cause`".
pub fn cannot(action: impl Display, cause: impl Display) -> Error {
    let cause = cause.to_string();
    let cause = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
    Error::with_kind(ErrorKind::Io, format!("cannot {action}: {cause}"))
}

/// The error for a failure to read `path`. A refusal or a shortage names the path already.
pub fn unreadable(path: &Path, cause: impl Into<HostError>) -> Error {
    let cause = match cause.into() {
        HostError::Io(cause) => mhtml_host::failure("read", path, cause),
        cause => cause,
    };
    match cause {
        HostError::Refused(_) | HostError::Stopped(_) => cause.into(),
        cause => cannot(format_args!("read {}", path.display()), cause),
    }
}
