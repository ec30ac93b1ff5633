//! Tells a row of totals from a record.

use csv::StringRecord;

use super::label::Label;
use super::sums::{Figure, Fit};
use crate::data::rows::{is_empty, is_placeholder};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::data) enum Verdict {
    Record,
    /// A last row that is called as a total is, and is a record in all else.
    Namesake,
    /// It could be a record or not, and only the page can say.
    Doubt,
    Total,
    Footnote,
}

/// Where a row stands among those that are no footnotes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RowPosition {
    First,
    Inside,
    Last,
}

pub(super) struct JudgedRow {
    pub(super) label: Option<Label>,
    pub(super) figures: Vec<Option<Figure>>,
    /// Whether it has a text or a date besides its label, as a record does.
    pub(super) has_words: bool,
    /// Whether it leaves a column empty that the records fill.
    pub(super) is_sparse: bool,
}

impl JudgedRow {
    /// `are_filled` says for each column whether the records fill it.
    pub(super) fn new(cells: &StringRecord, are_filled: &[bool]) -> Self {
        let mut row = Self { label: None, figures: Vec::new(), has_words: false, is_sparse: false };
        for (column, is_filled) in are_filled.iter().enumerate() {
            let cell = cells.get(column).unwrap_or("");
            let label = Label::of(cell);
            let figure = Figure::of(cell).filter(|_| label.is_none());
            let is_nothing = is_empty(cell) || is_placeholder(cell);
            row.has_words |= label.is_none() && figure.is_none() && !is_nothing;
            row.is_sparse |= *is_filled && is_empty(cell);
            row.label = row.label.max(label);
            row.figures.push(figure);
        }
        row
    }

    /// The figures that could be sums. In `3,Total,4` the 3 is the row's `number`, though 1 and 2
    /// stand above it.
    pub(super) fn possible_sums(&self, number: usize) -> Vec<Option<Figure>> {
        let is_alone = !self.has_words && self.count() == 1 && self.figures[0].is_none();
        let is_sum = |it: &Figure| self.is_sparse || is_alone || it.size() != number as f64;
        self.figures.iter().map(|figure| figure.filter(is_sum)).collect()
    }

    pub(super) fn count(&self) -> usize {
        self.figures.iter().flatten().count()
    }

    /// Whether every figure is a sum of several others.
    fn adds_up(&self, fit: Fit) -> bool {
        fit.terms > 1 && fit.matches == self.count()
    }

    /// For a row that has figures, and nothing where a label would be.
    pub(super) fn verdict_if_bare(&self, fit: Fit, place: RowPosition) -> Verdict {
        match place {
            _ if self.adds_up(fit) => Verdict::Total,
            RowPosition::Last if fit.terms > 1 || fit.is_near => Verdict::Doubt,
            _ => Verdict::Record,
        }
    }

    pub(super) fn verdict(&self, fit: Fit, place: RowPosition) -> Verdict {
        match self.label {
            // Its label may be in a language that is not known here.
            None if place == RowPosition::Last && fit.is_beyond_chance => Verdict::Doubt,
            Some(Label::Average) if self.is_sparse && !self.has_words => Verdict::Doubt,
            None | Some(Label::Average) => Verdict::Record,
            Some(label) if fit.matches > 0 && self.is_total(label, fit, place) => Verdict::Total,
            Some(label) if self.may_be_total(label, fit, place) => Verdict::Doubt,
            Some(Label::Name | Label::Sure) if place == RowPosition::Last => Verdict::Namesake,
            Some(_) => Verdict::Record,
        }
    }

    /// Whether more than chance has made a figure the sum of its column.
    fn is_total(&self, label: Label, fit: Fit, place: RowPosition) -> bool {
        match label {
            Label::Sure => true,
            _ if self.is_sparse && (fit.terms > 1 || !self.has_words) => true,
            _ if place == RowPosition::Inside => false,
            Label::Name => !self.has_words || self.adds_up(fit),
            _ => self.adds_up(fit) && fit.matches > 1,
        }
    }

    fn may_be_total(&self, label: Label, fit: Fit, place: RowPosition) -> bool {
        let (is_outer, is_last) = (place != RowPosition::Inside, place == RowPosition::Last);
        let by_figures = self.adds_up(fit)
            || (fit.terms > 1 && !self.has_words)
            || (fit.matches > 0 && (self.is_sparse || (is_outer && label == Label::Name)))
            || (fit.is_near && is_outer);
        let by_shape = match label {
            Label::Sure if !self.has_words => self.is_sparse || self.count() > 0,
            Label::Sure | Label::Name => self.is_sparse && (is_last || !self.has_words),
            _ => self.is_sparse && is_last && !self.has_words,
        };
        by_figures || by_shape
    }
}
