//! The shape of a table's records, and the rows at its end that lack that shape.

use super::label::{self, Label};
use super::sums::Figure;
use crate::data::rows::{Rows, is_empty};

#[derive(Default)]
pub(in crate::data) struct Survey {
    /// The first column that has a name.
    pub(super) first: usize,
    /// How many rows there are, and how many of them are plainly records.
    pub(in crate::data) count: usize,
    records: usize,
    /// For each column, how many of those records leave it empty.
    blanks: Vec<usize>,
    pub(super) tail: Option<Tail>,
    /// Whether a row above the tail has only its first cell too.
    pub(super) has_lone_records: bool,
    previous_follows_gap: bool,
}

/// The last rows, if each has only a text in its first cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tail {
    pub(super) index: usize,
    /// Whether an empty row parts it from the table, and it starts with several words.
    pub(super) is_set_apart: bool,
    pub(super) reads_as_footnote: bool,
}

impl Survey {
    pub(in crate::data) fn new(first: usize, width: usize) -> Self {
        Self { first, blanks: vec![0; width], ..Self::default() }
    }

    pub(in crate::data) fn add(&mut self, rows: &Rows<'_>) {
        let name = rows.cells.get(self.first).unwrap_or("").trim();
        if rows.filled() == 1 && !name.is_empty() && Figure::of(name).is_none() {
            // Some files have an empty line after every row.
            let follows_gap = rows.follows_gap && !self.previous_follows_gap;
            self.tail.get_or_insert(Tail {
                index: self.count,
                is_set_apart: follows_gap && name.contains(' '),
                reads_as_footnote: label::is_footnote(name) || Label::of(name).is_some(),
            });
        } else {
            self.has_lone_records |= self.tail.take().is_some();
            if !name.is_empty() && rows.cells.iter().all(|cell| Label::of(cell).is_none()) {
                self.records += 1;
                for (column, blanks) in self.blanks.iter_mut().enumerate() {
                    *blanks += usize::from(rows.cells.get(column).is_none_or(is_empty));
                }
            }
        }
        (self.count, self.previous_follows_gap) = (self.count + 1, rows.follows_gap);
    }

    /// For each column, whether nearly all the records fill it.
    pub(super) fn are_filled(&self) -> Vec<bool> {
        self.blanks.iter().map(|blanks| 10 * blanks < self.records).collect()
    }
}
