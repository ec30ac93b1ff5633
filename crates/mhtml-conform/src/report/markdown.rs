//! Markdown.

use std::collections::BTreeMap;
use std::fmt::{Formatter, Result};

use super::{Report, Row, Tally, escaped, grouped};
use crate::verdict::Verdict;

pub(super) fn write(f: &mut Formatter<'_>, report: &Report) -> Result {
    writeln!(f, "# Conformance\n")?;
    table(f, "section", report.sections())?;
    for (section, rows) in report.sections() {
        writeln!(f, "## {}\n", inline(section))?;
        table(f, "tag", grouped(rows.iter().copied(), |row| &row.tag))?;
        rows.into_iter().try_for_each(|row| failure(f, row))?;
    }
    writeln!(f, "{}", Tally::of(&report.rows))
}

fn table(f: &mut Formatter<'_>, heading: &str, groups: BTreeMap<&str, Vec<&Row>>) -> Result {
    writeln!(f, "| {heading} | passed | failed | skipped |\n| --- | ---: | ---: | ---: |")?;
    for (name, rows) in groups {
        let Tally { passed, failed, skipped } = Tally::of(rows);
        writeln!(f, "| {} | {passed} | {failed} | {skipped} |", inline(name))?;
    }
    writeln!(f)
}

fn failure(f: &mut Formatter<'_>, row: &Row) -> Result {
    let Verdict::Failed { reason, details } = &row.verdict else { return Ok(()) };
    let longest_run = details.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    writeln!(f, "### {}\n\n{}\n", inline(&row.name), inline(reason))?;
    writeln!(f, "{fence}diff\n{details}{fence}\n")
}

fn inline(text: &str) -> String {
    escaped(text).to_string().replace('|', "\\|").replace('*', "\\*").replace('\n', " ")
}
