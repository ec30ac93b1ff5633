//! Finds the header of a table. A row above it is lost, so that is passed over only as a sure title.

use mhtml_eval::{Error, Result, excerpt};

use super::reading::Reading;
use super::rows::Rows;
use super::sample::{Row, Sample};

/// What a page can say of any table that is misjudged.
pub(super) const REMEDIES: &str = "<load-data> takes skip= for the lines above the header, \
    columns= for a file that has none, and separator=";

const TITLE_OR_DATA: &str = "this row could be a header below a title, or data below a header";

/// Which of the rows of `sample`, which is the start of `text`, is the header. It is an error if
/// that is in doubt.
pub(super) fn find(reading: &Reading<'_>, text: &str, sample: &Sample) -> Result<usize> {
    let header = sample.below_sure_titles().unwrap_or(0);
    let row = &sample.rows[header];
    let above = |row: &Row| reading.line(text, row.start) - 1;
    let (row, cause) = if let Some(better) = sample.better_header(header) {
        let better = &sample.rows[better];
        let advice = format!("say skip={} if it is, or else skip={}", above(better), above(row));
        (better, format!("this row looks like the header, below others; {advice}"))
    } else if let Some(column) = sample.data_in_header(header) {
        let mut rows = Rows::new(&text[row.start..], sample.dialect);
        let cell = rows.advance().is_ok_and(|found| found).then(|| excerpt(&rows.cells[column]));
        let cause = format!(
            "`{}` looks like data, and not a column's name; give the names with columns=, or say \
             skip={} if this row has them",
            cell.unwrap_or_default(),
            above(row)
        );
        (row, cause)
    } else if header > 0 && title_may_be_header(text, sample, header) {
        (row, title_or_data(above(row)))
    } else if header == 0
        && let Some(below) =
            sample.below_titles().filter(|&below| may_be_title(text, sample, below))
    {
        let below = &sample.rows[below];
        if !below.fits(row) {
            return Err(too_wide(reading, text, below));
        }
        (below, title_or_data(above(below)))
    } else if row.length == 1 && text.as_bytes()[..row.start].contains(&sample.dialect.separator) {
        let cause = format!(
            "the line of separators above this one could be the header of one column; say \
             skip={} if it is not, or else give another separator=",
            above(row)
        );
        (row, cause)
    } else {
        return Ok(header);
    };
    Err(reading.fault_in(text, row.start, cause).with_hint(REMEDIES))
}

fn title_or_data(lines: usize) -> String {
    format!("{TITLE_OR_DATA}; say skip={lines} if it is the header, or else skip=0")
}

/// Whether the title above `header` could also be a header that leaves columns without a name.
fn title_may_be_header(text: &str, sample: &Sample, header: usize) -> bool {
    let (title, row) = (&sample.rows[0], &sample.rows[header]);
    // One such column is common beside one word. Several are not, least of all above a full row.
    let is_name = row.filled < 3 && is_one_word(text, sample);
    !row.follows_gap && row.fits(title) && (title.width > 1 || is_name)
}

fn is_one_word(text: &str, sample: &Sample) -> bool {
    let line = &text[sample.rows[0].start..sample.rows[1].start];
    !line.trim_matches(|it: char| !it.is_alphanumeric()).contains(' ')
}

/// Whether a first row with one name could as well be a title above the row `below`.
fn may_be_title(text: &str, sample: &Sample, below: usize) -> bool {
    let (first, row) = (&sample.rows[0], &sample.rows[below]);
    // One word beside one empty cell is a name far more often than a title.
    let is_name = first.length == 2 && is_one_word(text, sample);
    !(below == 1 && row.fits(first) && (is_name || row.has_amounts()))
}

/// The error for the first row with several cells, where the first of all has only one.
fn too_wide(reading: &Reading<'_>, text: &str, row: &Row) -> Error {
    let advice = match row.starts_with_number() {
        true => "if it is one number with a decimal comma, say `separator=;`".into(),
        false => format!(
            "say skip={} if it is the header, or quote any cell that holds a separator",
            reading.line(text, row.start) - 1
        ),
    };
    reading.fault_in(text, row.start, TITLE_OR_DATA).with_hint(format!("{advice}\n{REMEDIES}"))
}
