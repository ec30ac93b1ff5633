//! Finds out what separates the cells of a table.

use std::cmp::Reverse;

use mhtml_eval::Result;

use super::reading::Reading;
use super::rows::Rows;

const SEPARATORS: [u8; 3] = *b",;\t";

/// So many rows are looked at, both above a header and below it.
const SAMPLE: usize = 100;

/// The separator that a first line such as `sep=;` names, and the length of that line.
pub(super) fn declared(text: &str) -> Option<(u8, usize)> {
    let line = text.split(['\r', '\n']).next()?;
    let (key, rest) = line.trim_matches('"').split_at_checked("sep=".len())?;
    let separator = rest.bytes().next().filter(|it| it.is_ascii_punctuation() || *it == b'\t')?;
    // A spreadsheet that saves the file again pads this line like any other.
    let is_padded = rest.bytes().all(|byte| byte == separator || byte == b' ');
    (key.eq_ignore_ascii_case("sep=") && is_padded).then_some((separator, line.len()))
}

/// The separator that makes the best table of the file.
pub(super) fn detect(reading: &Reading<'_>) -> Result<u8> {
    let trial = |separator| Trial::new(reading.text, separator);
    let mut trials: Vec<_> = SEPARATORS.into_iter().filter_map(trial).collect();
    trials.sort_by_key(Trial::rank);
    match &trials[..] {
        [best, next, ..] if best.rank() == next.rank() && best.is_sound => {
            let [one, other] = [best, next].map(|trial| char::from(trial.separator));
            let cause = format!("both `{one}` and `{other}` could separate the cells");
            let hint = format!("add a first line that says `sep={one}` or `sep={other}`");
            Err(reading.fault(best.header, cause).with_hint(hint))
        }
        [best, ..] => Ok(best.separator),
        [] => Ok(of_single_column(reading.text)),
    }
}

/// Whether the header has a space after each separator, as in a table that was typed by hand.
pub(super) fn is_spaced(text: &str, separator: u8) -> bool {
    let mut rows = Rows::new(text, separator);
    matches!(rows.find_header(|_| true), Ok(true))
        && rows.cells.iter().take(rows.width()).skip(1).all(|name| name.starts_with(' '))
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

/// With one column, a separator shows only in the empty cells beside it. With bad quotes in the
/// first row, the one that reads furthest finds the true fault.
fn of_single_column(text: &str) -> u8 {
    let merit = |separator: &u8| {
        let mut rows = Rows::new(text, *separator);
        Reverse(rows.advance().map_or_else(|bad| (false, bad.at), |_| (true, rows.cells.len())))
    };
    SEPARATORS.into_iter().min_by_key(merit).unwrap_or(b',')
}

/// What the start of a file looks like with one separator.
struct Trial {
    separator: u8,
    /// The byte at which the header starts.
    header: usize,
    width: usize,
    /// Whether there is a row below the header that agrees with it. If not, the header may be a
    /// title with a comma in it.
    is_confirmed: bool,
    /// Whether all the rows of the sample agree with the header.
    is_sound: bool,
}

impl Trial {
    /// There is none if the separator gives no row of several cells.
    fn new(text: &str, separator: u8) -> Option<Self> {
        let (mut rows, mut above) = (Rows::new(text, separator), 0..SAMPLE);
        rows.find_header(|_| above.next().is_some()).ok().filter(|found| *found)?;
        let (header, width) = (rows.start, rows.width());
        let next_fits = || match rows.advance() {
            Ok(found) => found.then(|| rows.fits(width)),
            Err(_) => Some(false),
        };
        let mut below = std::iter::from_fn(next_fits).take(SAMPLE).peekable();
        let is_confirmed = below.peek() == Some(&true);
        Some(Self { separator, header, width, is_confirmed, is_sound: below.all(|fits| fits) })
    }

    /// The least is the best. A tab is seldom part of a cell, so it beats the others.
    fn rank(&self) -> impl Ord + use<> {
        let is_tab = self.separator == b'\t';
        (!self.is_confirmed, self.header, !self.is_sound, !is_tab, Reverse(self.width))
    }
}
