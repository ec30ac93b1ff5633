//! Tables of counts, as plain text or Markdown.

use std::fmt::{self, Formatter};

use crate::quoting::inline;

/// The first row has the headings.
pub(crate) struct ReportTable {
    rows: Vec<Vec<String>>,
    /// So many columns have words, and are aligned at the left. Those after them have numbers.
    words: usize,
}

impl ReportTable {
    pub(crate) fn new(words: &[&str], numbers: &[&str]) -> Self {
        let headings = words.iter().chain(numbers).map(ToString::to_string).collect();
        Self { rows: vec![headings], words: words.len() }
    }

    pub(crate) fn add(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub(crate) fn write_text(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max();
        let widths = Vec::from_iter((0..self.rows[0].len()).filter_map(width));
        for row in &self.rows {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                if column < self.words {
                    format!("{cell:width$}")
                } else {
                    format!("{cell:>width$}")
                }
            });
            writeln!(f, "{}", Vec::from_iter(cells).join("  ").trim_end())?;
        }
        Ok(())
    }

    pub(crate) fn write_markdown(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rule = |column| if column < self.words { "---" } else { "---:" };
        for (number, row) in self.rows.iter().enumerate() {
            writeln!(f, "| {} |", Vec::from_iter(row.iter().map(|it| inline(it))).join(" | "))?;
            if number == 0 {
                writeln!(f, "| {} |", Vec::from_iter((0..row.len()).map(rule)).join(" | "))?;
            }
        }
        Ok(())
    }
}
