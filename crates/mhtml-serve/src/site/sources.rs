//! The host of a configuration, which notes the files that it is made from.

use std::any::Any;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{
    Connection, Host, HostError, Metadata, OpenMode, Program, ProgramOutput, Stream, Watch,
};
use mhtml_host::{Journal, Machine, Stamp};

use super::basis::{Basis, Source, is_new};

/// The host of one evaluation.
pub(super) struct Sources {
    host: Machine,
    journal: Journal,
    /// The files and folders that the server was given. They may be read wherever they lie.
    inputs: Vec<PathBuf>,
    start: SystemTime,
    /// Each file as it was first seen, so that a change during the evaluation shows.
    seen: Mutex<HashMap<PathBuf, Source>>,
}

impl Sources {
    pub(super) fn new<'a>(host: Machine, inputs: impl Iterator<Item = &'a Path>) -> Self {
        let (journal, seen) = Default::default();
        let (host, inputs) = (host.journal(&journal), inputs.map(Path::to_owned).collect());
        Self { host, journal, inputs, start: SystemTime::now(), seen }
    }

    /// Ends the evaluation. There is no basis if something is too new for its stamp to be trusted,
    /// and has no content to be compared, as a folder has none.
    pub(super) fn basis(&self) -> Option<Basis> {
        let seen = std::mem::take(&mut *self.seen());
        let source = |path: PathBuf| match (seen.get(&path), Stamp::at(&path)) {
            (Some(first), _) if first.content.is_some() => Some(first.clone()),
            (_, stamp) if is_new(stamp, self.start) => None,
            (first, stamp) => Some(first.cloned().unwrap_or(Source { path, stamp, content: None })),
        };
        let paths = self.journal.take().into_iter().chain(self.inputs.iter().cloned());
        paths.map(source).collect::<Option<_>>().map(Basis)
    }

    fn seen(&self) -> MutexGuard<'_, HashMap<PathBuf, Source>> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The host that reads `path`, and where that is.
    fn host_for(&self, path: &Path) -> (Machine, PathBuf) {
        match self.inputs.iter().any(|input| input == path || Some(&**input) == path.parent()) {
            true => (Machine::new(".").allow_read("/").journal(&self.journal), path.to_owned()),
            false => (self.host.clone(), self.host.working_directory().join(path)),
        }
    }

    fn note(&self, path: &Path) {
        let source = || Source { path: path.to_owned(), stamp: Stamp::at(path), content: None };
        self.seen().entry(path.to_owned()).or_insert_with(source);
    }

    fn note_content(&self, path: &Path, bytes: &[u8]) {
        if let Some(source) = self.seen().get_mut(path).filter(|it| is_new(it.stamp, self.start)) {
            source.content.get_or_insert_with(|| bytes.into());
        }
    }
}

impl Host for Sources {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let (host, place) = self.host_for(path);
        self.note(&place);
        host.read(path, limit).inspect(|bytes| self.note_content(&place, bytes))
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.note(&self.host.working_directory().join(path));
        self.host.metadata(path)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.host.decode(bytes, charset)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        self.host_for(path).0.list(path)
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

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        self.host.connect(watch)
    }

    fn connect_to_file(
        &self,
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Box<dyn Connection>, HostError> {
        self.host.connect_to_file(path, mode, watch)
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
