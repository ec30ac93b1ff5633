//! A host, as the parts that it lends.

use super::clock::Clock;
use super::database::Connection;
use super::error::HostError;
use super::files::Files;
use super::process::Process;
use super::program::{Program, ProgramOutput};
use super::schema::ScratchDatabase;
use crate::limits::Watch;

/// What a page can reach, with a method for each part of that. By default the clock works, and
/// everything else is refused. So a host implements just what it grants, and it may take any part
/// from another host:
///
/// ```
/// use std::time::SystemTime;
///
/// use mhtml_eval::{Clock, Files, Host, MemoryHost};
///
/// struct Stopped(MemoryHost);
///
/// impl Host for Stopped {
///     fn files(&self) -> &dyn Files {
///         self.0.files()
///     }
///
///     fn clock(&self) -> &dyn Clock {
///         self
///     }
/// }
///
/// impl Clock for Stopped {
///     fn now(&self) -> SystemTime {
///         SystemTime::UNIX_EPOCH
///     }
/// }
///
/// let host = Stopped(MemoryHost::default().file("tides.csv", "6:10"));
/// assert_eq!(host.files().read("tides.csv".as_ref(), 100).unwrap(), b"6:10");
/// assert_eq!(host.clock().now(), SystemTime::UNIX_EPOCH);
/// ```
pub trait Host: Send + Sync {
    /// Files and folders.
    fn files(&self) -> &dyn Files {
        &NoGrants
    }

    /// A connection to the database that pages are given.
    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        let _ = watch;
        Err(HostError::Refused("cannot use a database: none is granted".into()))
    }

    /// A new database in which a checker can prepare statements, if the host has SQLite.
    fn scratch_database(&self) -> Option<Box<dyn ScratchDatabase>> {
        None
    }

    /// Runs a program. If `watch` fails first, it is ended, with [`HostError::Stopped`].
    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        let _ = (program, watch);
        Err(HostError::Refused("cannot run a program: programs are not granted".into()))
    }

    /// The standard streams, and the id of the process.
    fn process(&self) -> &dyn Process {
        &NoGrants
    }

    /// The time, the time zone and randomness.
    fn clock(&self) -> &dyn Clock {
        &NoGrants
    }
}

/// The host of an engine that was given none.
pub(crate) struct NoGrants;

impl Host for NoGrants {}
impl Files for NoGrants {}
impl Process for NoGrants {}
impl Clock for NoGrants {}
