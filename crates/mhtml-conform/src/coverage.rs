//! How much of the manual a build has, and a suite checks.

use std::fmt::{self, Formatter};

use mhtml_eval::{Engine, Result};

use crate::manual::{Citation, ENTRIES, ManualEntry, Point};
use crate::selection::{Placed, nothing_chosen};
use crate::table::ReportTable;
use crate::{Case, Selection, Suite, tags};

const COUNTS: [&str; 5] = ["cases", "snapshots", "examples", "rules", "own examples"];

const LEGEND: &str = "\
| column | has |
| --- | --- |
| feature | the section of this build that has the tag, or `no` if it is left out |
| cases | the conformance cases that are about the entry |
| snapshots | those of them whose output is also kept as a snapshot |
| examples, rules | how many of the manual's examples, and of its keywords and statements of behaviour, have a case. Three sections are checked so closely |
| own examples | the examples in the tag's documentation, which are tests too |";

/// For each entry of the manual of Meta-HTML 6.11: whether an engine has the tag, and what checks
/// it. It displays as a table by entry, one by section, and what lacks a case.
///
/// ```
/// use mhtml_conform::{Coverage, Selection, Suite};
///
/// let (engine, suite) = (mhtml_eval::Engine::builder().build(), Suite::built_in());
/// let arrays = Selection::default().section("arrays");
/// assert!(Coverage::new(&engine, &suite, &arrays)?.is_complete());
/// assert!(!Coverage::new(&engine, &suite, &arrays.without_tag("sort"))?.is_complete());
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Coverage {
    rows: Vec<CoverageRow>,
}

#[derive(Debug, Clone)]
struct CoverageRow {
    entry: &'static ManualEntry,
    /// The engine's section that has the tag.
    feature: Option<&'static str>,
    own_examples: usize,
    cases: usize,
    snapshots: usize,
    /// Each with whether it has a case.
    points: Vec<(Point, bool)>,
}

impl CoverageRow {
    fn new(entry: &'static ManualEntry, engine: &Engine, cases: &[&Case]) -> Self {
        let found = tags::named(engine, entry.name);
        let cases = Vec::from_iter(cases.iter().filter(|case| case.entry() == Some(entry)));
        let cited =
            Vec::from_iter(cases.iter().filter_map(|it| it.citation.as_ref()?.point.as_ref()));
        Self {
            entry,
            feature: found.map(|(section, _)| section),
            own_examples: found.map_or(0, |(_, tag)| tag.example_pages().len()),
            cases: cases.len(),
            snapshots: cases.iter().filter_map(|case| case.snapshot()).count(),
            points: entry.points().map(|it| (it.clone(), cited.contains(&&it))).collect(),
        }
    }

    /// What should have a case, and has none.
    fn gaps(&self) -> impl Iterator<Item = Citation> {
        let whole = (self.feature.is_some() && self.cases == 0).then_some(None);
        let points = self.points.iter().filter(|(_, has_case)| !has_case);
        let points = points.map(|(point, _)| Some(point.clone()));
        whole.into_iter().chain(points).map(|point| Citation { entry: self.entry, point })
    }
}

impl Placed for CoverageRow {
    fn sections(&self) -> impl Iterator<Item = &str> {
        self.feature.into_iter().chain([self.entry.section])
    }

    fn tag(&self) -> &str {
        self.entry.name
    }
}

impl Coverage {
    /// The sections and tags of `selection` choose the entries, and the rest of it the cases.
    /// If it names origins, an entry is shown only if it has such a case or is in the outline.
    ///
    /// # Errors
    /// If it asks for a section or a tag that the manual lacks, or an origin that no case has, or
    /// leaves no entry.
    pub fn new(engine: &Engine, suite: &Suite, selection: &Selection) -> Result<Self> {
        let cases = Vec::from_iter(suite.cases().iter().filter(|case| selection.admits(case)));
        let mut rows =
            Vec::from_iter(ENTRIES.iter().map(|entry| CoverageRow::new(entry, engine, &cases)));
        selection.check_filters(suite.cases())?;
        selection.check_places(&rows)?;
        rows.retain(|row| selection.has_place(row));
        if selection.has_origins() {
            rows.retain(|row| row.cases > 0 || row.entry.outline.is_some());
        }
        if rows.is_empty() { Err(nothing_chosen()) } else { Ok(Self { rows }) }
    }

    /// Whether each tag that the engine has is checked by a case, and so is each example and rule
    /// of Arrays, Flow Control and Relational Operators.
    pub fn is_complete(&self) -> bool {
        self.rows.iter().flat_map(CoverageRow::gaps).next().is_none()
    }

    /// The same as Markdown, with a table for each section.
    pub fn markdown(&self) -> String {
        fmt::from_fn(|f| self.write_markdown(f)).to_string()
    }

    fn write_markdown(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Coverage of the manual\n\n{}\n\n{LEGEND}\n", self.totals())?;
        self.table_of_sections().write_markdown(f)?;
        for rows in self.sections() {
            writeln!(f, "\n## {}\n", rows[0].entry.section)?;
            table_of_entries(rows, "entry").write_markdown(f)?;
            let mut gaps = rows.iter().flat_map(CoverageRow::gaps);
            gaps.try_for_each(|gap| writeln!(f, "\nNO CASE {gap}"))?;
        }
        Ok(())
    }

    fn sections(&self) -> impl Iterator<Item = &[CoverageRow]> {
        self.rows.chunk_by(|a, b| a.entry.section == b.entry.section)
    }

    fn table_of_sections(&self) -> ReportTable {
        let mut table =
            ReportTable::new(&["section"], &[&["tags", "in this build"], &COUNTS[..]].concat());
        for rows in self.sections() {
            let (tags, built) = count_tags(rows);
            let start = [rows[0].entry.section.to_owned(), tags.to_string(), built.to_string()];
            table.add(start.into_iter().chain(counts(rows)));
        }
        table
    }

    fn totals(&self) -> String {
        let (tags, built) = count_tags(&self.rows);
        let checked = self.rows.iter().filter(|it| it.feature.is_some() && it.cases > 0).count();
        let [(examples, all_examples), (rules, all_rules)] = count_points(&self.rows);
        format!(
            "This build has {built} of {tags} tags. There is a case for {checked} of those, for \
             {examples} of {all_examples} examples and for {rules} of {all_rules} rules."
        )
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for rows in self.sections() {
            table_of_entries(rows, &format!("[{}]", rows[0].entry.section)).write_text(f)?;
            writeln!(f)?;
        }
        self.table_of_sections().write_text(f)?;
        writeln!(f)?;
        self.rows
            .iter()
            .flat_map(CoverageRow::gaps)
            .try_for_each(|gap| writeln!(f, "NO CASE {gap}"))?;
        writeln!(f, "{}", self.totals())
    }
}

fn table_of_entries(rows: &[CoverageRow], heading: &str) -> ReportTable {
    let mut table = ReportTable::new(&[heading, "feature"], &COUNTS);
    for row in rows {
        let feature = row.feature.unwrap_or(if row.entry.is_tag() { "no" } else { "" });
        let start = [row.entry.name, feature].map(str::to_owned);
        table.add(start.into_iter().chain(counts(std::slice::from_ref(row))));
    }
    table
}

/// The cells under [`COUNTS`]. Where there is nothing to count, a cell is empty.
fn counts(rows: &[CoverageRow]) -> [String; 5] {
    let sum = |count: fn(&CoverageRow) -> usize| match rows.iter().map(count).sum::<usize>() {
        0 => String::new(),
        sum => sum.to_string(),
    };
    let [examples, rules] = count_points(rows).map(|(checked, all)| match all {
        0 => String::new(),
        _ => format!("{checked}/{all}"),
    });
    [sum(|it| it.cases), sum(|it| it.snapshots), examples, rules, sum(|it| it.own_examples)]
}

/// How many are tags, and how many of those the engine has.
fn count_tags(rows: &[CoverageRow]) -> (usize, usize) {
    let tags = rows.iter().filter(|row| row.entry.is_tag());
    (tags.clone().count(), tags.filter(|row| row.feature.is_some()).count())
}

/// Of the examples, and then of the rules: how many have a case, and how many there are.
fn count_points(rows: &[CoverageRow]) -> [(usize, usize); 2] {
    [true, false].map(|wants_examples| {
        let points = rows.iter().flat_map(|row| &row.points);
        let points = points.filter(|(it, _)| matches!(it, Point::Example(_)) == wants_examples);
        (points.clone().filter(|(_, has_case)| *has_case).count(), points.count())
    })
}
