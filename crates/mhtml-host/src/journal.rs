//! A record of what pages have read and written.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Stamp;

/// The files and folders on which a render depends, missing ones too, for
/// [`Machine::journal`](crate::Machine::journal). Clones share them.
///
/// ```
/// use mhtml_eval::Host;
/// use mhtml_host::{Journal, Machine};
///
/// let (site, journal) = (tempfile::tempdir()?, Journal::default());
/// let host = Machine::new(site.path()).allow_read(".").journal(&journal);
/// assert!(host.read("menu.mhtml".as_ref(), 100).is_err());
/// assert!(journal.take().contains(&site.path().join("menu.mhtml")));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Journal(Arc<Mutex<Paths>>);

#[derive(Debug, Default)]
struct Paths {
    /// Each as it was just before its first reading, so that any later change shows.
    read: BTreeMap<PathBuf, Option<Stamp>>,
    written: BTreeSet<PathBuf>,
}

impl Journal {
    /// The absolute paths that were read or asked about since the last call.
    pub fn take(&self) -> BTreeSet<PathBuf> {
        self.take_stamped().into_keys().collect()
    }

    pub(crate) fn take_stamped(&self) -> BTreeMap<PathBuf, Option<Stamp>> {
        std::mem::take(&mut self.paths().read)
    }

    #[cfg(feature = "watch")]
    pub(crate) fn take_written(&self) -> BTreeSet<PathBuf> {
        std::mem::take(&mut self.paths().written)
    }

    pub(crate) fn note(&self, path: &Path) {
        self.paths().read.entry(path.to_owned()).or_insert_with(|| Stamp::at(path));
    }

    pub(crate) fn note_written(&self, path: &Path) {
        self.paths().written.insert(path.to_owned());
    }

    fn paths(&self) -> MutexGuard<'_, Paths> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
