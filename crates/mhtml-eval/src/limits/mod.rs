//! What one render may use.

pub(crate) mod memory;
mod meter;
mod semaphore;
pub(crate) mod steps;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

pub(crate) use self::memory::Budget;
pub use self::memory::Charge;
pub(crate) use self::meter::{Meter, stack_pointer};
pub use self::semaphore::{Permit, Semaphore};
use crate::error::{Error, ErrorKind, Result};

/// Bounds on one render. Reaching one is an ordinary [`Error`], and the engine stays usable.
///
/// ```
/// use std::time::Duration;
///
/// let limits = mhtml_eval::Limits::default().memory(64 << 20).timeout(Duration::from_secs(2));
/// let engine = mhtml_eval::Engine::builder().limits(limits).build();
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) memory: usize,
    pub(crate) steps: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    names_flags: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: 10_000, memory: 1 << 30, steps: None, timeout: None, names_flags: false }
    }
}

impl Limits {
    /// How deeply user tags, includes and rescans may nest. The default is 10,000.
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// The bytes that source, variables, definitions, logs and output may take together. The
    /// default is 1 GiB.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// What [`memory`](Self::memory) set.
    pub fn memory_bytes(&self) -> usize {
        self.memory
    }

    /// How many calls and loop rounds may run. Each 64 KiB that one tag works through counts as a
    /// further step. There is no limit by default.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// How long a session may last. There is no limit by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// What [`timeout`](Self::timeout) set.
    pub fn time_limit(&self) -> Option<Duration> {
        self.timeout
    }

    /// Makes the error at a limit name the flag of the `mhtml` command that raises it. This is for
    /// a program that has those flags.
    pub fn naming_flags(self) -> Self {
        Self { names_flags: true, ..self }
    }

    /// An error as it leaves a session that has these limits.
    #[cold]
    pub(crate) fn explain(&self, error: Error) -> Error {
        let flag = match error.kind() {
            _ if !self.names_flags => return error,
            ErrorKind::DepthLimit => "--max-depth",
            ErrorKind::MemoryLimit => "--max-memory",
            ErrorKind::StepLimit => "--max-steps",
            ErrorKind::TimeLimit => "--timeout",
            _ => return error,
        };
        error.reworded(|message| format!("{message} ({flag})"))
    }
}

/// Stops a render from another thread. Clones share one switch.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes each session that was given this switch end with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Counts the renders that only [wait](Watch::wait), so that a pool of threads can start others in
/// their place. Clones share one count.
#[derive(Debug, Clone, Default)]
pub struct Waiting(Arc<AtomicUsize>);

impl Waiting {
    /// How many of the sessions that were [given this](crate::internal::queued) are waiting now.
    pub fn count(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}

/// Tells code that waits, such as a [`Host`](crate::Host), when the render must stop.
#[derive(Debug, Clone, Default)]
pub struct Watch {
    pub(crate) timer: Option<(Instant, Duration)>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) waiting: Option<Waiting>,
}

impl Watch {
    /// Fails if the time is up or the render was cancelled.
    pub fn check(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Error::with_kind(ErrorKind::Cancelled, "the render was cancelled"));
        }
        match self.timer {
            Some((start, timeout)) if start.elapsed() >= timeout => {
                let seconds = timeout.as_secs_f64();
                let message = format!("time limit of {seconds} s exceeded");
                Err(Error::with_kind(ErrorKind::TimeLimit, message))
            }
            _ => Ok(()),
        }
    }

    /// Runs `wait`, in which the render does no work: it waits for a lock, or for its turn.
    pub fn wait<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(Waiting(count)) = &self.waiting else { return wait() };
        count.fetch_add(1, Ordering::Relaxed);
        let result = wait();
        count.fetch_sub(1, Ordering::Relaxed);
        result
    }

    /// Counts a tag's work on so many bytes as [steps](Limits::steps), and now and then checks all
    /// the limits. It is cheap enough to call for each item of a long loop.
    #[inline]
    pub fn pace(&self, bytes: usize) -> Result<()> {
        steps::pace(bytes)
    }

    /// How many more bytes fit in the memory limit.
    pub fn room(&self) -> usize {
        memory::room()
    }

    pub(crate) fn can_fail(&self) -> bool {
        self.timer.is_some() || self.cancel.is_some()
    }
}
