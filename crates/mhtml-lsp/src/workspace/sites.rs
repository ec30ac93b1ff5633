//! The sites that are being edited, each with its analysis.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use mhtml_check::{Analysis, Checker, Finding};

use super::disk::DiskWatcher;
use super::site::{OpenSite, SiteRoot};

/// Makes the checker for the site at a root.
pub(crate) type MakeChecker<'a> = &'a dyn Fn(&Path) -> mhtml_eval::Result<Checker>;

/// What the user should be told.
pub(crate) enum SiteNotice {
    /// A site's first analysis has begun.
    Opened {
        pages: usize,
    },
    Failed(String),
}

pub(crate) struct OpenSites<'a> {
    checker: MakeChecker<'a>,
    by_root: BTreeMap<PathBuf, OpenSite>,
    watcher: DiskWatcher,
    /// The files of the sites that have been closed.
    dropped: Vec<PathBuf>,
    notices: Vec<SiteNotice>,
}

impl<'a> OpenSites<'a> {
    pub(super) fn new(checker: MakeChecker<'a>, watcher: DiskWatcher) -> Self {
        Self { checker, by_root: BTreeMap::new(), watcher, dropped: vec![], notices: vec![] }
    }

    /// Opens the site at `root`, unless it is open. If the editor watches it, we need not.
    pub(super) fn open(&mut self, root: SiteRoot, is_watched_by_editor: bool) {
        let path = root.path.clone();
        if self.by_root.contains_key(&path) {
            return;
        }
        if root.is_whole && !is_watched_by_editor {
            let watched = self.watcher.watch_tree(&path);
            self.notices.extend(watched.err().map(|cause| cannot("watch", &path, cause)));
        }
        let checker = (self.checker)(&path).map_err(std::io::Error::other);
        match checker.and_then(|it| OpenSite::new(root, it)) {
            Ok(site) => {
                let pages = site.analysis.pages().count();
                self.notices.extend((pages > 0).then_some(SiteNotice::Opened { pages }));
                self.by_root.insert(path, site);
            }
            Err(cause) => self.notices.push(cannot("check", &path, cause)),
        }
    }

    /// Closes the sites that `is_outdated` picks. Says whether there were any.
    pub(super) fn close(&mut self, is_outdated: impl Fn(&OpenSite) -> bool) -> bool {
        let closed = Vec::from_iter(self.by_root.extract_if(.., |_, site| is_outdated(site)));
        for (_, OpenSite { analysis, .. }) in &closed {
            self.dropped.extend(analysis.pages().chain(analysis.dependencies()).map(PathBuf::from));
        }
        !closed.is_empty()
    }

    /// Gives a file its unsaved text, or with `None` the one on disk, in each site that has it.
    pub(super) fn update(&mut self, path: &Path, text: Option<&str>) {
        let own = self.root_of(path);
        for (root, site) in &mut self.by_root {
            if own == Some(root) || site.reads(path) {
                site.analysis.update(path, text.map(String::from));
            }
        }
    }

    /// Reads the file or folder at `path` again, but for the files that are open.
    pub(super) fn reload(&mut self, path: &Path, is_open: impl Fn(&Path) -> bool) {
        for site in self.by_root.values_mut() {
            for file in site.affected_by(path).iter().filter(|it| !is_open(it)) {
                site.analysis.update(file, None);
            }
        }
    }

    /// The analysis of the innermost site that `path` is in.
    pub(crate) fn analysis(&mut self, path: &Path) -> Option<&mut Analysis> {
        self.by_root.get_mut(self.root_of(path)?).map(|site| &mut site.analysis)
    }

    pub(crate) fn analyses(&mut self) -> impl Iterator<Item = &mut Analysis> {
        self.by_root.values_mut().map(|site| &mut site.analysis)
    }

    /// A file's findings in its own site. One that has no site gets those of any that reads it.
    pub(crate) fn findings(&self, path: &Path) -> Vec<Finding> {
        match path.ancestors().find_map(|it| self.by_root.get(it)) {
            Some(site) => site.analysis.findings(path),
            None => self.by_root.values().flat_map(|it| it.analysis.findings(path)).collect(),
        }
    }

    /// Checks one stale page. False if there was none.
    pub(crate) fn advance(&mut self) -> bool {
        let has_advanced = self.analyses().any(Analysis::advance);
        if !has_advanced {
            self.watch_dependencies();
        }
        has_advanced
    }

    /// The files whose findings may have changed since this was last called.
    pub(crate) fn take_changed(&mut self) -> BTreeSet<PathBuf> {
        let dropped = std::mem::take(&mut self.dropped);
        self.analyses().flat_map(Analysis::take_changed).chain(dropped).collect()
    }

    pub(crate) fn take_notices(&mut self) -> Vec<SiteNotice> {
        std::mem::take(&mut self.notices)
    }

    /// A whole site is gone through only once, so that an edit does not cost more in a large one.
    /// What it reads outside its folder is named on the command line, and so does not change.
    fn watch_dependencies(&mut self) {
        for (root, site) in self.by_root.iter_mut().filter(|(_, site)| !site.is_watched) {
            site.is_watched = site.root.is_whole;
            let unwatched = |it: &&Path| !(site.root.is_whole && it.starts_with(root));
            match self.watcher.watch(site.analysis.dependencies().filter(unwatched)) {
                Ok(_) if site.root.is_whole => {}
                Ok(paths) => paths.into_iter().for_each(|it| self.watcher.suspect(it)),
                Err(cause) => self.notices.push(cannot("watch the files of", root, cause)),
            }
        }
    }

    fn root_of<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.ancestors().find(|it| self.by_root.contains_key(*it))
    }
}

fn cannot(action: &str, path: &Path, cause: impl Display) -> SiteNotice {
    SiteNotice::Failed(format!("cannot {action} {}: {cause}", path.display()))
}
