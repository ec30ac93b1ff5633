//! Learns from the system that files have changed.
//!
//! A watch follows a folder and not its name, so it is lost when an editor or a deployment replaces
//! one. Therefore every folder above a file is watched too, and after a change all watches start anew.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::FileId;
use crate::database::marked;
use crate::grant::resolve;

/// Saving a file can take several steps. They are over when nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(40);

/// Changes that never cease are reported after this long.
const LONGEST_SAVE: Duration = Duration::from_secs(1);

/// Notices changes to the files that it is given, and to what is in the folders that it is given.
/// After a change they must be given again, as they are when they are read again.
///
/// It passes over databases, the process's own log, and the files of editors and version control
/// that it was not given by name.
///
/// ```
/// let (site, watcher) = (tempfile::tempdir()?, mhtml_host::Watcher::default());
/// watcher.add(site.path())?;
/// std::fs::write(site.path().join("index.mhtml"), "Hello")?;
/// assert!(watcher.wait(std::time::Duration::from_secs(60)));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Watcher {
    /// It has a lock of its own, since adding a watch waits for the thread that reports events.
    backend: Mutex<Backend>,
    shared: Arc<(Mutex<WatchState>, Condvar)>,
}

#[derive(Debug, Default)]
struct Backend {
    watcher: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    /// How many edits there had been when it started.
    edits: u64,
}

#[derive(Debug, Default)]
struct WatchState {
    paths: HashSet<PathBuf>,
    above: HashSet<PathBuf>,
    ignored: HashSet<PathBuf>,
    version: u64,
    /// How many of the changes were not ignored, and how many of those [`Watcher::wait`] has reported.
    edits: u64,
    reported: u64,
}

impl Watcher {
    /// Watches the absolute `path`, which need not exist. Call this before reading what is there.
    /// It fails if the system has no more watches.
    pub fn add(&self, path: &Path) -> std::io::Result<()> {
        let mut backend = self.backend.lock().unwrap_or_else(PoisonError::into_inner);
        let mut changes = self.changes();
        if backend.edits != changes.edits {
            *backend = Backend { edits: changes.edits, ..Backend::default() };
            (changes.paths, changes.above) = Default::default();
        } else if changes.paths.contains(path) {
            return Ok(());
        }
        let paths = [path.to_owned(), resolve(path)?];
        changes.above.extend(paths.iter().flat_map(|it| it.ancestors().skip(1)).map(Into::into));
        changes.paths.extend(paths.clone());
        drop(changes);
        // The real path comes first, since the system reports a folder under one name only.
        let mut folders = paths.iter().rev().flat_map(|it| it.ancestors());
        folders.try_for_each(|it| self.watch(&mut backend, it)).map_err(|error| {
            self.changes().paths.remove(path);
            std::io::Error::other(error)
        })
    }

    /// Keeps changes to a file, or to all that is in a folder, from ending a [wait](Self::wait).
    pub fn ignore(&self, path: &Path) {
        self.changes().ignored.extend(resolve(path));
    }

    /// How many changes there have been, with those that are ignored.
    pub fn version(&self) -> u64 {
        self.changes().version
    }

    /// Waits at most `patience` for a change since the last call, and then for it to be complete.
    /// Says whether there was one.
    pub fn wait(&self, patience: Duration) -> bool {
        let next = |patience| {
            let is_quiet = |it: &mut WatchState| it.reported == it.edits;
            let waited = self.shared.1.wait_timeout_while(self.changes(), patience, is_quiet);
            let changes = &mut *waited.unwrap_or_else(PoisonError::into_inner).0;
            std::mem::replace(&mut changes.reported, changes.edits) != changes.edits
        };
        let (has_changed, start) = (next(patience), Instant::now());
        while has_changed && start.elapsed() < LONGEST_SAVE && next(QUIET) {}
        has_changed
    }

    fn changes(&self) -> MutexGuard<'_, WatchState> {
        self.shared.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, backend: &mut Backend, folder: &Path) -> notify::Result<()> {
        // Far above a site there may be folders that its server is not allowed to read.
        if backend.folders.contains(folder)
            || folder.read_dir().is_err()
            || resolve(folder)? != folder
        {
            return Ok(());
        }
        let watcher = match &mut backend.watcher {
            Some(watcher) => watcher,
            none => {
                let shared = self.shared.clone();
                let listen = move |event| {
                    shared.0.lock().unwrap_or_else(PoisonError::into_inner).note(event);
                    shared.1.notify_all();
                };
                // By default opening a file is an event too.
                let config = Config::default().with_event_kinds(EventKindMask::CORE);
                none.insert(RecommendedWatcher::new(listen, config)?)
            }
        };
        watcher.watch(folder, RecursiveMode::NonRecursive)?;
        backend.folders.insert(folder.to_owned());
        Ok(())
    }
}

impl WatchState {
    fn note(&mut self, event: notify::Result<Event>) {
        // After an error or an overflow anything may have changed.
        let Some(event) = event.ok().filter(|it| !it.need_rescan()) else {
            (self.version, self.edits) = (self.version + 1, self.edits + 1);
            return;
        };
        for path in &event.paths {
            if self.matters(path) {
                self.version += 1;
                self.edits += u64::from(!path.ancestors().any(|it| self.ignored.contains(it)));
            }
        }
    }

    fn matters(&self, path: &Path) -> bool {
        let is_listed =
            || path.parent().is_some_and(|it| self.paths.contains(it)) && !is_scratch(path);
        (self.paths.contains(path) || self.above.contains(path) || is_listed())
            && !is_log(path)
            && !marked::is_database(path)
    }
}

/// Whether it belongs to an editor or to version control.
fn is_scratch(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name != ".well-known" && matches!(name.as_encoded_bytes(), [b'.' | b'#', ..] | [.., b'~'])
}

/// Whether this process's own output goes there.
fn is_log(path: &Path) -> bool {
    let logs = || ["/dev/stdout", "/dev/stderr"].map(FileId::at);
    FileId::at(path).is_some_and(|file| logs().contains(&Some(file)))
}
