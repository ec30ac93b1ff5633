//! Finds the header of a table. A row above it is lost, so that is passed over only as a sure title.

use mhtml_eval::{Result, excerpt};

use super::reading::Reading;
use super::rows::Rows;
use super::sample::Sample;

/// What a page can say of any table that is misjudged.
pub(super) const REMEDIES: &str = "<load-data> takes skip= for the lines above the header, \
    columns= for a file that has none, and separator=";

/// Which of the rows of `sample`, which is the start of `text`, is the header.
pub(super) fn find(reading: &mut Reading<'_>, text: &str, sample: &Sample) -> Result<usize> {
    let header = sample.below_sure_titles().unwrap_or(0);
    let row = &sample.rows[header];
    if let Some(better) = sample.better_header(header) {
        let (start, is_wider) = (sample.rows[better].start, sample.rows[better].width > row.width);
        let cause = format!(
            "this row looks like the header, below others; if it is, say skip={}",
            reading.line(text, start) - 1
        );
        if is_wider {
            return Err(reading.fault_in(text, start, cause).with_hint(REMEDIES));
        }
        reading.doubt(text, start, cause);
    } else if let Some((column, is_sure)) = sample.number_in_header(header) {
        let mut rows = Rows::new(&text[row.start..], sample.dialect);
        let cell = rows.advance().is_ok_and(|found| found).then(|| excerpt(&rows.cells[column]));
        let cause = format!(
            "`{}` looks like data, and not a column's name; give the names with columns=, or say \
             skip={} if this row has them",
            cell.unwrap_or_default(),
            reading.line(text, row.start) - 1
        );
        if is_sure {
            return Err(reading.fault_in(text, row.start, cause).with_hint(REMEDIES));
        }
        reading.doubt(text, row.start, cause);
    } else if header > 0 && sample.title_may_be_header(header) {
        let cause = format!(
            "this row is taken for the header, and what is above it for a title; say skip={} if \
             that is so, or else skip=0",
            reading.line(text, row.start) - 1
        );
        reading.doubt(text, row.start, cause);
    } else if header == 0
        && let Some(below) = sample.below_titles()
    {
        doubt_title(reading, text, sample, below)?;
    } else if row.length == 1 && text.as_bytes()[..row.start].contains(&sample.dialect.separator) {
        let cause = "the line of separators above this one is passed over, though it could be \
            the header of one column; say which with skip= or separator=";
        reading.doubt(text, row.start, cause);
    }
    Ok(header)
}

/// Tells of a first row with one name, which could as well be a title above the row `below`.
fn doubt_title(reading: &mut Reading<'_>, text: &str, sample: &Sample, below: usize) -> Result<()> {
    let (first, start) = (&sample.rows[0], sample.rows[below].start);
    let cause = "this row could be a header below a title, or data below a header";
    let lines = reading.line(text, start) - 1;
    if !sample.rows[below].fits(first) {
        let hint = match sample.rows[below].starts_with_number() {
            true => {
                format!("if it is one number with a decimal comma, say `separator=;`\n{REMEDIES}")
            }
            false => format!(
                "say skip={lines} if it is the header, or quote any cell that holds a separator; {REMEDIES}"
            ),
        };
        return Err(reading.fault_in(text, start, cause).with_hint(hint));
    }
    // One word beside one empty cell is a name far more often than a title.
    let is_one_word = !text[first.start..sample.rows[1].start].trim().contains(' ');
    if first.length > 2 || below > 1 || !is_one_word {
        reading.doubt(
            text,
            start,
            format!("{cause}; it is read as data, so say skip={lines} or skip=0"),
        );
    }
    Ok(())
}
