//! Waits for an author to change something.
//!
//! The system reports what happens below the root. Its watches follow a file and not its name, so
//! they are lost when an editor or a deployment replaces one. The few other inputs, and the root
//! itself, are therefore looked at by name.

use std::collections::{BTreeSet, HashMap};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fs, io};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::database::marked;
use crate::grant::resolve;
use crate::{FileId, Journal, Stamp};

/// How often files are looked at by name.
const INTERVAL: Duration = Duration::from_millis(200);

/// Saving a file can take several steps. They are over when nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(40);

/// Changes that never cease are reported after this long.
const LONGEST_SAVE: Duration = Duration::from_secs(1);

/// Notices changes below a folder, and to whatever else its pages read.
///
/// It passes over what pages write, databases, the process's own log, and the files of editors and
/// version control that no page reads.
///
/// ```
/// use mhtml_host::{Journal, Watcher};
///
/// let site = tempfile::tempdir()?;
/// let mut watcher = Watcher::new(site.path(), &Journal::default())?;
/// std::fs::write(site.path().join("index.mhtml"), "Hello")?;
/// while !watcher.poll() {}
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Watcher {
    backend: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    root: PathBuf,
    /// The device and inode of the folder that is being watched.
    watched: Option<(u64, u64)>,
    /// Whether there may be a folder that the system does not watch yet.
    may_have_gaps: bool,
    journal: Journal,
    by_name: HashMap<PathBuf, Option<Stamp>>,
    ignored: BTreeSet<PathBuf>,
}

impl Watcher {
    /// Starts to watch `root`. `journal` is that of the pages' [host](crate::Machine::journal), and
    /// nobody else may take from it. This fails if the system cannot watch the folder.
    pub fn new(root: &Path, journal: &Journal) -> io::Result<Self> {
        // By default opening a file is an event too, and links are followed out of the root.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let (sender, events) = mpsc::channel();
        let backend = RecommendedWatcher::new(sender, config.with_follow_symlinks(false));
        let mut watcher = Self {
            backend: backend.map_err(io::Error::other)?,
            events,
            root: root.canonicalize()?,
            watched: None,
            may_have_gaps: false,
            journal: journal.clone(),
            by_name: HashMap::new(),
            ignored: BTreeSet::new(),
        };
        watcher.watch_root().map_err(io::Error::other)?;
        Ok(watcher)
    }

    /// Also watches a file that pages get by another way than their host.
    pub fn add(&mut self, path: &Path) {
        self.by_name.insert(path.to_owned(), Stamp::at(path));
    }

    /// Passes over a file, or a folder with all that is in it.
    pub fn ignore(&mut self, path: &Path) {
        self.ignored.extend(std::path::absolute(path).and_then(|path| resolve(&path)));
    }

    /// Waits a moment, and says whether anything has changed since the last call.
    pub fn poll(&mut self) -> bool {
        let has_changed = self.next_change(INTERVAL) | self.look_by_name();
        let start = Instant::now();
        while has_changed && start.elapsed() < LONGEST_SAVE && self.next_change(QUIET) {}
        if self.may_have_gaps || self.watched != identity(&self.root) {
            // If the root is gone, its return is the next change.
            let _ = self.watch_root();
            return true;
        }
        has_changed
    }

    fn watch_root(&mut self) -> notify::Result<()> {
        // A watch that survives would go on reporting the old folder.
        let _ = self.backend.unwatch(&self.root);
        (self.watched, self.may_have_gaps) = (identity(&self.root), false);
        self.backend.watch(&self.root, RecursiveMode::Recursive)
    }

    /// Waits at most `patience` for an event that matters.
    fn next_change(&mut self, patience: Duration) -> bool {
        let start = Instant::now();
        while let Some(left) = patience.checked_sub(start.elapsed()) {
            match self.events.recv_timeout(left) {
                Ok(Ok(event)) if !self.matters(&event) => {}
                // After an error anything may have changed.
                Ok(_) => return true,
                Err(_) => break,
            }
        }
        false
    }

    fn matters(&mut self, event: &Event) -> bool {
        self.note_written();
        // A rename has both its paths in one event, and an overflow has none.
        let paths = Vec::from_iter(event.paths.iter().filter(|path| self.is_content(path)));
        // A new folder is reported before it is watched.
        let is_folder = |path: &&PathBuf| **path == self.root || path.is_dir();
        self.may_have_gaps |= event.need_rescan() || paths.iter().any(is_folder);
        event.need_rescan() || !paths.is_empty()
    }

    fn look_by_name(&mut self) -> bool {
        self.note_written();
        let mut has_changed = false;
        for (path, stamp) in self.journal.take_stamped() {
            let is_reported = || resolve(&path).is_ok_and(|real| self.is_in_site(&real));
            if !self.by_name.contains_key(&path) && !is_reported() {
                self.by_name.insert(path, stamp);
            }
        }
        let mut by_name = std::mem::take(&mut self.by_name);
        for (path, stamp) in &mut by_name {
            let is_same = std::mem::replace(stamp, Stamp::at(path)) == *stamp;
            has_changed |= !is_same && !resolve(path).is_ok_and(|real| self.is_ignored(&real));
        }
        self.by_name = by_name;
        has_changed
    }

    /// A page that was redone for what it writes would never stop.
    fn note_written(&mut self) {
        self.journal.take_written().iter().for_each(|path| self.ignore(path));
    }

    fn is_content(&self, path: &Path) -> bool {
        self.is_in_site(path) && !self.is_ignored(path)
    }

    fn is_in_site(&self, path: &Path) -> bool {
        path.strip_prefix(&self.root).is_ok_and(|within| !is_scratch(within))
    }

    fn is_ignored(&self, path: &Path) -> bool {
        path.ancestors().any(|it| self.ignored.contains(it))
            || is_log(path)
            || marked::is_database(path)
    }
}

fn identity(folder: &Path) -> Option<(u64, u64)> {
    fs::metadata(folder).ok().map(|found| (found.dev(), found.ino()))
}

/// Whether it belongs to an editor or to version control.
fn is_scratch(path: &Path) -> bool {
    let mut names = path.iter().filter(|name| *name != ".well-known");
    names.any(|name| matches!(name.as_encoded_bytes(), [b'.' | b'#', ..] | [.., b'~']))
}

/// Whether this process's own output goes there.
fn is_log(path: &Path) -> bool {
    let logs = || ["/dev/stdout", "/dev/stderr"].map(FileId::at);
    FileId::at(path).is_some_and(|file| logs().contains(&Some(file)))
}
