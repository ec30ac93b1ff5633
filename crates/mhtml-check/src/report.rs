//! What a check found.

use std::collections::BTreeSet;
use std::path::PathBuf;

use foldhash::HashSet;
use mhtml_eval::{Error, Location};

use crate::{Finding, Fix};

/// More findings than this for one page say nothing new.
pub(crate) const MOST_FINDINGS: usize = 1000;

/// The findings for some pages, and the sections that they need.
#[derive(Debug, Clone, Default)]
pub struct Report {
    pub(crate) findings: Messages,
    pub(crate) doubts: Messages,
    pub(crate) sections: BTreeSet<&'static str>,
    pub(crate) included: HashSet<PathBuf>,
}

impl Report {
    pub(crate) fn of_failure(error: Error) -> Self {
        let mut report = Self::default();
        report.findings.add(error.into());
        report
    }

    /// The faults, each with a place and a hint. Those of kind
    /// [`Warning`](mhtml_eval::ErrorKind::Warning) are probably mistakes; the others are errors.
    pub fn findings(&self) -> &[Error] {
        &self.findings.list
    }

    /// Each of the findings, with the edit that mends it if there is a likely one.
    pub fn fixes(&self) -> impl Iterator<Item = (&Error, Option<&Fix>)> + Clone {
        self.findings.whole.iter().map(|it| (&it.error, it.fix.as_ref()))
    }

    /// The findings, less those at a call that a render has `warned` of already.
    pub fn findings_besides(&self, warned: &[Error]) -> impl Iterator<Item = &Error> {
        let is_within = |inner: &Location, outer: &Location| {
            inner.file() == outer.file() && outer.span().contains(&inner.span().start)
        };
        self.findings().iter().filter(move |finding| {
            let mut places = warned.iter().filter_map(Error::location);
            !finding.location().is_some_and(|own| places.any(|place| is_within(own, place)))
        })
    }

    /// The names of the sections that the pages use, sorted, whether the engine has them or not.
    pub fn sections(&self) -> impl Iterator<Item = &'static str> {
        self.sections.iter().copied()
    }

    /// A warning for each place that may need more than the [`sections`](Self::sections): a name
    /// that is computed at run time, or a file that could not be followed.
    pub fn doubts(&self) -> &[Error] {
        &self.doubts.list
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Finding) -> bool) {
        let all = std::mem::take(&mut self.findings).whole;
        all.into_iter().filter(keep).for_each(|finding| self.findings.add(finding));
    }

    /// Adds what `other` says that this does not.
    pub fn merge(&mut self, other: Self) {
        other.findings.whole.into_iter().for_each(|finding| self.findings.add(finding));
        other.doubts.whole.into_iter().for_each(|doubt| self.doubts.add(doubt));
        self.sections.extend(other.sections);
        self.included.extend(other.included);
    }
}

/// Messages in the order of their finding, each said once for a place.
#[derive(Debug, Clone, Default)]
pub(crate) struct Messages {
    list: Vec<Error>,
    pub(crate) whole: Vec<Finding>,
    said: HashSet<(String, usize, String)>,
}

impl Messages {
    pub(crate) fn add(&mut self, note: Finding) {
        if self.said.insert(note.key()) {
            self.list.push(note.error.clone());
            self.whole.push(note);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }
}
