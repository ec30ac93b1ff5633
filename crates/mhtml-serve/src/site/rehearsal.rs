//! The host of a page that is run ahead of the requests for it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{Host, HostError, Metadata, OpenMode, Stream};
use mhtml_host::{Machine, Stamp};

/// It notes what is read. It refuses all that would change anything, as a host does by default.
pub(super) struct Rehearsal {
    host: Machine,
    /// Each as it was just before its first reading, so that any later change shows.
    stamps: Mutex<HashMap<PathBuf, Option<Stamp>>>,
    may_vary: AtomicBool,
}

impl Rehearsal {
    pub(super) fn new(host: Machine) -> Self {
        Self { host, stamps: Mutex::default(), may_vary: AtomicBool::new(false) }
    }

    /// Whether the page has used something that differs from one run to the next.
    pub(super) fn may_vary(&self) -> bool {
        self.may_vary.load(Relaxed)
    }

    pub(super) fn take_stamps(&self) -> HashMap<PathBuf, Option<Stamp>> {
        std::mem::take(&mut self.stamps.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn reading(&self, path: &Path) -> &Machine {
        let mut stamps = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
        stamps
            .entry(self.host.working_directory().join(path))
            .or_insert_with_key(|it| Stamp::at(it));
        &self.host
    }

    fn varying(&self) -> &Machine {
        self.may_vary.store(true, Relaxed);
        &self.host
    }
}

impl Host for Rehearsal {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        self.reading(path).read(path, limit)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.host.decode(bytes, charset)
    }

    fn fingerprint(&self, path: &Path) -> Option<u64> {
        self.reading(path).fingerprint(path)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.reading(path).metadata(path)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        self.reading(path).list(path)
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        if mode.writes() {
            return Err(HostError::Refused("a page that is run ahead may not write".into()));
        }
        // What has no size may be a device, whose stamp says nothing.
        let has_size = !self.host.metadata(path).is_ok_and(|it| it.size == 0);
        if has_size { self.reading(path) } else { self.varying() }.open(path, mode)
    }

    fn note_input(&self, file: Option<&Path>) {
        match file.map(std::path::absolute) {
            Some(Ok(path)) => self.reading(&path),
            _ => self.varying(),
        }
        .note_input(file);
    }

    fn user_name(&self, id: u32) -> Option<String> {
        self.host.user_name(id)
    }

    fn process_id(&self) -> u32 {
        self.host.process_id()
    }

    fn now(&self) -> SystemTime {
        self.varying().now()
    }

    fn time_zone(&self) -> Option<String> {
        self.host.time_zone()
    }

    fn time_zone_file(&self) -> Option<Vec<u8>> {
        self.host.time_zone_file()
    }

    fn random(&self) -> u64 {
        self.varying().random()
    }
}
