//! What the pages of one build know of the files that they read.

use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use crate::cache::Cache;
use crate::digest::Digest;
use crate::listings::Listings;

#[derive(Debug)]
pub(crate) struct Readings {
    pub(crate) listings: Listings,
    pub(crate) cache: Cache,
    /// The digest of each file as it was last read, by the name that a probe has for it.
    contents: Mutex<HashMap<String, Digest>>,
}

impl Readings {
    pub(crate) fn new(cache: Cache) -> Self {
        Self { listings: Listings::default(), cache, contents: Mutex::default() }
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
