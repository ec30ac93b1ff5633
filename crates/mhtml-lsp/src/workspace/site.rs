//! Which files make up a site.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use mhtml_check::{Analysis, Checker};
use mhtml_host::{SITE_CONFIG, pages_below};

/// The folder of a site.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct SiteRoot {
    pub(super) path: PathBuf,
    /// Whether all the pages below it are checked. Otherwise only the open ones are.
    pub(super) is_whole: bool,
}

impl SiteRoot {
    /// The root for `file`, in an editor that has these workspace `folders`.
    pub(super) fn of(file: &Path, folders: &BTreeSet<PathBuf>) -> Self {
        let is_root = |it: &&Path| folders.contains(*it) || it.join(SITE_CONFIG).is_file();
        // A home directory holds far too much to be searched, even if it is the workspace.
        let has_home = |it: &Path| std::env::home_dir().is_some_and(|home| home.starts_with(it));
        match file.ancestors().skip(1).find(is_root) {
            Some(root) => Self { path: root.to_owned(), is_whole: !has_home(root) },
            None => Self { path: file.parent().unwrap_or(file).to_owned(), is_whole: false },
        }
    }
}

pub(super) struct OpenSite {
    pub(super) root: SiteRoot,
    pub(super) analysis: Analysis,
    /// The configuration files of this site and of those inside it.
    configs: BTreeSet<PathBuf>,
    /// Whether what it reads outside its folder is being watched.
    pub(super) is_watched: bool,
}

impl OpenSite {
    pub(super) fn new(root: SiteRoot, checker: Checker) -> io::Result<Self> {
        let mut pages = if root.is_whole { pages_below(&root.path)? } else { Vec::new() };
        let configs = pages.iter().filter(|it| it.ends_with(SITE_CONFIG)).cloned().collect();
        pages.retain(|page| !is_nested(page, &root.path, &configs));
        let analysis = Analysis::new(checker, &root.path, pages);
        Ok(Self { root, analysis, configs, is_watched: false })
    }

    pub(super) fn reads(&self, path: &Path) -> bool {
        self.analysis.dependencies().any(|it| it == path)
    }

    /// The files that must be read again, now that the file or folder at `path` has changed.
    pub(super) fn affected_by(&self, path: &Path) -> BTreeSet<PathBuf> {
        if path.is_file() {
            let is_page = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mhtml"));
            let is_listed = || path.parent().is_some_and(|folder| self.reads(folder));
            let belongs = if is_page { self.has_page(path) } else { is_listed() };
            let matters = belongs || self.reads(path);
            return matters.then(|| path.to_owned()).into_iter().collect();
        }
        let known = self.analysis.dependencies().chain(self.analysis.pages());
        let known = known.filter(|it| it.starts_with(path) || path.parent() == Some(it));
        let known = known.map(PathBuf::from);
        known.chain(self.found_below(path).into_iter().filter(|it| self.has_page(it))).collect()
    }

    /// Whether the change at `path` has made or removed a configuration, and so a site.
    pub(super) fn is_regrouped_by(&self, path: &Path) -> bool {
        if !self.root.is_whole {
            return path.ends_with(SITE_CONFIG);
        }
        let known = self.configs.iter().filter(|it| it.starts_with(path));
        let present = self.found_below(path);
        !known.eq(BTreeSet::from_iter(present.iter().filter(|it| it.ends_with(SITE_CONFIG))))
    }

    /// The files at or below `path` that a search from the root would find.
    fn found_below(&self, path: &Path) -> Vec<PathBuf> {
        let path = if self.root.path.starts_with(path) { &self.root.path } else { path };
        match self.is_searched(path) {
            true if path.is_file() => vec![path.to_owned()],
            true => pages_below(path).unwrap_or_default(),
            false => Vec::new(),
        }
    }

    fn has_page(&self, path: &Path) -> bool {
        self.is_searched(path) && !is_nested(path, &self.root.path, &self.configs)
    }

    fn is_searched(&self, path: &Path) -> bool {
        let is_hidden = |path: &Path| path.iter().any(|it| it.as_encoded_bytes().starts_with(b"."));
        self.root.is_whole && path.strip_prefix(&self.root.path).is_ok_and(|it| !is_hidden(it))
    }
}

/// Whether `page` belongs to another site, inside the one at `root`.
fn is_nested(page: &Path, root: &Path, configs: &BTreeSet<PathBuf>) -> bool {
    let mut folders = page.ancestors().skip(1).take_while(|it| *it != root);
    folders.any(|it| configs.contains(&it.join(SITE_CONFIG)))
}
