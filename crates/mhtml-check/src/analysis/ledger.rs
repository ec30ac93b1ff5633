//! What the checks of a site's pages have found, kept by file so that one page can be replaced.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use crate::finding::Lacking;
use crate::page::CheckedPage;
use crate::{Finding, Report};

/// A page's place in the order in which the pages were named.
pub(super) type PageId = usize;

pub(super) struct PageResult {
    pub(super) checked: CheckedPage,
    /// Each path that it has read or looked for.
    pub(super) dependencies: BTreeSet<PathBuf>,
}

/// For each offset and message, the pages that have that finding, and where among their own.
type FileFindings = BTreeMap<(usize, String), BTreeMap<PageId, usize>>;

/// For each key, the pages that have it.
pub(super) struct PagesBy<K>(HashMap<K, BTreeSet<PageId>>);

impl<K> Default for PagesBy<K> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Hash + Eq + Clone> PagesBy<K> {
    pub(super) fn get<Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl Iterator<Item = PageId> + use<'_, K, Q>
    where
        K: std::borrow::Borrow<Q>,
    {
        self.0.get(key).into_iter().flatten().copied()
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }

    fn set(&mut self, key: &K, page: PageId, has_it: bool) {
        match self.0.get_mut(key) {
            Some(pages) if has_it => _ = pages.insert(page),
            None if has_it => _ = self.0.insert(key.clone(), [page].into()),
            Some(pages) if pages.len() == 1 && pages.contains(&page) => _ = self.0.remove(key),
            Some(pages) => _ = pages.remove(&page),
            None => {}
        }
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    pub(super) paths: Vec<PathBuf>,
    pub(super) ids: HashMap<PathBuf, PageId>,
    results: HashMap<PageId, PageResult>,
    pub(super) dependents: PagesBy<PathBuf>,
    pub(super) includers: PagesBy<PathBuf>,
    suppliers: PagesBy<(String, String)>,
    findings: HashMap<String, FileFindings>,
    /// The files whose findings may have changed.
    pub(super) changed: BTreeSet<PathBuf>,
}

impl Ledger {
    pub(super) fn add_page(&mut self, path: PathBuf) -> PageId {
        *self.ids.entry(path).or_insert_with_key(|path| {
            self.paths.push(path.clone());
            self.paths.len() - 1
        })
    }

    pub(super) fn result(&self, page: PageId) -> Option<&PageResult> {
        self.results.get(&page)
    }

    pub(super) fn replace(&mut self, page: PageId, new: Option<PageResult>) {
        let old = self.results.remove(&page);
        for (result, has_it) in [(&old, false), (&new, true)] {
            result.iter().for_each(|result| self.enter(page, result, has_it));
        }
        self.results.extend(new.map(|it| (page, it)));
    }

    fn enter(
        &mut self,
        page: PageId,
        PageResult { checked, dependencies }: &PageResult,
        has_it: bool,
    ) {
        dependencies.iter().for_each(|it| self.dependents.set(it, page, has_it));
        checked.supplied.iter().for_each(|it| self.suppliers.set(it, page, has_it));
        for file in &checked.report.included {
            self.includers.set(file, page, has_it);
            // It may now be checked by itself or no longer so, and other names may be supplied to it.
            self.changed
                .extend(self.findings.contains_key(&*file.to_string_lossy()).then(|| file.clone()));
        }
        for (at, finding) in checked
            .report
            .findings
            .whole
            .iter()
            .enumerate()
            .filter(|(_, it)| it.error.location().is_some())
        {
            let (file, offset, message) = finding.key();
            self.changed.insert(file.clone().into());
            let all = self.findings.entry(file.clone()).or_default();
            if has_it {
                all.entry((offset, message)).or_default().insert(page, at);
            } else if all
                .get_mut(&(offset, message.clone()))
                .is_some_and(|it| it.remove(&page).is_some() && it.is_empty())
            {
                all.remove(&(offset, message));
            }
            if all.is_empty() {
                self.findings.remove(&file);
            }
        }
    }

    /// Drops the findings in a file whose text has changed, and gives the pages that had any.
    pub(super) fn forget(&mut self, path: &Path) -> BTreeSet<PageId> {
        self.changed.insert(path.into());
        let all = self.findings.remove(&*path.to_string_lossy()).unwrap_or_default();
        all.into_values().flat_map(BTreeMap::into_keys).collect()
    }

    pub(super) fn files_with_findings(&self) -> impl Iterator<Item = PathBuf> {
        self.findings.keys().map(PathBuf::from)
    }

    /// Whether a page is checked by itself, and not just where it is included. Of files that only include
    /// each other, the first speaks for the rest.
    pub(super) fn is_main(&self, page: PageId) -> bool {
        let includes = |other: PageId| {
            self.result(page)
                .is_some_and(|it| it.checked.report.included.contains(&self.paths[other]))
        };
        self.includers.get(&self.paths[page]).all(|other| other >= page && includes(other))
    }

    /// Whether a finding stands. One that depends on the page needs to know that `all_are_checked`.
    fn holds(&self, finding: &Finding, all_are_checked: bool) -> bool {
        finding.lacking.as_ref().is_none_or(|Lacking { name, is_likely }| {
            let (file, ..) = finding.key();
            let is_known = all_are_checked && self.ids.contains_key(Path::new(&file));
            (is_known || *is_likely)
                && !self.suppliers.get(&(file, name.clone())).any(|it| self.is_main(it))
        })
    }

    pub(super) fn findings(&self, path: &Path, all_are_checked: bool) -> Vec<Finding> {
        let all =
            self.findings.get(&*path.to_string_lossy()).into_iter().flat_map(BTreeMap::values);
        let of_main_page = |pages: &BTreeMap<PageId, usize>| {
            let (page, at) = pages.iter().find(|(page, _)| self.is_main(**page))?;
            self.result(*page)?.checked.report.findings.whole.get(*at)
        };
        all.filter_map(of_main_page).filter(|it| self.holds(it, all_are_checked)).cloned().collect()
    }

    pub(super) fn report(&self) -> Report {
        let mut whole = Report::default();
        for result in
            (0..self.paths.len()).filter(|it| self.is_main(*it)).filter_map(|it| self.result(it))
        {
            let mut report = result.checked.report.clone();
            report.retain(|it| self.holds(it, true));
            whole.merge(report);
        }
        whole
    }
}
