//! The folders that pages list. Each is read once in a build, however many pages list it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use mhtml_eval::{Entries, Host, HostError};

use crate::digest::Digest;
use crate::probe;

#[derive(Debug, Default)]
pub(crate) struct Listings(Mutex<HashMap<(PathBuf, bool), (Entries, Digest)>>);

impl Listings {
    /// What [`Host::entries`] gives for the absolute `path`, and the digest of as much of that as
    /// was asked for.
    pub(crate) fn of(
        &self,
        host: &dyn Host,
        path: &Path,
        properties: bool,
    ) -> Result<(Entries, Digest), HostError> {
        let key = (path.to_owned(), properties);
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(listing) = kept().get(&key) {
            return Ok(listing.clone());
        }
        let entries = host.entries(path, properties)?;
        let digest = Digest::of(Vec::from_iter(entries.iter().map(|(name, metadata)| {
            (name, metadata.is_folder, properties.then(|| probe::of_metadata(metadata)))
        })));
        // If two threads made it, all the pages get the first.
        Ok(kept().entry(key).or_insert((entries, digest)).clone())
    }
}
