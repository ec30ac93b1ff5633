//! One site, kept up to date as its files change.
//!
//! A page is the unit of work: it is read with all that it includes, and only its findings and the files
//! that it has read are kept. What an editor asks of a file is worked out anew from one such page.

mod ledger;
mod overlay;
mod references;
mod skeleton;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_eval::Page;

use self::ledger::{Ledger, PageId, PageResult};
use self::overlay::Overlay;
use self::skeleton::skeleton;
use crate::page::CheckedPage;
use crate::{Checker, Finding, Index, Report, unreadable};

/// The pages of a site, and what is wrong in them. After a change, only the pages that have read the
/// changed file are checked again, and one at a time, so that an editor can be answered in between.
///
/// Every offset is one in the [text of a page](Page::text), which has no byte-order mark and ends its
/// lines with LF alone.
///
/// ```
/// use std::path::Path;
///
/// use mhtml_check::{Analysis, Checker};
/// use mhtml_eval::{Engine, Section, Tag, Value};
///
/// const GREET: Tag = Tag::simple("greet", "WHOM", |_| Ok(Value::EMPTY));
/// let engine = Engine::builder().section(Section::new("manners", &[GREET])).build();
/// let (root, page) = (Path::new("/site"), Path::new("/site/a.mhtml"));
///
/// let mut analysis = Analysis::new(Checker::new(&engine), root, []);
/// analysis.update(page, Some("<greot Coll>".into()));
/// while analysis.advance() {}
/// assert_eq!(analysis.findings(page)[0].fix.as_ref().unwrap().text, "greet");
/// ```
pub struct Analysis {
    /// It reads through the overlay.
    checker: Checker,
    overlay: Arc<Overlay>,
    root: PathBuf,
    ledger: Ledger,
    stale: BTreeSet<PageId>,
    /// Whether no page has been stale at some time. Until then, little is known of shared files.
    has_settled: bool,
}

impl Analysis {
    /// The site at `root` with these `pages`, none of which is checked yet.
    pub fn new(checker: Checker, root: &Path, pages: impl IntoIterator<Item = PathBuf>) -> Self {
        let (overlay, mut ledger) =
            (Arc::new(Overlay::new(checker.host.clone())), Ledger::default());
        let stale = pages.into_iter().map(|page| ledger.add_page(page)).collect();
        let checker = checker.with_host(overlay.clone());
        Self { checker, overlay, root: root.into(), ledger, stale, has_settled: false }
    }

    /// Gives a file its unsaved `text`. With none it is read from the host again, as after it has been
    /// closed, or made, changed or deleted there. A new `.mhtml` file becomes a page.
    pub fn update(&mut self, path: &Path, text: Option<String>) {
        let (old, is_unsaved) = (self.overlay.state().unsaved.get(path).cloned(), text.is_some());
        if is_unsaved && old == text {
            return;
        }
        let catalogue = &self.checker.catalogue;
        let is_page = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mhtml"));
        // A page that has been checked since the file changed on the host has its present text.
        let old =
            old.or_else(|| Some(self.text(path).filter(|_| is_unsaved && is_page)?.text().into()));
        let is_same_code = old.zip(text.as_ref()).is_some_and(|(old, new)| {
            is_page && skeleton(&old, catalogue) == skeleton(new, catalogue)
        });
        self.lay(path, text);

        let exists = is_unsaved || !self.checker.is_missing(path);
        let own = self
            .ledger
            .ids
            .get(path)
            .copied()
            .or_else(|| (is_page && exists).then(|| self.ledger.add_page(path.into())));
        self.stale.extend(self.ledger.forget(path).into_iter().chain(own));
        let ledger = &self.ledger;
        if is_same_code {
            let hides_elements =
                |it: &PageId| ledger.result(*it).is_some_and(|it| it.checked.hides_elements);
            self.stale.extend(
                ledger
                    .dependents
                    .get(path)
                    .filter(hides_elements)
                    .chain(self.main_page(path))
                    .collect::<Vec<_>>(),
            );
        } else {
            // It may be a folder, or a new name in one that is listed.
            let inside =
                ledger.dependents.keys().filter(|it| it.starts_with(path)).map(PathBuf::as_path);
            let others = (!is_unsaved).then(|| inside.chain(path.parent())).into_iter().flatten();
            self.stale.extend(others.chain([path]).flat_map(|it| ledger.dependents.get(it)));
        }
    }

    fn lay(&mut self, path: &Path, text: Option<String>) {
        let mut state = self.overlay.state();
        *state.changes.entry(path.into()).or_default() += 1;
        state.unsaved.remove(path);
        state.unsaved.extend(text.map(|text| (path.into(), text)));
        drop(state);
        if self.checker.is_config(path) {
            self.checker.config =
                Some(self.text(path).unwrap_or_else(|| Page::new(path.display().to_string(), "")));
        }
    }

    /// Checks just enough for the findings of the file at `path` to be current.
    pub fn refresh(&mut self, path: &Path) {
        // The check may show that another page has to speak for the file.
        while let Some(page) = self.main_page(path).filter(|it| self.stale.contains(it)) {
            self.check(page);
        }
    }

    /// Checks one of the pages that a change may have affected, and says whether there was one.
    pub fn advance(&mut self) -> bool {
        self.stale.first().copied().inspect(|page| self.check(*page)).is_some()
    }

    fn check(&mut self, page: PageId) {
        self.stale.remove(&page);
        self.overlay.state().asked.clear();
        let path = &self.ledger.paths[page];
        let checked = match self.checker.read_page(path) {
            Ok(text) => CheckedPage::of(&self.checker, &text, path, &self.root),
            Err(cause) => {
                let report = Report::of_failure(unreadable(path, cause));
                CheckedPage { report, supplied: Default::default(), hides_elements: false }
            }
        };
        let mut dependencies = std::mem::take(&mut self.overlay.state().asked);
        dependencies.extend(self.checker.config.iter().map(|it| it.name().into()));
        self.ledger.replace(page, Some(PageResult { checked, dependencies }));
        if self.stale.is_empty() && !std::mem::replace(&mut self.has_settled, true) {
            self.ledger.changed.extend(Vec::from_iter(self.ledger.files_with_findings()));
        }
    }

    /// The page as a part of which the file at `path` is checked.
    fn main_page(&self, path: &Path) -> Option<PageId> {
        let own = self.ledger.ids.get(path).copied();
        own.into_iter()
            .chain(self.ledger.includers.get(path))
            .find(|it| self.ledger.is_main(*it))
            .or(own)
    }

    /// The files whose findings may have changed since this was last called.
    pub fn take_changed(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.ledger.changed).into_iter().collect()
    }

    /// The findings that lie in the file at `path`, in the order of their places.
    pub fn findings(&self, path: &Path) -> Vec<Finding> {
        self.ledger.findings(path, self.has_settled)
    }

    /// Checks what is left, and gives all that has been found.
    pub(crate) fn into_report(mut self) -> Report {
        while self.advance() {}
        self.ledger.report()
    }

    /// Every file and folder that a page has read or looked for.
    pub fn dependencies(&self) -> impl Iterator<Item = &Path> {
        self.ledger.dependents.keys().map(PathBuf::as_path)
    }

    /// The files of the pages. Some may have been deleted.
    pub fn pages(&self) -> impl Iterator<Item = &Path> {
        self.ledger.paths.iter().map(PathBuf::as_path)
    }

    /// The present text of a file, if it can be read.
    pub fn text(&self, path: &Path) -> Option<Page> {
        self.checker.read_page(path).ok()
    }

    /// The names in the file at `path`, as a page that includes it meets them. With a `text`, that stands
    /// for the file's own. A container that lacks its closer is read as if it ran to the end.
    pub fn index(&mut self, path: &Path, text: Option<&str>) -> Index {
        let mut checker = self.checker.clone();
        if let Some(text) = text {
            let overlay = Overlay::new(checker.host.clone());
            overlay.state().unsaved.insert(path.into(), text.into());
            checker.host = Some(Arc::new(overlay));
        }
        let page = self.main_page(path).map_or(path, |it| &self.ledger.paths[it]);
        let index = Index::of(checker.clone(), page, &self.root, path);
        // The page may have stopped including the file since it was last checked.
        if index.occurrences().is_empty() && page != path {
            Index::of(checker, path, &self.root, path)
        } else {
            index
        }
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analysis").field("root", &self.root).finish_non_exhaustive()
    }
}
