//! JUnit XML.

use std::fmt::{Formatter, Result};

use super::{CaseResult, ConformanceReport, Tally};
use crate::quoting::escaped;
use crate::verdict::CaseVerdict;

pub(super) fn write(f: &mut Formatter<'_>, report: &ConformanceReport) -> Result {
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

fn counts(&Tally { passed, failed, skipped, expected }: &Tally) -> String {
    // JUnit has no word for an expected failure.
    let skipped = skipped + expected;
    format!(r#"tests="{}" failures="{failed}" skipped="{skipped}""#, passed + failed + skipped)
}

fn case(f: &mut Formatter<'_>, CaseResult { case, verdict }: &CaseResult) -> Result {
    let (section, tag, name) = (escaped(case.section()), escaped(case.tag()), escaped(case.name()));
    write!(f, r#"    <testcase classname="{section}.{tag}" name="{name}""#)?;
    match (verdict.failure(), verdict) {
        (Some((reason, details)), _) => {
            let (reason, details) = (escaped(reason), escaped(details));
            writeln!(f, r#"><failure message="{reason}">{details}</failure></testcase>"#)
        }
        (_, CaseVerdict::Skipped(lacking)) => {
            writeln!(f, r#"><skipped message="needs {}"/></testcase>"#, escaped(lacking))
        }
        (_, CaseVerdict::FailedAsExpected) => {
            writeln!(f, r#"><skipped message="failed as expected"/></testcase>"#)
        }
        _ => writeln!(f, "/>"),
    }
}
