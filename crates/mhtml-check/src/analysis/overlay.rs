//! The files of a host with unsaved texts laid over them, and a note of which are asked for.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use foldhash::HashMap;
use mhtml_eval::{Files, Host, HostError, MemoryHost, Metadata, ScratchDatabase};

use crate::sources::locked;

pub(crate) struct Overlay {
    host: Arc<dyn Host>,
    /// It keeps these fingerprints apart from those of another overlay.
    hasher: RandomState,
    state: Mutex<OverlayState>,
}

#[derive(Default)]
pub(crate) struct OverlayState {
    pub(crate) unsaved: HashMap<PathBuf, String>,
    /// How often each file has been said to change.
    pub(crate) changes: HashMap<PathBuf, u64>,
    pub(crate) asked: BTreeSet<PathBuf>,
}

impl Overlay {
    pub(crate) fn new(host: Option<Arc<dyn Host>>) -> Self {
        let host = host.unwrap_or_else(|| Arc::new(MemoryHost::default()));
        Self { host, hasher: RandomState::new(), state: Mutex::default() }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, OverlayState> {
        locked(&self.state)
    }

    fn ask(&self, path: &Path) -> MutexGuard<'_, OverlayState> {
        let mut state = self.state();
        if !state.asked.contains(path) {
            state.asked.insert(path.into());
        }
        state
    }
}

impl Host for Overlay {
    fn files(&self) -> &dyn Files {
        self
    }

    fn scratch_database(&self) -> Option<Box<dyn ScratchDatabase>> {
        self.host.scratch_database()
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let unsaved = self.ask(path).unsaved.get(path).map(|it| it.clone().into_bytes());
        unsaved.map_or_else(|| self.host.files().read(path, limit), Ok)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        self.host.files().decode(bytes, charset)
    }

    fn fingerprint(&self, path: &Path) -> Option<u64> {
        let changes = self.ask(path).changes.get(path).copied();
        let own = || self.hasher.hash_one(changes);
        Some(self.host.files().fingerprint(path).filter(|_| changes.is_none()).unwrap_or_else(own))
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        let length = self.ask(path).unsaved.get(path).map(String::len);
        length.map_or_else(|| self.host.files().metadata(path), |it| Ok(Metadata::file(it as u64)))
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        drop(self.ask(path));
        self.host.files().list(path)
    }
}
