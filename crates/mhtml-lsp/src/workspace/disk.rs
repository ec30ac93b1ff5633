//! Watches the folders that the editor does not watch for us.
//!
//! `mhtml_host::Watcher` says only that something has changed. Here the path is needed, so that a
//! save does not cost a look at every file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

pub(super) struct DiskWatcher {
    changes: Sender<PathBuf>,
    /// It is started when it is first needed.
    watcher: Option<RecommendedWatcher>,
    /// The folders that are watched with all that is below them.
    trees: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
}

impl DiskWatcher {
    /// It sends the path of each file or folder that is made, changed or removed.
    pub(super) fn new(changes: Sender<PathBuf>) -> Self {
        Self { changes, watcher: None, trees: HashSet::new(), folders: HashSet::new() }
    }

    pub(super) fn watch_tree(&mut self, root: &Path) -> notify::Result<()> {
        if self.is_in_tree(root) {
            return Ok(());
        }
        self.trees.insert(root.to_owned());
        self.watcher()?.watch(root, RecursiveMode::Recursive)
    }

    /// Watches files and folders, or else the places where they would appear. Gives those that were
    /// not watched until now.
    pub(super) fn watch<'p>(
        &mut self,
        paths: impl Iterator<Item = &'p Path>,
    ) -> notify::Result<Vec<&'p Path>> {
        let with_folders =
            paths.filter_map(|path| Some((path, path.ancestors().find(|it| it.is_dir())?)));
        let is_watched = |folder| self.is_in_tree(folder) || self.folders.contains(folder);
        let (paths, folders): (Vec<_>, HashSet<_>) =
            with_folders.filter(|it| !is_watched(it.1)).unzip();
        for folder in folders {
            self.folders.insert(folder.to_owned());
            self.watcher()?.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(paths)
    }

    /// Reports a change that may have come before its watch.
    pub(super) fn suspect(&self, path: &Path) {
        self.changes.send(path.to_owned()).ok();
    }

    fn is_in_tree(&self, path: &Path) -> bool {
        path.ancestors().any(|it| self.trees.contains(it))
    }

    fn watcher(&mut self) -> notify::Result<&mut RecommendedWatcher> {
        let none = match &mut self.watcher {
            Some(watcher) => return Ok(watcher),
            none => none,
        };
        let changes = self.changes.clone();
        let listen = move |event: notify::Result<Event>| {
            // After an error or an overflow anything may have changed.
            let paths = event.ok().filter(|it| !it.need_rescan()).map(|it| it.paths);
            for path in paths.unwrap_or_else(|| vec!["/".into()]) {
                // Nobody listens once the server has ended.
                changes.send(path).ok();
            }
        };
        // By default opening a file is an event too.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        Ok(none.insert(RecommendedWatcher::new(listen, config.with_follow_symlinks(false))?))
    }
}
