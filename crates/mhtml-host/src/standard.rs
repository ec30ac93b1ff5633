//! The standard streams: the process's own, or a stand-in that is kept in memory.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mhtml_eval::{Error, ErrorKind, HostError};
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::io::Errno;

/// Standard streams in memory, for [`Machine::capture`](crate::Machine::capture). Clones share them.
///
/// ```
/// use mhtml_eval::Process;
/// use mhtml_host::{Capture, Machine};
///
/// let capture = Capture::new(1 << 20);
/// assert!(Machine::new(".").capture(&capture).print(b"ready").is_ok());
/// assert_eq!(capture.take_output(), b"ready");
/// ```
#[derive(Debug, Clone)]
pub struct Capture(Arc<Mutex<Streams>>);

#[derive(Debug, Default)]
struct Streams {
    output: Vec<u8>,
    errors: Vec<u8>,
    limit: usize,
}

impl Capture {
    /// Empty streams. A page that prints more than `limit` bytes to them fails.
    pub fn new(limit: usize) -> Self {
        Self(Arc::new(Mutex::new(Streams { limit, ..Streams::default() })))
    }

    /// What was written to standard output since the last call.
    pub fn take_output(&self) -> Vec<u8> {
        std::mem::take(&mut self.streams().output)
    }

    /// What was written to standard error since the last call.
    pub fn take_errors(&self) -> Vec<u8> {
        std::mem::take(&mut self.streams().errors)
    }

    pub(crate) fn print(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.with_room(bytes.len()).map(|mut streams| streams.output.extend_from_slice(bytes))
    }

    pub(crate) fn print_error(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.with_room(bytes.len()).map(|mut streams| streams.errors.extend_from_slice(bytes))
    }

    fn with_room(&self, bytes: usize) -> Result<MutexGuard<'_, Streams>, HostError> {
        let streams = self.streams();
        if streams.output.len() + streams.errors.len() + bytes <= streams.limit {
            return Ok(streams);
        }
        let message = format!("limit of {} printed bytes exceeded", streams.limit);
        Err(HostError::Stopped(Error::with_kind(ErrorKind::MemoryLimit, message)))
    }

    fn streams(&self) -> MutexGuard<'_, Streams> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A failure stops the page, whichever tag printed: its output would be lost.
pub(crate) fn print(bytes: &[u8]) -> Result<(), HostError> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        let kind = if is_closed { ErrorKind::ClosedOutput } else { ErrorKind::Io };
        let message = format!("cannot write the output: {error}");
        HostError::Stopped(Error::with_kind(kind, message).with_source(error))
    })
}

/// This goes round the buffer of [`io::Stdin`], whose content `poll` would not see.
pub(crate) fn read_input(buffer: &mut [u8], patience: Duration) -> io::Result<Option<usize>> {
    let stdin = io::stdin();
    if !poll(&mut [PollFd::new(&stdin, PollFlags::IN)], patience)? {
        return Ok(None);
    }
    match rustix::io::read(&stdin, buffer) {
        Err(Errno::INTR | Errno::AGAIN) => Ok(None),
        count => Ok(Some(count?)),
    }
}

/// Whether any of `files` became ready within `patience`. A signal cuts the wait short.
pub(crate) fn poll(files: &mut [PollFd<'_>], patience: Duration) -> io::Result<bool> {
    match rustix::event::poll(files, Timespec::try_from(patience).ok().as_ref()) {
        Err(Errno::INTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}
