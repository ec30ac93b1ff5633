//! The first rows of a table, and what they show of where its header is.

use super::rows::{Dialect, Rows, is_empty, is_placeholder};
use crate::shared::amount;

/// So many rows are looked at.
const SAMPLE: usize = 200;

/// A header is looked for among so many of them.
const MOST_TITLES: usize = 100;

/// A row of words after an empty one may be a header if at most so many stand above it.
const MOST_PREAMBLE: usize = 12;

/// So many cells of a row are looked at.
const WIDEST: usize = 256;

/// The start of a file, cut in one way.
pub(super) struct Sample {
    pub(super) dialect: Dialect,
    pub(super) rows: Vec<Row>,
    /// Where bad quotes ended the reading, if they did.
    pub(super) broke_at: Option<usize>,
}

/// A row that is not empty.
pub(super) struct Row {
    /// The byte at which it starts.
    pub(super) start: usize,
    /// The number of its cells, of those up to the last that is filled, and of the filled ones.
    pub(super) length: usize,
    pub(super) width: usize,
    pub(super) filled: usize,
    /// Whether a space follows each separator, as it does in a sentence.
    pub(super) is_spaced: bool,
    pub(super) follows_gap: bool,
    looks: Vec<Look>,
}

/// What a cell looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Look {
    Empty,
    Word,
    /// Such as `n/a`, which may stand in any column.
    Placeholder,
    /// A whole number that could head a column: a year, or a small count.
    Label,
    Integer,
    /// An amount with decimals or a currency.
    Figure,
    /// Digits with other signs among them, as in a date, a month or a range.
    Date,
    /// A URL or a mail address.
    Address,
}

impl Look {
    fn of(cell: &str) -> Self {
        let cell = cell.trim();
        let is_in_date = |it: char| it.is_ascii_digit() || " .,:/+-()TZ".contains(it);
        match cell.parse::<u64>() {
            _ if is_empty(cell) => Self::Empty,
            Ok(0..=2 | 1900..=2100) => Self::Label,
            Ok(_) => Self::Integer,
            _ if is_placeholder(cell) => Self::Placeholder,
            _ if amount::readings(cell.trim_end_matches('%')).contains(&true) => Self::Figure,
            _ if cell.contains(|it: char| it.is_ascii_digit()) && cell.chars().all(is_in_date) => {
                Self::Date
            }
            _ if is_address(cell) => Self::Address,
            _ => Self::Word,
        }
    }

    fn is_numeric(self) -> bool {
        matches!(self, Self::Label | Self::Integer | Self::Figure | Self::Date)
    }
}

fn is_address(cell: &str) -> bool {
    let is_mail =
        cell.split_once('@').is_some_and(|(name, host)| !name.is_empty() && host.contains('.'));
    !cell.contains(' ') && (is_mail || cell.starts_with("http://") || cell.starts_with("https://"))
}

impl Row {
    /// Whether it has a cell for each name of `header`, and nothing beyond the header's last cell.
    pub(super) fn fits(&self, header: &Self) -> bool {
        self.length >= header.width && self.width <= header.length
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.looks.iter().any(|look| look.is_numeric())
    }

    fn is_all_words(&self) -> bool {
        let is_word = |look: &Look| !look.is_numeric() && *look != Look::Placeholder;
        self.filled == self.width && self.filled > 1 && self.looks.iter().all(is_word)
    }

    /// Whether it has a number that would head no column.
    pub(super) fn has_amounts(&self) -> bool {
        self.looks.iter().any(|look| matches!(look, Look::Integer | Look::Figure))
    }

    /// Whether an empty cell stands between two filled ones.
    fn has_hole(&self) -> bool {
        self.filled + usize::from(self.look(0) == Look::Empty) < self.width
    }

    pub(super) fn starts_with_number(&self) -> bool {
        self.looks.iter().find(|it| **it != Look::Empty).is_some_and(|it| it.is_numeric())
    }

    fn look(&self, column: usize) -> Look {
        self.looks.get(column).copied().unwrap_or(Look::Empty)
    }
}

impl Sample {
    pub(super) fn new(text: &str, dialect: Dialect) -> Self {
        let mut sample = Self { dialect, rows: Vec::new(), broke_at: None };
        let mut rows = Rows::new(text, dialect);
        while sample.rows.len() < SAMPLE {
            match rows.advance() {
                Ok(true) => sample.rows.push(Row {
                    start: rows.start,
                    length: rows.cells.len(),
                    width: rows.width(),
                    filled: rows.filled(),
                    is_spaced: rows.is_spaced(),
                    follows_gap: rows.follows_gap,
                    looks: rows.cells.iter().take(WIDEST).map(Look::of).collect(),
                }),
                Ok(false) => break,
                Err(bad) => {
                    sample.broke_at = Some(bad.at);
                    break;
                }
            }
        }
        sample
    }

    /// Whether the rows below the one at `header` all fit it.
    pub(super) fn is_sound_from(&self, header: usize) -> bool {
        self.broke_at.is_none() && self.misfits(header) == 0
    }

    pub(super) fn misfits(&self, header: usize) -> usize {
        self.rows.iter().skip(header + 1).filter(|row| !row.fits(&self.rows[header])).count()
    }

    /// The first row with several filled cells, if only rows with one stand above it.
    pub(super) fn below_titles(&self) -> Option<usize> {
        self.rows.iter().take(MOST_TITLES).position(|row| row.filled > 1).filter(|&it| it > 0)
    }

    /// The header, if the rows above it are a title beyond doubt.
    pub(super) fn below_sure_titles(&self) -> Option<usize> {
        let header = self.below_titles()?;
        let (title, row, below) = (&self.rows[0], &self.rows[header], self.rows.len() - header - 1);
        // No program writes a header of one cell above rows of three.
        let is_apart = title.length == 1 && row.width > 2 && !row.is_spaced && below > 0;
        let is_sure = row.follows_gap || is_apart || self.names_numbers(header);
        (is_sure && !row.starts_with_number()).then_some(header)
    }

    /// Whether the row at `header` has a word above a column of two numbers or more.
    fn names_numbers(&self, header: usize) -> bool {
        let (row, below) = (&self.rows[header], &self.rows[header + 1..]);
        (0..row.looks.len()).filter(|&column| row.look(column) == Look::Word).any(|column| {
            let count = |wanted: fn(Look) -> bool| {
                below.iter().filter(|it| wanted(it.look(column))).count()
            };
            // A long column may have a total or a remark in it.
            let (numbers, words) = (count(Look::is_numeric), count(|it| it == Look::Word));
            numbers >= 2 && words <= numbers / 5
        })
    }

    /// A row below `header` that looks more like the header than that does.
    pub(super) fn better_header(&self, header: usize) -> Option<usize> {
        let first = &self.rows[header];
        let is_one = |at: &usize| {
            let row = &self.rows[*at];
            let is_above_numbers = self.rows.get(at + 1).is_some_and(Row::has_numbers);
            let is_likelier = match first.has_numbers() {
                true => self.names_numbers(*at) || (row.width > first.width && row.follows_gap),
                // Lines such as `Account:,Club` stand above a header as words too.
                false => {
                    *at == header + 1 && is_above_numbers && first.filled > 1 && first.has_hole()
                }
            };
            let is_set_apart = row.follows_gap && is_above_numbers && *at <= MOST_PREAMBLE;
            row.is_all_words() && (is_likelier || is_set_apart)
        };
        (header + 1..self.rows.len().min(MOST_TITLES)).find(is_one)
    }

    /// Whether the rows are a sound table from some better header on.
    pub(super) fn is_sound_below_preamble(&self) -> bool {
        let better = (!self.rows.is_empty()).then(|| self.better_header(0)).flatten();
        better.is_some_and(|header| self.is_sound_from(header))
    }

    /// The first column in which the row at `header` has a value like the one below it, where no
    /// name stands above any numbers. A year may head a column, and so may a month above amounts.
    pub(super) fn data_in_header(&self, header: usize) -> Option<usize> {
        let (row, next) = (&self.rows[header], self.rows.get(header + 1));
        let is_data = |column: &usize| match (row.look(*column), next.map(|it| it.look(*column))) {
            (Look::Label, below) => {
                *column == 0 && row.look(1) == Look::Word && below.is_none_or(Look::is_numeric)
            }
            (Look::Integer | Look::Figure, below) => below.is_none_or(Look::is_numeric),
            (look @ (Look::Date | Look::Address), below) => below.is_none_or(|it| it == look),
            _ => false,
        };
        (0..row.looks.len()).find(is_data).filter(|_| !self.names_numbers(header))
    }
}
