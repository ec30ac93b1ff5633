//! The host of a site's pages, which notes what they depend on.

use std::any::Any;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{
    Clock, Connection, Entries, Files, Host, HostError, Metadata, OpenMode, Process, Program,
    ProgramOutput, ScratchDatabase, Stream, Watch,
};
use mhtml_host::Machine;

use super::dependency::{Dependency, Found};
use super::disk::{Answer, Disk};
use super::set::Dependencies;
use crate::digest::Digest;

/// What the result of a render is for, and so what it may do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Permission {
    /// It answers one request. Nothing is noted, so all requests can share the host.
    Untracked,
    /// It may do all that the site is granted.
    Full,
    /// Nobody has asked for it, so it may change nothing: it has no database and no programs.
    ReadOnly,
    /// It is the program's own, and reads the files that the user has named, wherever they lie.
    Setup,
}

pub(crate) struct Tracker {
    disk: Arc<Disk>,
    host: Machine,
    permission: Permission,
    notes: Mutex<Notes>,
}

/// What a render has done.
#[derive(Debug, Default)]
pub struct Notes {
    /// What it has read.
    pub dependencies: Dependencies,
    /// Whether it may come out differently though none of that changes.
    pub is_volatile: bool,
    /// Whether files may have changed during it, or would have if it had been allowed.
    pub(crate) has_changed_files: bool,
    /// The file that was last read for its digest, which is mostly the next to be read.
    last_read: Option<(Dependency, Vec<u8>)>,
}

impl Notes {
    pub(crate) fn merge(&mut self, other: &Self) {
        self.dependencies.merge(&other.dependencies);
        self.is_volatile |= other.is_volatile;
    }
}

/// Refuses everything.
struct Refusing;

impl Host for Refusing {}

impl Tracker {
    pub(crate) fn new(disk: &Arc<Disk>, permission: Permission) -> Arc<Self> {
        let mut host = disk.host.clone();
        if permission == Permission::Setup {
            host = host.working_in(Machine::new(".").working_directory()).allow_read("/");
        }
        Arc::new(Self { disk: disk.clone(), host, permission, notes: Mutex::default() })
    }

    pub(crate) fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn take_notes(&self) -> Notes {
        std::mem::take(&mut self.notes())
    }

    /// Notes a question about `path`, and gives the answer if that can stand for the disk's own.
    fn ask(&self, question: fn(String) -> Dependency, path: &Path) -> Option<Arc<Answer>> {
        match self.permission {
            Permission::Untracked => self.disk.watch(path),
            Permission::Setup => self.note_input(Some(path)),
            _ => {
                let dependency = question(self.disk.name(path));
                let mut content = None;
                let answer = self.disk.answer(&dependency, &mut content);
                if let Some(content) = content {
                    self.notes().last_read = Some((dependency.clone(), content));
                }
                return self.note(dependency, answer.digest).then_some(answer);
            }
        }
        None
    }

    fn note(&self, dependency: Dependency, answer: Digest) -> bool {
        let mut notes = self.notes();
        notes.has_changed_files |= !notes.dependencies.add(dependency, answer);
        !notes.has_changed_files
    }

    fn varying(&self) -> &Machine {
        if self.permission != Permission::Untracked {
            self.notes().is_volatile = true;
        }
        &self.host
    }

    /// The host for what has an effect outside the render, which may be that it `changes_files`.
    fn acting(&self, changes_files: bool) -> &dyn Host {
        if changes_files && self.permission != Permission::Untracked {
            let mut notes = self.notes();
            (notes.has_changed_files, notes.last_read) = (true, None);
        }
        let host = self.varying();
        if self.permission == Permission::ReadOnly { &Refusing } else { host }
    }

    /// A page that was made again for what it writes would never stop.
    fn writing(&self, path: &Path) -> &dyn Files {
        if self.disk.watches_all {
            self.disk.watcher.ignore(&self.disk.path(path));
        }
        self.acting(true).files()
    }

    /// It stands for the content that this render has seen.
    fn cache_key(&self, path: &Path, manner: &str) -> Option<Digest> {
        Some(Digest::of((path.as_os_str(), manner, self.fingerprint(path)?)))
    }
}

impl Host for Tracker {
    fn files(&self) -> &dyn Files {
        self
    }

    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        self.acting(false).connect(watch)
    }

    fn scratch_database(&self) -> Option<Box<dyn ScratchDatabase>> {
        self.host.scratch_database()
    }

    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        self.acting(true).run(program, watch)
    }

    fn process(&self) -> &dyn Process {
        self.acting(false).process()
    }

    fn clock(&self) -> &dyn Clock {
        self
    }
}

impl Files for Tracker {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        if matches!(self.permission, Permission::Untracked | Permission::Setup) {
            self.ask(Dependency::Read, path);
            return self.host.read(path, limit);
        }
        self.disk.watch(path);
        let dependency = Dependency::Read(self.disk.name(path));
        let last = self.notes().last_read.take().filter(|it| it.0 == dependency);
        let read = last.map_or_else(|| self.host.read(path, limit), |(_, bytes)| Ok(bytes));
        match read.as_ref().ok().filter(|bytes| bytes.len() < limit) {
            Some(bytes) => _ = self.note(dependency, Digest::of_bytes(bytes)),
            None => _ = self.ask(Dependency::Read, path),
        }
        read
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.host.decode(bytes, charset)
    }

    fn fingerprint(&self, path: &Path) -> Option<u64> {
        let file = || self.disk.answer(&Dependency::Read(self.disk.name(path)), &mut None);
        let is_tracked = self.permission != Permission::Untracked;
        let answer = if is_tracked { self.ask(Dependency::Read, path)? } else { file() };
        matches!(answer.found, Found::Content).then_some(answer.digest.0)
    }

    fn remember(&self, path: &Path, manner: &str, bytes: &dyn Fn() -> Vec<u8>) {
        let key = |cache| Some((cache, self.cache_key(path, manner)?));
        self.disk.parse_cache.iter().filter_map(key).for_each(|(it, key)| it.put(key, &bytes()));
    }

    fn recall(&self, path: &Path, manner: &str) -> Option<Vec<u8>> {
        self.disk.parse_cache.as_ref()?.get(self.cache_key(path, manner)?)
    }

    fn note_input(&self, file: Option<&Path>) {
        // A device or a pipe may have no end, and a name that is no text cannot be recorded.
        let is_plain =
            |it: &Path| it.to_str().is_some() && (it.is_file() || it.is_dir() || !it.exists());
        match file.and_then(|it| std::path::absolute(it).ok()).filter(|it| is_plain(it)) {
            Some(file) if self.permission == Permission::Untracked => self.disk.watch(&file),
            Some(file) => {
                let input = Dependency::Input(self.disk.name(&file));
                self.note(input.clone(), self.disk.digest(&input));
            }
            None => _ = self.varying(),
        }
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.ask(Dependency::Stat, path);
        self.host.metadata(path)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        match self.ask(Dependency::List, path).as_deref().map(|it| &it.found) {
            Some(Found::Names(names)) => Ok(names.to_vec()),
            _ => self.host.list(path),
        }
    }

    fn entries(&self, path: &Path, properties: bool) -> Result<Entries, HostError> {
        let question = if properties { Dependency::Entries } else { Dependency::Names };
        match self.ask(question, path).as_deref().map(|it| &it.found) {
            Some(Found::Entries(entries)) => Ok(entries.clone()),
            _ => self.host.entries(path, properties),
        }
    }

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        if mode.writes() {
            return self.writing(path).open(path, mode);
        }
        let (answer, stream) = (self.ask(Dependency::Read, path), self.host.open(path, mode)?);
        if !answer.is_some_and(|it| matches!(it.found, Found::Content)) {
            self.varying();
        }
        Ok(stream)
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), HostError> {
        self.writing(path).replace(path, bytes)
    }

    fn remove(&self, path: &Path) -> Result<(), HostError> {
        self.writing(path).remove(path)
    }

    fn rename(&self, from: &Path, to: &Path) -> Result<(), HostError> {
        self.writing(from);
        self.writing(to).rename(from, to)
    }

    fn lock(&self, path: &Path, watch: &Watch) -> Result<Box<dyn Any>, HostError> {
        self.acting(true).files().lock(path, watch)
    }

    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        self.acting(true).files().make_folders(path, permissions)
    }

    fn connect_to_file(
        &self,
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Box<dyn Connection>, HostError> {
        self.acting(false).files().connect_to_file(path, mode, watch)
    }
}

impl Clock for Tracker {
    fn now(&self) -> SystemTime {
        self.varying().now()
    }

    fn time_zone(&self) -> Option<String> {
        self.ask(|_| Dependency::Zone, "".as_ref());
        self.host.time_zone()
    }

    fn time_zone_file(&self) -> Option<Vec<u8>> {
        self.host.time_zone_file()
    }

    fn random(&self) -> u64 {
        self.varying().random()
    }
}
