//! The failures of the system that say nothing about the file that was asked for.

use std::io;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, HostError};
use rustix::io::Errno;

/// `error`, from trying to `verb` the file at `path`, as a host reports it. If the system has run
/// out of file descriptors or memory, that stops the page with [`ErrorKind::Unavailable`].
pub fn failure(verb: &str, path: &Path, error: io::Error) -> HostError {
    let cause = match Errno::from_io_error(&error) {
        Some(Errno::MFILE | Errno::NFILE) => "too many files are open",
        Some(Errno::NOMEM) => "the system is out of memory",
        // A link that leads round in a circle leads to no file.
        Some(Errno::LOOP) => return io::Error::new(io::ErrorKind::NotFound, error).into(),
        _ => return error.into(),
    };
    let message = format!("cannot {verb} {}: {cause}", path.display());
    HostError::Stopped(Error::with_kind(ErrorKind::Unavailable, message).with_source(error))
}
