//! A host that notes what a page depends on.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{Host, HostError, Metadata, OpenMode, Program, ProgramOutput, Stream, Watch};
use mhtml_host::Machine;

use crate::digest::Digest;
use crate::probe::{self, Inputs, Probe};

/// The host of one page. Its standard input is empty.
pub(crate) struct Recorder {
    host: Machine,
    root: Arc<Path>,
    notes: Mutex<Notes>,
}

/// What a page has done.
#[derive(Debug, Default)]
struct Notes {
    answers: BTreeMap<Probe, Digest>,
    /// Whether it did something that may come out differently though no input has changed.
    is_volatile: bool,
}

impl Recorder {
    pub(crate) fn new(host: Machine, root: Arc<Path>) -> Self {
        Self { host, root, notes: Mutex::default() }
    }

    /// There are none if the page must be rendered by every build.
    pub(crate) fn inputs(&self, options: Digest) -> Option<Inputs> {
        let Notes { answers, is_volatile } = std::mem::take(&mut *self.notes());
        (!is_volatile).then(|| Inputs::new(options, answers))
    }

    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A page that got two answers to one question saw a file change under it.
    fn note(&self, probe: Probe, answer: Digest) {
        let mut notes = self.notes();
        notes.is_volatile |= notes.answers.insert(probe, answer).is_some_and(|it| it != answer);
    }

    /// How a probe spells `path`. The text is cut, since `Path` would drop a final `/`.
    fn name(&self, path: &Path) -> String {
        let path = self.host.working_directory().join(path).to_string_lossy().into_owned();
        let below = self.root.to_str().and_then(|root| path.strip_prefix(root)?.strip_prefix('/'));
        below.map_or(&*path, |below| below.trim_start_matches('/')).to_owned()
    }

    fn volatile(&self) -> &Machine {
        self.notes().is_volatile = true;
        &self.host
    }
}

impl Host for Recorder {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let bytes = self.host.read(path, limit);
        self.note(Probe::Read(self.name(path)), probe::answer(&bytes, |it| Digest::of_bytes(it)));
        bytes
    }

    fn decode(&self, bytes: Vec<u8>) -> Result<String, HostError> {
        self.host.decode(bytes)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        let metadata = self.host.metadata(path);
        self.note(Probe::Stat(self.name(path)), probe::answer(&metadata, probe::of_metadata));
        metadata
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        let names = self.host.list(path);
        self.note(Probe::List(self.name(path)), probe::answer(&names, |it| probe::of_names(it)));
        names
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        if mode.writes() {
            return self.volatile().open(path, mode);
        }
        // Only a file with a size is sure to have an end; a device may have none.
        if self.host.metadata(path).is_ok_and(|it| it.size == 0) {
            return self.metadata(path).and_then(|_| self.host.open(path, mode));
        }
        let probe = Probe::Read(self.name(path));
        self.note(probe.clone(), probe.ask(&self.host, &self.root));
        self.host.open(path, mode)
    }

    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        self.volatile().make_folders(path, permissions)
    }

    fn holds_data(&self, path: &Path) -> bool {
        self.host.holds_data(path)
    }

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        self.volatile().run(program, watch)
    }

    fn print(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.host.print(bytes)
    }

    fn print_error(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.host.print_error(bytes)
    }

    fn process_id(&self) -> u32 {
        self.volatile().process_id()
    }

    fn now(&self) -> SystemTime {
        self.volatile().now()
    }

    fn time_zone(&self) -> Option<String> {
        self.note(Probe::Zone, Probe::Zone.ask(&self.host, &self.root));
        self.host.time_zone()
    }

    fn random(&self) -> u64 {
        self.volatile().random()
    }
}
