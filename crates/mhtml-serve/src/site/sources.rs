//! The files from which the configuration was last made without a fault.
//!
//! Each worker evaluates the configuration for itself. One that starts after a mistake was saved
//! could not make the last good one from the disk, so it makes it from these copies.

use std::any::Any;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use mhtml_eval::{Host, HostError, Metadata, OpenMode, Program, ProgramOutput, Stream, Watch};
use mhtml_host::Machine;

/// The content of each file that was read, or none if it was not there.
pub(super) type Copies = HashMap<PathBuf, Option<Arc<[u8]>>>;

/// The host of a configuration. It copies each file that is read, or answers from the copies that it
/// was given.
pub(super) struct Sources {
    host: Machine,
    /// The files that the server was given. They may be read wherever they lie.
    inputs: Vec<PathBuf>,
    copies: Mutex<Copies>,
    /// Whether the copies are those of an earlier time.
    is_replay: bool,
}

impl Sources {
    pub(super) fn new(host: Machine, inputs: Vec<PathBuf>, copies: Copies) -> Self {
        Self { host, inputs, is_replay: !copies.is_empty(), copies: Mutex::new(copies) }
    }

    pub(super) fn copies(&self) -> MutexGuard<'_, Copies> {
        self.copies.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Sources {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        if let Some(copy) = self.copies().get(path).filter(|_| self.is_replay) {
            return Ok(copy.as_deref().ok_or(io::Error::from(io::ErrorKind::NotFound))?.to_vec());
        }
        let read = match self.inputs.iter().any(|input| input == path) {
            true => Machine::new(".").allow_read("/").read(path, limit),
            false => self.host.read(path, limit),
        };
        match &read {
            Ok(bytes) => self.copies().insert(path.to_owned(), Some(bytes[..].into())),
            Err(error) if error.is_not_found() => self.copies().insert(path.to_owned(), None),
            Err(_) => None,
        };
        read
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.host.metadata(path).or_else(|error| {
            match self.copies().get(path).filter(|_| self.is_replay) {
                Some(Some(copy)) => Ok(Metadata::file(copy.len() as u64)),
                _ => Err(error),
            }
        })
    }

    fn decode(&self, bytes: Vec<u8>) -> Result<String, HostError> {
        self.host.decode(bytes)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        self.host.list(path)
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        self.host.open(path, mode)
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), HostError> {
        self.host.replace(path, bytes)
    }

    fn remove(&self, path: &Path) -> Result<(), HostError> {
        self.host.remove(path)
    }

    fn rename(&self, from: &Path, to: &Path) -> Result<(), HostError> {
        self.host.rename(from, to)
    }

    fn lock(&self, path: &Path, watch: &Watch) -> Result<Box<dyn Any>, HostError> {
        self.host.lock(path, watch)
    }

    fn note_input(&self, file: Option<&Path>) {
        self.host.note_input(file);
    }

    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        self.host.make_folders(path, permissions)
    }

    fn holds_data(&self, path: &Path) -> bool {
        self.host.holds_data(path)
    }

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        self.host.run(program, watch)
    }

    fn print_error(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.host.print_error(bytes)
    }

    fn process_id(&self) -> u32 {
        self.host.process_id()
    }

    fn time_zone(&self) -> Option<String> {
        self.host.time_zone()
    }

    fn time_zone_file(&self) -> Option<Vec<u8>> {
        self.host.time_zone_file()
    }
}
