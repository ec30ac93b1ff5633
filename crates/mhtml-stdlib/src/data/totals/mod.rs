//! Finds the rows of a table that are no records: totals, and the footnotes at its end.
//!
//! Few tables have any, so each is only glanced at while it loads. One that is suspect is read twice
//! more: by a [`Survey`] for the shape of its records, and then by a [`Judge`] for their sums.

mod judge;
mod label;
mod row;
mod sums;
mod survey;

use mhtml_eval::{Array, Value};

use super::rows::{Rows, is_empty};
pub(super) use judge::{Judge, TotalsFinding};
use label::Label;
pub(super) use row::Verdict;
use sums::Figure;
pub(super) use survey::Survey;

/// A last row is compared with so many above it.
const RECENT: usize = 8;

/// Whether the current row could be a total or a footnote. `first` is its first column with a name.
#[inline]
pub(super) fn is_suspect(rows: &Rows<'_>, first: usize) -> bool {
    let name = rows.cells.get(first).unwrap_or("");
    let has_label = |cell: &str| Label::of(cell).is_some();
    match rows.cells.len() == 1 || rows.cells.iter().any(str::is_empty) {
        true => is_empty(name) || rows.filled() == 1 || rows.cells.iter().any(has_label),
        false => has_label(name),
    }
}

/// Whether the first or the last of the `records` has a label in any column, or the last has a
/// figure that is large enough to be a sum.
pub(super) fn has_suspect_end(records: &Array) -> bool {
    let has_label = |record: &Value| cells(record).any(|cell| Label::of(cell).is_some());
    let sizes = |record| cells(record).map(|cell| Figure::of(cell).map_or(0.0, Figure::size));
    let mut latest = records.iter().rev();
    let Some(last) = latest.next() else { return false };
    let mut left = Vec::from_iter(sizes(last).map(|size| size * 1.001));
    let has_figure = Vec::from_iter(left.iter().map(|size| *size > 0.0));
    for record in latest.take(RECENT) {
        left.iter_mut().zip(sizes(record)).for_each(|(left, size)| *left -= size);
    }
    let is_large = left.iter().zip(has_figure).any(|(left, has_figure)| has_figure && *left >= 0.0);
    is_large || has_label(last) || records.get(0).is_some_and(has_label)
}

fn cells(record: &Value) -> impl Iterator<Item = &str> {
    let values = record.as_record().into_iter().flat_map(|record| record.iter());
    values.map(|(_, value)| value.as_text().map_or("", |text| text.as_str()))
}
