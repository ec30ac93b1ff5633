//! Markdown.

use std::fmt::{Formatter, Result};

use super::{CaseResult, ConformanceReport, Groups, Tally, grouped, summary};
use crate::Case;
use crate::quoting::inline;

pub(super) fn write(f: &mut Formatter<'_>, report: &ConformanceReport) -> Result {
    let table = |f: &mut Formatter<'_>, heading, groups: Groups<'_>| {
        report.table(heading, groups).write_markdown(f).and_then(|()| writeln!(f))
    };
    writeln!(f, "# Conformance\n")?;
    for finding in summary::findings(report) {
        writeln!(f, "{}\n", inline(&finding.heading))?;
        finding.lists.iter().try_for_each(|list| writeln!(f, "- {}", inline(&list.join(", "))))?;
        writeln!(f)?;
    }
    if report.has_origins() {
        table(f, "origin", report.origins())?;
    }
    table(f, "section", report.sections())?;
    for (section, rows) in report.sections() {
        writeln!(f, "## {}\n", inline(section))?;
        table(f, "tag", grouped(rows.iter().copied(), Case::tag))?;
        rows.into_iter().try_for_each(|row| failure(f, row))?;
    }
    writeln!(f, "{}", Tally::of(&report.rows))
}

fn failure(f: &mut Formatter<'_>, row: &CaseResult) -> Result {
    let Some((reason, details)) = row.verdict.failure() else { return Ok(()) };
    let longest_run = details.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    writeln!(f, "### {}\n\n{}\n", inline(row.case.name()), inline(reason))?;
    if details.is_empty() {
        return Ok(());
    }
    writeln!(f, "{fence}diff\n{details}{fence}\n")
}
