//! A host that notes what a page depends on.

use std::any::Any;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{
    Connection, Entries, Host, HostError, Metadata, OpenMode, Program, ProgramOutput, Stream, Watch,
};
use mhtml_host::Machine;

use crate::digest::Digest;
use crate::probe::{self, Inputs, Probe};
use crate::readings::Readings;

/// The host of one page. Its standard input is empty.
pub(crate) struct Recorder {
    host: Machine,
    root: Arc<Path>,
    readings: Arc<Readings>,
    notes: Mutex<Notes>,
}

/// What a page has done.
#[derive(Debug, Clone, Default)]
struct Notes {
    answers: BTreeMap<Probe, Digest>,
    /// Whether it did something that may come out differently though no input has changed.
    is_volatile: bool,
    /// Whether it may have changed a file or a folder since the build read that.
    has_written: bool,
}

impl Recorder {
    pub(crate) fn new(host: Machine, root: Arc<Path>, readings: Arc<Readings>) -> Self {
        Self { host, root, readings, notes: Mutex::default() }
    }

    /// The host of a page that depends on all that this one has noted.
    pub(crate) fn branch(&self) -> Self {
        let notes = Mutex::new(self.notes().clone());
        Self { notes, ..Self::new(self.host.clone(), self.root.clone(), self.readings.clone()) }
    }

    pub(crate) fn is_volatile(&self) -> bool {
        self.notes().is_volatile
    }

    /// There are none if the page must be rendered by every build.
    pub(crate) fn inputs(&self, options: Digest) -> Option<Inputs> {
        let Notes { answers, is_volatile, .. } = std::mem::take(&mut *self.notes());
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
        let joined = path.is_relative().then(|| self.host.working_directory().join(path));
        let path = joined.as_deref().unwrap_or(path).to_string_lossy();
        let below = self.root.to_str().and_then(|root| path.strip_prefix(root)?.strip_prefix('/'));
        below.map_or(&*path, |below| below.trim_start_matches('/')).to_owned()
    }

    fn volatile(&self) -> &Machine {
        self.notes().is_volatile = true;
        &self.host
    }

    fn writing(&self) -> &Machine {
        self.notes().has_written = true;
        self.volatile()
    }

    /// It stands for the content that this page saw last.
    fn cache_key(&self, path: &Path, manner: &str) -> Option<Digest> {
        let (probe, notes) = (Probe::Read(self.name(path)), self.notes());
        let content = notes.answers.get(&probe).filter(|_| !notes.has_written)?;
        Some(Digest::of((path.as_os_str(), manner, content)))
    }

    fn ask(&self, probe: Probe) {
        self.note(probe.clone(), probe.ask(&self.host, &self.root, &self.readings));
    }
}

impl Host for Recorder {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let (bytes, name) = (self.host.read(path, limit), self.name(path));
        let answer = probe::answer(&bytes, |it| Digest::of_bytes(it));
        if bytes.as_ref().is_ok_and(|it| it.len() < limit) {
            self.readings.note_content(&name, answer);
        }
        self.note(Probe::Read(name), answer);
        bytes
    }

    fn fingerprint(&self, path: &Path) -> Option<u64> {
        if self.notes().has_written {
            return None;
        }
        let name = self.name(path);
        let digest = self.readings.content(&name).or_else(|| {
            // Only a file with a size is sure to have an end.
            self.host.metadata(path).ok().filter(|it| it.size > 0)?;
            Probe::Read(name.clone()).ask(&self.host, &self.root, &self.readings);
            self.readings.content(&name)
        })?;
        self.note(Probe::Read(name), digest);
        Some(digest.0)
    }

    fn remember(&self, path: &Path, manner: &str, bytes: &dyn Fn() -> Vec<u8>) {
        if let Some(key) = self.cache_key(path, manner) {
            self.readings.cache.put(key, &bytes());
        }
    }

    fn recall(&self, path: &Path, manner: &str) -> Option<Vec<u8>> {
        self.readings.cache.get(self.cache_key(path, manner)?)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.host.decode(bytes, charset)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        let metadata = self.host.metadata(path);
        self.note(Probe::Stat(self.name(path)), probe::answer(&metadata, probe::of_metadata));
        metadata
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        if self.notes().has_written {
            return self.host.list(path);
        }
        let name = self.name(path);
        let listing = self.readings.listings.names(&self.host, &self.root.join(&name));
        self.note(Probe::List(name), probe::answer(&listing, |(_, digest)| *digest));
        listing.map(|(names, _)| names)
    }

    fn entries(&self, path: &Path, properties: bool) -> Result<Entries, HostError> {
        if self.notes().has_written {
            return self.host.entries(path, properties);
        }
        let name = self.name(path);
        let listing = self.readings.listings.of(&self.host, &self.root.join(&name), properties);
        let probe = if properties { Probe::Entries(name) } else { Probe::Names(name) };
        self.note(probe, probe::answer(&listing, |(_, digest)| *digest));
        listing.map(|(entries, _)| entries)
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        if mode.writes() {
            return self.writing().open(path, mode);
        }
        // Only a file with a size is sure to have an end; a device may have none.
        if self.host.metadata(path).is_ok_and(|it| it.size == 0) {
            return self.metadata(path).and_then(|_| self.host.open(path, mode));
        }
        self.ask(Probe::Read(self.name(path)));
        self.host.open(path, mode)
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), HostError> {
        self.writing().replace(path, bytes)
    }

    fn remove(&self, path: &Path) -> Result<(), HostError> {
        self.writing().remove(path)
    }

    fn rename(&self, from: &Path, to: &Path) -> Result<(), HostError> {
        self.writing().rename(from, to)
    }

    fn lock(&self, path: &Path, watch: &Watch) -> Result<Box<dyn Any>, HostError> {
        self.writing().lock(path, watch)
    }

    fn note_input(&self, file: Option<&Path>) {
        self.host.note_input(file);
        // A device or a pipe may have no end, and a name that is no text cannot be recorded.
        let is_plain =
            |it: &Path| it.to_str().is_some() && (it.is_file() || it.is_dir() || !it.exists());
        match file.map(std::path::absolute) {
            Some(Ok(file)) if is_plain(&file) => self.ask(Probe::Input(self.name(&file))),
            _ => self.notes().is_volatile = true,
        }
    }

    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        self.writing().make_folders(path, permissions)
    }

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        self.volatile().connect(watch)
    }

    fn connect_to_file(
        &self,
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Box<dyn Connection>, HostError> {
        self.volatile().connect_to_file(path, mode, watch)
    }

    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        self.writing().run(program, watch)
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
        self.ask(Probe::Zone);
        self.host.time_zone()
    }

    fn time_zone_file(&self) -> Option<Vec<u8>> {
        self.host.time_zone_file()
    }

    fn random(&self) -> u64 {
        self.volatile().random()
    }
}
