//! The results of a run.

mod junit;
mod markdown;
mod summary;
mod text;

use std::collections::BTreeMap;
use std::fmt;

use crate::Case;
use crate::case::{DECIDED, EXTENSION, MANUAL, RECORDED};
use crate::table::ReportTable;
use crate::verdict::CaseVerdict;

/// Stands for the origin of a case that states none.
const UNSTATED: &str = "(none)";

/// The results of a run. It displays as the entries of the manual that went wrong, each failure
/// with a diff, tables by section and by origin, and last the line `N passed, N failed, N skipped`.
#[derive(Debug, Clone)]
#[must_use]
pub struct ConformanceReport {
    rows: Vec<CaseResult>,
}

#[derive(Debug, Clone)]
struct CaseResult {
    case: Case,
    verdict: CaseVerdict,
}

impl CaseResult {
    /// Whether the page ran, and did not do what was expected of it.
    fn went_wrong(&self) -> bool {
        matches!(self.verdict, CaseVerdict::Failed { .. })
    }
}

/// Rows by something that they have in common.
type Groups<'a> = Vec<(&'a str, Vec<&'a CaseResult>)>;

impl ConformanceReport {
    pub(crate) fn new<'a>(verdicts: impl Iterator<Item = (&'a Case, CaseVerdict)>) -> Self {
        Self {
            rows: verdicts
                .map(|(case, verdict)| CaseResult { case: case.clone(), verdict })
                .collect(),
        }
    }

    /// Whether some case ran, and none failed.
    pub fn is_success(&self) -> bool {
        self.passed() > 0 && self.failed() == 0
    }

    /// How many cases passed.
    pub fn passed(&self) -> usize {
        Tally::of(&self.rows).passed
    }

    /// How many cases failed, other than [as expected](crate::Runner::expect_failures).
    pub fn failed(&self) -> usize {
        Tally::of(&self.rows).failed
    }

    /// How many cases needed a section that the engine lacks.
    pub fn skipped(&self) -> usize {
        Tally::of(&self.rows).skipped
    }

    /// The results as JUnit XML: a test suite for each section, and a class for each tag.
    pub fn junit(&self) -> String {
        fmt::from_fn(|f| junit::write(f, self)).to_string()
    }

    /// The results as Markdown: tables by origin and by section, one by tag for each section, and the failures.
    pub fn markdown(&self) -> String {
        fmt::from_fn(|f| markdown::write(f, self)).to_string()
    }

    fn sections(&self) -> Groups<'_> {
        grouped(&self.rows, Case::section)
    }

    /// The origins, from that which binds an implementation most.
    fn origins(&self) -> Groups<'_> {
        let mut groups = grouped(&self.rows, |case| case.origin.as_deref().unwrap_or(UNSTATED));
        let order = [MANUAL, RECORDED, DECIDED, EXTENSION];
        groups
            .sort_by_key(|(name, _)| order.iter().position(|it| it == name).unwrap_or(order.len()));
        groups
    }

    fn has_origins(&self) -> bool {
        self.rows.iter().any(|row| row.case.origin.is_some())
    }

    fn table(&self, heading: &str, groups: Groups<'_>) -> ReportTable {
        let columns = if Tally::of(&self.rows).expected > 0 { 4 } else { 3 };
        let headings = ["passed", "failed", "skipped", "failed as expected"];
        let mut table = ReportTable::new(&[heading], &headings[..columns]);
        for (name, rows) in groups {
            let Tally { passed, failed, skipped, expected } = Tally::of(rows);
            let counts = [passed, failed, skipped, expected].map(|count| count.to_string());
            table.add([name.to_owned()].into_iter().chain(counts.into_iter().take(columns)));
        }
        table
    }
}

impl fmt::Display for ConformanceReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write(f, self)
    }
}

fn grouped<'a>(
    rows: impl IntoIterator<Item = &'a CaseResult>,
    key: fn(&Case) -> &str,
) -> Groups<'a> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for row in rows {
        groups.entry(key(&row.case)).or_default().push(row);
    }
    groups.into_iter().collect()
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
    expected: usize,
}

impl Tally {
    fn of<'a>(rows: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tally = Self::default();
        for row in rows {
            match row.verdict {
                CaseVerdict::Passed => tally.passed += 1,
                CaseVerdict::Failed { .. }
                | CaseVerdict::NotRun(_)
                | CaseVerdict::PassedUnexpectedly => tally.failed += 1,
                CaseVerdict::Skipped(_) => tally.skipped += 1,
                CaseVerdict::FailedAsExpected => tally.expected += 1,
            }
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.expected > 0 {
            writeln!(f, "{} failed as expected", self.expected)?;
        }
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}
