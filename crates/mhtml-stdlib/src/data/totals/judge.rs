//! Goes down a table with the sums of its records so far.

use mhtml_eval::excerpt;

use super::label::Label;
use super::row::{JudgedRow, RowPosition, Verdict};
use super::sums::Sums;
use super::survey::{Survey, Tail};
use crate::data::rows::{Rows, is_empty};

/// A row that is no record, or may be none.
pub(in crate::data) struct TotalsFinding {
    pub(in crate::data) verdict: Verdict,
    pub(in crate::data) index: usize,
    /// The byte at which it starts, and its cells as a message quotes them.
    pub(in crate::data) start: usize,
    pub(in crate::data) quoted: String,
}

#[derive(Default)]
pub(in crate::data) struct Judge {
    survey: Survey,
    are_filled: Vec<bool>,
    /// Of the next row.
    index: usize,
    /// Of all the records so far, of those but the first, and of those below the latest total.
    whole: Sums,
    rest: Sums,
    section: Sums,
    /// A first row that may hold totals or units. The sums below it are known only at the end.
    first: Option<(JudgedRow, TotalsFinding)>,
    /// Whether a row of nothing but figures has been taken for a record.
    has_bare_records: bool,
    /// The sparse rows below the latest total, such as a count, unless a full record has followed.
    footer: Option<Vec<TotalsFinding>>,
    findings: Vec<TotalsFinding>,
}

impl Judge {
    pub(in crate::data) fn new(survey: Survey) -> Self {
        Self { are_filled: survey.are_filled(), survey, ..Self::default() }
    }

    pub(in crate::data) fn add(&mut self, rows: &Rows<'_>) {
        let index = self.index;
        let finding = |verdict| {
            let cells = Vec::from_iter(rows.cells.iter().filter(|cell| !is_empty(cell)));
            TotalsFinding { verdict, index, start: rows.start, quoted: excerpt(&cells.join(", ")) }
        };
        match self.survey.tail.filter(|tail| index >= tail.index) {
            Some(tail) => self.findings.extend(self.verdict_in(tail).map(finding)),
            None => self.add_row(rows, finding),
        }
        self.index += 1;
    }

    fn verdict_in(&self, tail: Tail) -> Option<Verdict> {
        match (tail.is_set_apart, tail.reads_as_footnote) {
            _ if self.footer.is_some() => Some(Verdict::Footnote),
            (true, true) => Some(Verdict::Footnote),
            _ if self.survey.has_lone_records || tail.index == 0 => None,
            (true, _) | (_, true) => Some(Verdict::Doubt),
            _ => None,
        }
    }

    fn add_row(&mut self, rows: &Rows<'_>, finding: impl Fn(Verdict) -> TotalsFinding) {
        let row = JudgedRow::new(&rows.cells, &self.are_filled);
        let first = self.survey.first;
        let is_nameless = self.are_filled[first] && rows.cells.get(first).is_none_or(is_empty);
        let is_bare = is_nameless && row.label.is_none() && !row.has_words;
        let verdict = self.verdict(&row, is_bare && !self.has_bare_records);
        self.findings.extend((verdict != Verdict::Record).then(|| finding(verdict)));
        if matches!(verdict, Verdict::Total | Verdict::Doubt) {
            (self.section, self.footer) = (Sums::default(), Some(Vec::new()));
            return;
        }
        self.has_bare_records |= is_bare;
        self.footer = self.footer.take().filter(|_| row.is_sparse);
        self.footer.iter_mut().for_each(|footer| footer.push(finding(Verdict::Doubt)));
        self.whole.add(&row.figures);
        self.section.add(&row.figures);
        if self.index > 0 {
            self.rest.add(&row.figures);
        } else if row.label.is_some() || (is_nameless && row.count() == 0) {
            self.first = Some((row, finding(verdict)));
        }
    }

    fn verdict(&self, row: &JudgedRow, is_bare: bool) -> Verdict {
        let end = self.survey.tail.map_or(self.survey.count, |tail| tail.index);
        let place = match self.index + 1 {
            number if number == end => RowPosition::Last,
            1 => return Verdict::Record,
            _ if row.label.is_none() && !is_bare => return Verdict::Record,
            _ => RowPosition::Inside,
        };
        let figures = row.possible_sums(self.index + 1);
        let fit = self.section.fit(&figures).max(self.whole.fit(&figures));
        match row.label {
            Some(Label::Average) if self.footer.is_some() => Verdict::Doubt,
            _ if is_bare => row.verdict_if_bare(fit, place),
            _ => row.verdict(fit, place),
        }
    }

    /// In the order of their rows.
    pub(in crate::data) fn findings(mut self) -> Vec<TotalsFinding> {
        let first = self.first.map(|(row, finding)| {
            let verdict = match row.label {
                None if !self.rest.is_empty() => Verdict::Doubt,
                _ => row.verdict(self.rest.fit(&row.figures), RowPosition::First),
            };
            TotalsFinding { verdict, ..finding }
        });
        self.findings.extend(first.filter(|it| it.verdict != Verdict::Record));
        self.findings.extend(self.footer.into_iter().flatten());
        self.findings.sort_by_key(|finding| finding.index);
        self.findings
    }
}
