//! How the build's own failures are worded.

use std::any::Any;
use std::fmt::Display;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, HostError};

/// "cannot `verb` `path`: `cause`".
pub(crate) fn cannot(verb: &str, path: impl AsRef<Path>, cause: impl Display) -> Error {
    let cause = cause.to_string();
    let cause = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
    Error::with_kind(ErrorKind::Io, format!("cannot {verb} {}: {cause}", path.as_ref().display()))
}

/// A host's failure to read `path`. A refusal names the path already.
pub(crate) fn unreadable(path: &Path, error: HostError) -> Error {
    match error {
        HostError::Io(cause) => cannot("read", path, cause),
        HostError::Malformed(cause) => cannot("read", path, cause),
        other => other.into(),
    }
}

/// The error for a panic while `source` was being built.
pub(crate) fn panicked(source: &str, payload: &(dyn Any + Send)) -> Error {
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or_else(|| payload.downcast_ref().copied()).unwrap_or("no message");
    Error::new(format!("cannot build {source}: a tag panicked: {message}"))
}
