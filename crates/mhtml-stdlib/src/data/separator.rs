//! Finds out how the cells of a table are written.

use std::cmp::Reverse;

use mhtml_eval::Result;

use super::layout::Layout;
use super::reading::Reading;
use super::rows::{Dialect, Rows};
use super::sample::{Row, Sample};

const SEPARATORS: [u8; 3] = *b"\t,;";

/// The separator that a first line such as `sep=;` names.
pub(super) fn declared(text: &str) -> Option<u8> {
    let line = text.split(['\r', '\n']).next()?;
    let (key, rest) = line.trim_matches('"').split_at_checked("sep=".len())?;
    let separator = rest.bytes().next().filter(|it| it.is_ascii_punctuation() || *it == b'\t')?;
    // A spreadsheet that saves the file again pads this line like any other.
    let is_padded = rest.bytes().all(|byte| byte == separator || byte == b' ');
    (key.eq_ignore_ascii_case("sep=") && is_padded).then_some(separator)
}

/// The start of `text`, cut at the `given` separator, or else at the one that makes the best table
/// of it. It is an error if that could be done in two ways.
pub(super) fn sample(
    reading: &Reading<'_>,
    text: &str,
    given: Option<u8>,
    layout: &Layout,
) -> Result<Sample> {
    let sample = match given {
        Some(separator) => cut(reading, text, separator, layout),
        None => detect(reading, text, layout)?,
    };
    if layout.keeps_quotes.is_none()
        && sample.dialect == (Dialect { separator: b'\t', has_quotes: true })
    {
        check_joins(reading, text, &sample)?;
    }
    Ok(sample)
}

/// Quotes in TSV enclose cells only if they can.
fn cut(reading: &Reading<'_>, text: &str, separator: u8, layout: &Layout) -> Sample {
    let has_bad_quotes = || {
        let mut rows = Rows::new(text, Dialect { separator, has_quotes: true });
        std::iter::from_fn(|| Some(rows.advance()).filter(|it| !matches!(it, Ok(false))))
            .any(|row| row.is_err())
    };
    // In a file without tabs, bad quotes are those of some other separator.
    let is_tsv =
        || separator == b'\t' && (reading.own_separator() == separator || text.contains('\t'));
    let keeps_quotes =
        layout.keeps_quotes.unwrap_or_else(|| is_tsv() && text.contains('"') && has_bad_quotes());
    Sample::new(text, Dialect { separator, has_quotes: !keeps_quotes })
}

/// Fails if quotes join lines of TSV that would each be a row without them.
fn check_joins(reading: &Reading<'_>, text: &str, quoted: &Sample) -> Result<()> {
    let literal = Sample::new(text, Dialect { has_quotes: false, ..quoted.dialect });
    let swallowed = literal.rows.iter().zip(&quoted.rows).position(|(a, b)| a.start != b.start);
    let swallowed =
        swallowed.or((literal.rows.len() > quoted.rows.len()).then_some(quoted.rows.len()));
    let cause = "a quote joins this line to the one above, though each could be a row; say \
        quotes=keep if they are rows, or else quotes=drop";
    match swallowed.filter(|_| literal.rows[0].width > 1 && literal.is_sound_from(0)) {
        Some(row) => Err(reading.fault_in(text, literal.rows[row].start, cause)),
        None => Ok(()),
    }
}

fn detect(reading: &Reading<'_>, text: &str, layout: &Layout) -> Result<Sample> {
    let own = reading.own_separator();
    let mut trials = Vec::new();
    for separator in SEPARATORS.into_iter().filter(|it| *it == own || text.as_bytes().contains(it))
    {
        trials.push(Trial::new(cut(reading, text, separator, layout), own, layout));
    }
    // Decimal commas can make a table of the rows alone, with their real header as its title.
    let tops =
        trials.iter().filter(|it| it.sample.dialect.separator != b',').filter_map(Trial::top);
    let top = tops.min();
    trials.retain(|it| {
        it.sample.dialect.separator != b','
            || top.is_none_or(|top| it.top().is_none_or(|own| own <= top))
    });
    trials.sort_by_key(|trial| trial.rank(own));
    let best = trials.remove(0);
    let Some(rival) = trials.iter().find(|rival| best.is_rivalled_by(rival, own)) else {
        return Ok(best.sample);
    };
    let [one, other] = [&best, rival].map(|trial| trial.sample.dialect.separator);
    let said = |separator| match separator {
        b'\t' => "separator=tab".into(),
        _ => format!("`separator={}`", char::from(separator)),
    };
    let cause = format!(
        "the cells could be cut at {} or at {}; say {} or {}",
        name(one),
        name(other),
        said(one),
        said(other)
    );
    Err(reading.fault_in(text, best.sample.rows.first().map_or(0, |row| row.start), cause))
}

pub(super) fn name(separator: u8) -> String {
    if separator == b'\t' { "a tab".into() } else { format!("`{}`", char::from(separator)) }
}

/// What one separator makes of a file. The first is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    /// Several columns, in which every row fits the header.
    Table,
    /// The same, below lines that the page has to skip.
    Preambled,
    /// Several columns, in which a few rows do not. This is a table with a fault.
    Flawed,
    /// One column.
    Column,
    Nothing,
}

struct Trial {
    sample: Sample,
    header: usize,
    merit: Merit,
}

impl Trial {
    fn new(sample: Sample, own: u8, layout: &Layout) -> Self {
        let may_have_title = layout.is_open();
        let header = sample.below_sure_titles().filter(|_| may_have_title).unwrap_or(0);
        let is_own = sample.dialect.separator == own;
        let (row, below) = (sample.rows.get(header), sample.rows.len().saturating_sub(header + 1));
        let has_named_width = |row: &Row| {
            let width = layout.columns.as_ref().map(Vec::len);
            width.is_none_or(|it| (row.width..=row.length).contains(&it))
        };
        let merit = match row.filter(|row| row.length > 1) {
            Some(row) if !has_named_width(row) => Merit::Nothing,
            // In a file of tabs, a comma with a space after it belongs to a name or a sentence.
            Some(row) if row.is_spaced && own == b'\t' && !is_own => Merit::Nothing,
            Some(_) if header > 0 && below == 0 && !is_own => Merit::Nothing,
            // What stands above may be the true table, and this its footnotes.
            Some(_) if header > below => Merit::Flawed,
            Some(_) if sample.is_sound_from(header) => Merit::Table,
            _ if may_have_title && sample.is_sound_below_preamble() => Merit::Preambled,
            Some(_) if is_own || 2 * sample.misfits(header) <= below => Merit::Flawed,
            None if is_own && sample.is_sound_from(0) => Merit::Column,
            _ => Merit::Nothing,
        };
        Self { sample, header, merit }
    }

    /// Where the header starts, if this is a sound table.
    fn top(&self) -> Option<usize> {
        self.sample
            .rows
            .get(self.header)
            .filter(|_| self.merit == Merit::Table)
            .map(|row| row.start)
    }

    /// The least is the best. A tab is seldom part of a cell, so it beats the other strangers.
    fn rank(&self, own: u8) -> impl Ord + use<> {
        let (separator, rows) = (self.sample.dialect.separator, &self.sample.rows);
        let header = rows.get(self.header);
        // Of two with faults, the one that reads furthest finds the true fault.
        let reach = self.sample.broke_at.unwrap_or(usize::MAX);
        let fitting = (self.merit == Merit::Flawed)
            .then(|| rows.len() - self.header - self.sample.misfits(self.header));
        // A comma with a space after it may be a part of a name, so then the wider table wins.
        let is_favoured = separator == own && !header.is_some_and(|row| row.is_spaced);
        let width = header.filter(|_| self.merit < Merit::Column).map(|row| row.width);
        let is_tab = separator == b'\t' && self.merit < Merit::Column;
        (self.merit, Reverse((reach, fitting, is_favoured, is_tab, width, separator == own)))
    }

    /// Whether a reader could as well take the `rival`, though it ranks below this one.
    fn is_rivalled_by(&self, rival: &Self, own: u8) -> bool {
        match (self.merit, rival.merit) {
            (Merit::Table, Merit::Table) => {
                let [row, other] = [self, rival].map(|it| &it.sample.rows[it.header]);
                // A tab is seldom part of a name, and a comma with a space after it often is.
                let is_tsv = own == b'\t' && self.sample.dialect.separator == own;
                let is_in_name = rival.sample.dialect.separator == b',' && other.is_spaced;
                !(is_tsv || (is_in_name && row.width > other.width && row.filled == row.width))
            }
            (Merit::Table, Merit::Column) => own == b'\t',
            (Merit::Column, _) => rival.may_be_table(),
            _ => false,
        }
    }

    /// Whether it may be a table after all, with a title or with faults. Sentences are none.
    fn may_be_table(&self) -> bool {
        let header = self.sample.below_titles().unwrap_or(0);
        match &self.sample.rows.get(header..) {
            Some([row, next, ..]) => {
                row.filled > 1 && !row.is_spaced && (header == 0 || next.fits(row))
            }
            _ => false,
        }
    }
}

/// The table without the spaces before its cells, after which a quote would not count.
pub(super) fn close_up(text: &str, separator: u8) -> String {
    #[derive(Clone, Copy)]
    enum Place {
        Before,
        Inside,
        Quoted,
        AfterQuote,
    }
    let mut place = Place::Before;
    let is_kept = |character: &char| {
        place = match (place, *character) {
            (Place::Before, ' ') => return false,
            (Place::Quoted, '"') => Place::AfterQuote,
            (Place::Quoted, _) | (Place::Before | Place::AfterQuote, '"') => Place::Quoted,
            (_, end) if [char::from(separator), '\r', '\n'].contains(&end) => Place::Before,
            _ => Place::Inside,
        };
        true
    };
    text.chars().filter(is_kept).collect()
}
