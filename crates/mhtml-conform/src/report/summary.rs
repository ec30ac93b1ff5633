//! What opens a report: where the implementation goes wrong, on one screen.

use std::collections::BTreeMap;

use super::{CaseResult, ConformanceReport, UNSTATED, grouped};
use crate::Case;
use crate::case::{DECIDED, EXTENSION, MANUAL, RECORDED};
use crate::verdict::CaseVerdict;

/// For an origin other than the manual, so many tags are named.
const MOST_TAGS: usize = 10;

/// The failures of one origin, or for one reason.
pub(super) struct FailureGroup {
    pub(super) heading: String,
    /// Each is a list of tags, those with the greatest share of failures first.
    pub(super) lists: Vec<Vec<String>>,
}

pub(super) fn findings(report: &ConformanceReport) -> Vec<FailureGroup> {
    // Where no case states an origin, the failures say all that is known.
    let origins = report.origins().into_iter().filter(|_| report.has_origins());
    let by_origin = origins.filter_map(|(origin, rows)| finding(origin, rows));
    others(report).chain(by_origin).collect()
}

/// The failures that say nothing of the implementation, counted by their reason.
fn others(report: &ConformanceReport) -> impl Iterator<Item = FailureGroup> {
    let mut counts = BTreeMap::<_, usize>::new();
    for row in report.rows.iter().filter(|row| !row.went_wrong()) {
        if let Some((reason, _)) = row.verdict.failure() {
            *counts.entry(reason).or_default() += 1;
        }
    }
    let all = report.rows.len();
    counts.into_iter().map(move |(reason, count)| FailureGroup {
        heading: format!("{count} of {all} cases: {reason}"),
        lists: Vec::new(),
    })
}

fn finding(origin: &str, rows: Vec<&CaseResult>) -> Option<FailureGroup> {
    let (failed, run) = Some(count(&rows)).filter(|(failed, _)| *failed > 0)?;
    let meaning = match origin {
        MANUAL => "Contradicts the manual",
        RECORDED => "Differs from Meta-HTML 6.11",
        DECIDED => "Differs from this project's choices",
        EXTENSION => "Differs in this project's extensions",
        _ => "Fails",
    };
    let cases =
        if origin == UNSTATED { "with no origin".into() } else { format!("of origin `{origin}`") };
    let heading = format!("{meaning} in {failed} of {run} cases {cases}:");
    let lists = if origin == MANUAL { by_section(rows) } else { vec![worst(rows)] };
    Some(FailureGroup { heading, lists })
}

/// Every entry that goes wrong, in a list for each section of the manual.
fn by_section(rows: Vec<&CaseResult>) -> Vec<Vec<String>> {
    let sections = grouped(rows, |case| case.entry().map_or(case.section(), |it| it.section));
    let list = |(section, rows)| {
        let mut list = failing_tags(rows);
        list.first_mut()?.insert_str(0, &format!("{section}: "));
        Some(list)
    };
    sections.into_iter().filter_map(list).collect()
}

fn worst(rows: Vec<&CaseResult>) -> Vec<String> {
    let mut list = failing_tags(rows);
    if list.len() > MOST_TAGS {
        let others = list.split_off(MOST_TAGS);
        list.push(format!("and {} more", others.len()));
    }
    list
}

/// A wrong tag also fails some cases of others, which use it. So the order is by the share that
/// fails, reckoned as if one more case had passed: one failure of one says less than nine of ten.
fn failing_tags(rows: Vec<&CaseResult>) -> Vec<String> {
    let tags = grouped(rows, Case::tag).into_iter().map(|(tag, rows)| (tag, count(&rows)));
    let mut tags = Vec::from_iter(tags.filter(|(_, (failed, _))| *failed > 0));
    tags.sort_by(|(_, (a, of_a)), (_, (b, of_b))| (b * (of_a + 1)).cmp(&(a * (of_b + 1))));
    tags.into_iter().map(|(tag, (failed, run))| format!("{tag} ({failed}/{run})")).collect()
}

/// How many went wrong, and how many were run.
fn count(rows: &[&CaseResult]) -> (usize, usize) {
    let failed = rows.iter().filter(|row| row.went_wrong());
    let run = rows
        .iter()
        .filter(|row| !matches!(row.verdict, CaseVerdict::Skipped(_) | CaseVerdict::NotRun(_)));
    (failed.count(), run.count())
}
