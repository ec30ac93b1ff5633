//! Cuts a table into rows, given its separator.

use csv::{Reader, ReaderBuilder, StringRecord};

/// The rows of a table that are not empty, one at a time.
pub(super) struct Rows<'a> {
    reader: Reader<&'a [u8]>,
    text: &'a str,
    separator: u8,
    /// The cells of the current row.
    pub(super) cells: StringRecord,
    /// The byte at which the current row starts.
    pub(super) start: usize,
}

/// Quotes that leave it open where a cell ends.
pub(super) struct BadQuotes {
    pub(super) at: usize,
    pub(super) cause: &'static str,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let reader = builder.from_reader(text.as_bytes());
        Self { reader, text, separator, cells: StringRecord::new(), start: 0 }
    }

    /// Moves to the next row, and says whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, BadQuotes> {
        loop {
            let from = self.offset();
            // Reading cannot fail: the text is in memory, is UTF-8, and is cut at ASCII.
            if !self.reader.read_record(&mut self.cells).unwrap_or(false) {
                return Ok(false);
            }
            let row = self.text[from..self.offset()].trim_start_matches(['\r', '\n']);
            self.start = self.offset() - row.len();
            self.check_quotes(row)?;
            if self.filled() > 0 {
                return Ok(true);
            }
        }
    }

    /// Moves past any title to the first row with several filled cells, and says whether there is
    /// one. `is_title` sees each row that is passed, and may stop the search.
    pub(super) fn find_header(
        &mut self,
        mut is_title: impl FnMut(&Self) -> bool,
    ) -> Result<bool, BadQuotes> {
        while self.advance()? {
            if self.filled() > 1 {
                return Ok(true);
            } else if !is_title(self) {
                break;
            }
        }
        Ok(false)
    }

    /// The number of cells in the current row, up to the last that is filled.
    pub(super) fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| is_empty(cell)).count()
    }

    /// Whether the current row has a cell for each of `width` columns, and nothing beyond them.
    pub(super) fn fits(&self, width: usize) -> bool {
        (self.width()..=self.cells.len()).contains(&width)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !is_empty(cell)).count()
    }

    fn offset(&self) -> usize {
        usize::try_from(self.reader.position().byte()).unwrap_or(self.text.len())
    }

    /// The `csv` crate accepts any quotes, so one that is left open would swallow the rows below.
    fn check_quotes(&self, row: &str) -> Result<(), BadQuotes> {
        let ends_cell = |byte: &u8| [self.separator, b'\r', b'\n'].contains(byte);
        let bytes = row.as_bytes();
        let mut quotes = row.match_indices('"').map(|(at, _)| at).peekable();
        while let Some(open) = quotes.find(|&at| bytes[..at].last().is_none_or(ends_cell)) {
            let bad = |cause| BadQuotes { at: self.start + open, cause };
            let close = loop {
                let at = quotes.next().ok_or_else(|| bad("a quote is never closed"))?;
                if quotes.next_if_eq(&(at + 1)).is_none() {
                    break at;
                }
            };
            if !bytes[close + 1..].iter().find(|&&byte| byte != b' ').is_none_or(ends_cell) {
                return Err(bad("a cell goes on after its closing quote"));
            }
        }
        Ok(())
    }
}

pub(super) fn is_empty(cell: &str) -> bool {
    cell.trim_start().is_empty()
}
