//! The results of a run, and their plain text.

mod junit;
mod markdown;

use std::collections::BTreeMap;
use std::fmt;

use crate::Case;
use crate::verdict::Verdict;

/// The results of a run. It displays as each failure with a diff, a table by section, and last the
/// line `N passed, N failed, N skipped`.
#[derive(Debug, Clone)]
#[must_use]
pub struct Report {
    rows: Vec<Row>,
}

#[derive(Debug, Clone)]
struct Row {
    section: String,
    tag: String,
    name: String,
    verdict: Verdict,
}

impl Report {
    pub(crate) fn new<'a>(verdicts: impl Iterator<Item = (&'a Case, Verdict)>) -> Self {
        let rows = verdicts.map(|(case, verdict)| {
            let (section, name) = (case.section.clone(), case.name.clone());
            Row { section, tag: case.tag().to_owned(), name, verdict }
        });
        Self { rows: rows.collect() }
    }

    /// Whether some case ran, and none failed.
    pub fn is_success(&self) -> bool {
        self.passed() > 0 && self.failed() == 0
    }

    /// How many cases passed.
    pub fn passed(&self) -> usize {
        Tally::of(&self.rows).passed
    }

    /// How many cases failed.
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

    /// The results as Markdown: a table by section, one by tag for each section, and the failures.
    pub fn markdown(&self) -> String {
        fmt::from_fn(|f| markdown::write(f, self)).to_string()
    }

    fn sections(&self) -> BTreeMap<&str, Vec<&Row>> {
        grouped(&self.rows, |row| &row.section)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Row { section, name, verdict, .. } in &self.rows {
            if let Verdict::Failed { reason, details } = verdict {
                writeln!(f, "FAIL {section}: {name}\n  {reason}")?;
                details.lines().try_for_each(|line| writeln!(f, "  {line}"))?;
                writeln!(f)?;
            }
        }
        let sections = self.sections();
        let width = sections.keys().map(|name| name.len()).fold("section".len(), usize::max);
        writeln!(f, "{:width$}  passed  failed  skipped", "section")?;
        for (section, rows) in sections {
            let Tally { passed, failed, skipped } = Tally::of(rows);
            writeln!(f, "{section:width$}  {passed:6}  {failed:6}  {skipped:7}")?;
        }
        writeln!(f, "\n{}", Tally::of(&self.rows))
    }
}

fn grouped<'a>(
    rows: impl IntoIterator<Item = &'a Row>,
    key: fn(&Row) -> &str,
) -> BTreeMap<&'a str, Vec<&'a Row>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for row in rows {
        groups.entry(key(row)).or_default().push(row);
    }
    groups
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
}

impl Tally {
    fn of<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut tally = Self::default();
        for row in rows {
            match row.verdict {
                Verdict::Passed => tally.passed += 1,
                Verdict::Failed { .. } => tally.failed += 1,
                Verdict::Skipped(_) => tally.skipped += 1,
            }
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}

/// `text` as XML or HTML, less the characters that those cannot hold.
fn escaped(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => f.write_str("\u{FFFD}"),
            _ => write!(f, "{character}"),
        })
    })
}
