//! The host of what the program itself does before a site's pages.

use std::path::Path;
use std::sync::Arc;

use mhtml_eval::{Connection, Files, Host, HostError, Metadata, Watch};
use mhtml_host::Machine;

use super::tracker::Tracker;

/// It reads the files that the user has named, wherever they lie. Pages gain no permission by that.
pub(crate) struct SetupHost {
    machine: Machine,
    tracker: Arc<Tracker>,
}

impl SetupHost {
    pub(crate) fn new(pages: &Machine, tracker: &Arc<Tracker>) -> Self {
        let here = Machine::new(".");
        let machine = pages.clone().working_in(here.working_directory()).allow_read("/");
        Self { machine, tracker: tracker.clone() }
    }

    fn reading(&self, path: &Path) -> &Machine {
        self.tracker.note_input(Some(path));
        &self.machine
    }
}

impl Host for SetupHost {
    fn files(&self) -> &dyn Files {
        self
    }

    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        self.tracker.connect(watch)
    }
}

impl Files for SetupHost {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        self.reading(path).read(path, limit)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.machine.decode(bytes, charset)
    }

    fn note_input(&self, file: Option<&Path>) {
        self.tracker.note_input(file);
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.reading(path).metadata(path)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        self.reading(path).list(path)
    }
}
