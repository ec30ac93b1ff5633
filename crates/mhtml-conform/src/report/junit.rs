//! JUnit XML.

use std::fmt::{Formatter, Result};

use super::{Report, Row, Tally, escaped};
use crate::verdict::Verdict;

pub(super) fn write(f: &mut Formatter<'_>, report: &Report) -> Result {
    writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(f, r#"<testsuites name="conformance" {}>"#, counts(&Tally::of(&report.rows)))?;
    for (section, rows) in report.sections() {
        let counts = counts(&Tally::of(rows.iter().copied()));
        writeln!(f, r#"  <testsuite name="{}" {counts}>"#, escaped(section))?;
        rows.into_iter().try_for_each(|row| case(f, row))?;
        writeln!(f, "  </testsuite>")?;
    }
    writeln!(f, "</testsuites>")
}

fn counts(&Tally { passed, failed, skipped }: &Tally) -> String {
    format!(r#"tests="{}" failures="{failed}" skipped="{skipped}""#, passed + failed + skipped)
}

fn case(f: &mut Formatter<'_>, row: &Row) -> Result {
    let (section, tag, name) = (escaped(&row.section), escaped(&row.tag), escaped(&row.name));
    write!(f, r#"    <testcase classname="{section}.{tag}" name="{name}""#)?;
    match &row.verdict {
        Verdict::Passed => writeln!(f, "/>"),
        Verdict::Skipped(lacking) => {
            writeln!(f, r#"><skipped message="needs {}"/></testcase>"#, escaped(lacking))
        }
        Verdict::Failed { reason, details } => {
            let (reason, details) = (escaped(reason), escaped(details));
            writeln!(f, r#"><failure message="{reason}">{details}</failure></testcase>"#)
        }
    }
}
