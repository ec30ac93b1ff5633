//! Plain text.

use std::collections::BTreeMap;
use std::fmt::{Formatter, Result};

use super::{CaseResult, ConformanceReport, Tally, summary};
use crate::case::MANUAL;
use crate::verdict::CaseVerdict;

const WIDTH: usize = 100;

pub(super) fn write(f: &mut Formatter<'_>, report: &ConformanceReport) -> Result {
    let findings = summary::findings(report);
    for finding in &findings {
        writeln!(f, "{}", finding.heading)?;
        finding.lists.iter().try_for_each(|list| wrapped(f, list))?;
    }
    if !findings.is_empty() {
        writeln!(f)?;
    }
    report.origins().into_iter().flat_map(|(_, rows)| rows).try_for_each(|row| failure(f, row))?;
    skipped(f, report)?;
    report.table("section", report.sections()).write_text(f)?;
    if report.has_origins() {
        writeln!(f)?;
        report.table("origin", report.origins()).write_text(f)?;
    }
    writeln!(f, "\n{}", Tally::of(&report.rows))
}

fn failure(f: &mut Formatter<'_>, row: &CaseResult) -> Result {
    let Some((reason, details)) = row.verdict.failure() else { return Ok(()) };
    // The lines that start with `FAIL` make a list of expected failures.
    let label = match row.verdict {
        CaseVerdict::NotRun(_) => return Ok(()),
        CaseVerdict::PassedUnexpectedly => "PASS",
        _ => "FAIL",
    };
    writeln!(f, "{label} {}\n  {reason}", row.case.title())?;
    details.lines().try_for_each(|line| writeln!(f, "  {line}"))?;
    writeln!(f)
}

/// Names the manual's cases that were skipped. The others may be thousands, and are counted.
fn skipped(f: &mut Formatter<'_>, report: &ConformanceReport) -> Result {
    let mut counts = BTreeMap::<_, usize>::new();
    for CaseResult { case, verdict } in &report.rows {
        let CaseVerdict::Skipped(lacking) = verdict else { continue };
        *counts.entry(lacking).or_default() += 1;
        if case.origin.as_deref() == Some(MANUAL) {
            writeln!(f, "SKIP {} (needs {lacking})", case.title())?;
        }
    }
    if counts.is_empty() {
        return Ok(());
    }
    writeln!(f, "Skipped, for a section that this build lacks:")?;
    wrapped(f, &Vec::from_iter(counts.iter().map(|(name, count)| format!("{name} ({count})"))))?;
    writeln!(f)
}

/// Writes an indented list with commas, on as many lines as it needs.
fn wrapped(f: &mut Formatter<'_>, items: &[String]) -> Result {
    let mut line = String::from("  ");
    for (position, item) in items.iter().enumerate() {
        if position > 0 && line.len() + item.len() + ", ,".len() > WIDTH {
            writeln!(f, "{line},")?;
            line = String::from("    ");
        } else if position > 0 {
            line += ", ";
        }
        line += item;
    }
    writeln!(f, "{line}")
}
