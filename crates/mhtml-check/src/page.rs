//! The check of one page, with all that it includes.

use std::path::Path;

use foldhash::HashMap;
use mhtml_eval::Page;

use crate::facts::{Values, Variables};
use crate::lints::{Lints, Supplied};
use crate::walk::{ReadPage, Walk};
use crate::{Checker, Report, silence};

pub(crate) struct CheckedPage {
    /// It also has the findings that hold only if no other page supplies what they lack.
    pub(crate) report: Report,
    pub(crate) supplied: Supplied,
    /// Whether one of its definitions has the name of an element, so that markup may be a call.
    pub(crate) hides_elements: bool,
}

impl CheckedPage {
    pub(crate) fn of(checker: &Checker, page: &Page, path: &Path, root: &Path) -> Self {
        let ReadPage { mut report, facts, definitions, .. } =
            Walk::page(checker, page, path, root, false);
        let variables = Variables::of(facts);
        let values = Values { variables: &variables, load: &|file| checker.data(file) };
        let (linted, supplied) = Lints::run(&checker.catalogue, page.name(), values);
        let mut findings = std::mem::take(&mut report.findings).whole;
        findings.extend(linted);
        silence::apply(&mut findings);
        let mut files = HashMap::default();
        findings.sort_by_cached_key(|finding| {
            let ((file, offset, _), next) = (finding.key(), files.len());
            (*files.entry(file).or_insert(next), offset)
        });
        findings.into_iter().for_each(|finding| report.findings.add(finding));
        let hides_elements = definitions.names().any(|it| checker.catalogue.elements.contains(it));
        Self { report, supplied, hides_elements }
    }

    /// The report that holds if nothing is known of other pages.
    pub(crate) fn alone(mut self) -> Report {
        self.report.retain(|it| it.lacking.as_ref().is_none_or(|it| it.is_likely));
        self.report
    }
}
