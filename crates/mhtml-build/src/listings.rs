//! The folders that pages list. Each is read once in a build, however many pages list it.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use mhtml_eval::{Entries, Host, HostError};

use crate::digest::Digest;
use crate::probe;

type Kept<K, V> = Mutex<HashMap<K, (V, Digest)>>;

#[derive(Debug, Default)]
pub(crate) struct Listings {
    entries: Kept<(PathBuf, bool), Entries>,
    names: Kept<PathBuf, Vec<String>>,
}

impl Listings {
    /// What [`Host::entries`] gives for the absolute `path`, and the digest of as much of that as
    /// was asked for.
    pub(crate) fn of(
        &self,
        host: &dyn Host,
        path: &Path,
        properties: bool,
    ) -> Result<(Entries, Digest), HostError> {
        once(&self.entries, (path.to_owned(), properties), || {
            let entries = host.entries(path, properties)?;
            let digest = Digest::of(Vec::from_iter(entries.iter().map(|(name, metadata)| {
                (name, metadata.is_folder, properties.then(|| probe::of_metadata(metadata)))
            })));
            Ok((entries, digest))
        })
    }

    /// What [`Host::list`] gives for the absolute `path`, in order, and the digest of that.
    pub(crate) fn names(
        &self,
        host: &dyn Host,
        path: &Path,
    ) -> Result<(Vec<String>, Digest), HostError> {
        once(&self.names, path.to_owned(), || {
            let mut names = host.list(path)?;
            names.sort_unstable();
            let digest = probe::of_names(&names);
            Ok((names, digest))
        })
    }
}

/// The listing that is kept under `key`, or else the one that `read` gives, which is then kept.
fn once<K: Eq + Hash, V: Clone>(
    kept: &Kept<K, V>,
    key: K,
    read: impl FnOnce() -> Result<(V, Digest), HostError>,
) -> Result<(V, Digest), HostError> {
    let kept = || kept.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(listing) = kept().get(&key) {
        return Ok(listing.clone());
    }
    let listing = read()?;
    // If two threads made it, all the pages get the first.
    Ok(kept().entry(key).or_insert(listing).clone())
}
