//! Cuts a table into rows, given its dialect.

use csv::{Reader, ReaderBuilder, StringRecord};

/// How the cells of a table are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Dialect {
    pub(super) separator: u8,
    /// Whether quotes enclose a cell. In some TSV they are characters like any other.
    pub(super) has_quotes: bool,
}

/// The rows of a table that are not empty, one at a time.
pub(super) struct Rows<'a> {
    reader: Reader<&'a [u8]>,
    text: &'a str,
    dialect: Dialect,
    /// The cells of the current row.
    pub(super) cells: StringRecord,
    /// The byte at which the current row starts.
    pub(super) start: usize,
    /// Whether an empty row stands directly above the current one.
    pub(super) follows_gap: bool,
    /// Whether the table has one column. Then separators alone are no padding, and make a row.
    pub(super) is_column: bool,
}

/// Quotes that leave it open where a cell ends.
pub(super) struct BadQuotes {
    pub(super) at: usize,
    pub(super) cause: &'static str,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(dialect.separator).quoting(dialect.has_quotes);
        let reader = builder.has_headers(false).flexible(true).from_reader(text.as_bytes());
        let cells = StringRecord::new();
        Self { reader, text, dialect, cells, start: 0, follows_gap: false, is_column: false }
    }

    /// Moves to the next row, and says whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, BadQuotes> {
        self.follows_gap = false;
        loop {
            let from = self.offset();
            // The text is in memory, is UTF-8 and is cut at ASCII, so only a fault of ours gets here.
            let unreadable = |_| BadQuotes { at: from, cause: "this row cannot be read" };
            if !self.reader.read_record(&mut self.cells).map_err(unreadable)? {
                return Ok(false);
            }
            let row = self.text[from..self.offset()].trim_start_matches(['\r', '\n']);
            self.start = self.offset() - row.len();
            if self.dialect.has_quotes {
                self.check_quotes(row)?;
            }
            // A program writes the one empty cell of a row in quotes, so that it is not passed over.
            let is_meant =
                if self.cells.len() == 1 { row.starts_with('"') } else { self.is_column };
            if self.filled() > 0 || is_meant {
                self.follows_gap |= self.start > from;
                return Ok(true);
            }
            self.follows_gap = true;
        }
    }

    /// The number of cells in the current row, up to the last that is filled.
    pub(super) fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| is_empty(cell)).count()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !is_empty(cell)).count()
    }

    /// Whether the current row has several cells, and a space after each separator between them.
    pub(super) fn is_spaced(&self) -> bool {
        let mut later = self.cells.iter().take(self.width()).skip(1).peekable();
        later.peek().is_some() && later.all(|cell| cell.starts_with(' '))
    }

    fn offset(&self) -> usize {
        usize::try_from(self.reader.position().byte()).unwrap_or(self.text.len())
    }

    /// The `csv` crate accepts any quotes, so one that is left open would swallow the rows below.
    fn check_quotes(&self, row: &str) -> Result<(), BadQuotes> {
        let ends_cell = |byte: &u8| [self.dialect.separator, b'\r', b'\n'].contains(byte);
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

/// Whether it is what people type where they have no value.
pub(super) fn is_placeholder(cell: &str) -> bool {
    const PLACEHOLDERS: [&str; 10] =
        ["n/a", "#n/a", "n.a.", "na", "nan", "null", "-", "–", "—", "?"];
    PLACEHOLDERS.iter().any(|it| it.eq_ignore_ascii_case(cell.trim()))
}

pub(super) fn is_empty(cell: &str) -> bool {
    cell.trim_start().is_empty()
}
