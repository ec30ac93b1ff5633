//! What the pages of one build know of the files that they read.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use mhtml_eval::{Host, HostError};

use crate::cache::Cache;
use crate::digest::Digest;
use crate::listings::Listings;
use crate::probe;

#[derive(Debug)]
pub(crate) struct Readings {
    pub(crate) listings: Listings,
    pub(crate) cache: Cache,
    /// The digest of each file as it was last read, by the name that a probe has for it.
    contents: Mutex<HashMap<String, Digest>>,
    /// The names in each folder that has been listed, and their digest.
    names: Mutex<HashMap<PathBuf, (Vec<String>, Digest)>>,
}

impl Readings {
    pub(crate) fn new(cache: Cache) -> Self {
        Self {
            listings: Listings::default(),
            cache,
            contents: Mutex::default(),
            names: Mutex::default(),
        }
    }

    /// What [`Host::list`] gives for the absolute `path`, in order, and the digest of that.
    pub(crate) fn names(
        &self,
        host: &dyn Host,
        path: &Path,
    ) -> Result<(Vec<String>, Digest), HostError> {
        let kept = || self.names.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(listing) = kept().get(path) {
            return Ok(listing.clone());
        }
        let mut names = host.list(path)?;
        names.sort_unstable();
        let digest = probe::of_names(&names);
        Ok(kept().entry(path.to_owned()).or_insert((names, digest)).clone())
    }

    pub(crate) fn content(&self, name: &str) -> Option<Digest> {
        self.contents().get(name).copied()
    }

    pub(crate) fn note_content(&self, name: &str, digest: Digest) {
        self.contents().insert(name.into(), digest);
    }

    fn contents(&self) -> MutexGuard<'_, HashMap<String, Digest>> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
