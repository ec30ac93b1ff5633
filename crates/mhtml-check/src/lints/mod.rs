//! The findings that need all the facts of a page.

mod calls;
mod changes;
mod fields;
mod names;
mod unset;
mod values;

use std::collections::BTreeSet;

use mhtml_eval::Location;

use crate::catalogue::Catalogue;
use crate::facts::{Facts, Values, Variables, text_at};
use crate::finding::Lacking;
use crate::report::MOST_FINDINGS;
use crate::{Finding, Fix};

/// The files and the names of the variables and fields that a page has, and that shared files read.
pub(crate) type Supplied = BTreeSet<(String, String)>;

pub(crate) struct Lints<'a> {
    catalogue: &'a Catalogue,
    /// The name of the page's own file.
    page: &'a str,
    values: Values<'a>,
    variables: &'a Variables,
    facts: &'a Facts,
    findings: Vec<Finding>,
    supplied: Supplied,
    /// For each user tag, whether the page may call it.
    is_reached: Vec<bool>,
}

impl<'a> Lints<'a> {
    pub(crate) fn run(
        catalogue: &'a Catalogue,
        page: &'a str,
        values: Values<'a>,
    ) -> (Vec<Finding>, Supplied) {
        let (variables, (findings, supplied)) = (values.variables, Default::default());
        let mut lints = Self {
            catalogue,
            page,
            values,
            variables,
            facts: &variables.facts,
            findings,
            supplied,
            is_reached: variables.facts.reached_tags(),
        };
        lints.unset_variables();
        lints.lost_changes();
        lints.missing_fields();
        lints.missing_arguments();
        lints.misused_values();
        (lints.findings, lints.supplied)
    }

    fn is_full(&self) -> bool {
        self.findings.len() >= MOST_FINDINGS
    }

    /// Reports that this page lacks the `name` that is read at `place`. In a shared file that stands only
    /// until another page [supplies](Self::supply) it, unless the read `is_relied_on` and nearly right.
    fn lack(&mut self, name: &str, place: &Location, finding: Finding, is_relied_on: bool) {
        let written = text_at(place).to_lowercase();
        // `title` and `titles` may well be two names.
        let is_slip = |fix: &Fix| {
            let meant = fix.text.to_lowercase();
            written.len() >= 4 && !meant.starts_with(&written) && !written.starts_with(&meant)
        };
        let is_likely = is_relied_on && finding.fix.as_ref().is_some_and(is_slip);
        let lacking = (place.file() != self.page).then(|| Lacking { name: name.into(), is_likely });
        self.findings.push(Finding { lacking, ..finding });
    }

    /// Notes that this page has the `name` that a shared file reads at `place`. A page that never calls
    /// the `definition` around the read has no say.
    fn supply(&mut self, name: &str, place: &Location, definition: Option<usize>) {
        if place.file() != self.page && definition.is_none_or(|it| self.is_reached[it]) {
            self.supplied.insert((place.file().into(), name.into()));
        }
    }
}

/// The name that `name` is a slip for. Where it `may_be_missing` the two must be more alike, since `tag`
/// and `tags`, or `line1` and `line2`, may both be meant.
fn slip<'n>(
    name: &str,
    known: impl IntoIterator<Item = &'n str>,
    may_be_missing: bool,
) -> Option<&'n str> {
    let meant = mhtml_eval::nearest(name, known).filter(|_| name.len() >= 3)?;
    let [mut one, mut other] = [name, meant].map(|it| Vec::from_iter(it.to_lowercase().chars()));
    let has_same_ends =
        one.len() >= 6 && (one.first(), one.last()) == (other.first(), other.last());
    one.sort_unstable();
    other.sort_unstable();
    (!may_be_missing || has_same_ends || (one.len() >= 4 && one == other)).then_some(meant)
}
