//! The amounts in a column, such as `£1,250.00`, `12,5` or `1.5 kg`.

use mhtml_eval::{Call, Result, Text, excerpt};

use crate::shared::amount;
use crate::shared::numeral::Numeral;

/// The numeral for each of the `cells` that is an amount. They all have a digit.
pub(super) fn read(call: &mut Call<'_>, cells: &[&Text]) -> Result<Vec<Option<String>>> {
    let unit = common_unit(cells);
    let read_all = |point| Vec::from_iter(cells.iter().map(|cell| numeral(cell, unit, point)));
    let by_point = read_all('.');
    if by_point.iter().all(Option::is_some) {
        return Ok(by_point);
    }
    let by_comma = read_all(',');
    if by_comma.iter().all(Option::is_some) {
        return Ok(by_comma);
    }
    // Without a comma, `10.120.130.140` is an address sooner than a number.
    let needs_comma =
        |at: &usize| by_point[*at].is_none() && by_comma[*at].is_some() && cells[*at].contains(',');
    let needs_point = |at: &usize| by_comma[*at].is_none() && by_point[*at].is_some();
    match ((0..cells.len()).find(needs_comma), (0..cells.len()).find(needs_point)) {
        (None, _) => Ok(by_point),
        (Some(_), None) => Ok(by_comma),
        (Some(comma), Some(point)) => {
            let [one, other] = [comma, point].map(|at| excerpt(cells[at]));
            let message = format!("`{one}` has a decimal comma, but `{other}` has a decimal point");
            let hint = "write them alike, or sort by a field that <parse-number> has made";
            Err(call.bad_value(cells[comma], message).with_hint(hint))
        }
    }
}

fn numeral(cell: &str, unit: &str, point: char) -> Option<String> {
    let cell = cell.strip_suffix(unit).unwrap_or(cell);
    match Numeral::parse(cell) {
        Some(_) if point == '.' => Some(cell.into()),
        _ => amount::numeral(&cell.replace('%', ""), point),
    }
}

/// What follows the last digit, if that is the same in all the cells. A file's extension is no unit.
fn common_unit<'a>(cells: &[&'a Text]) -> &'a str {
    let mut units = cells.iter().filter_map(|it| it.rsplit(|it: char| it.is_ascii_digit()).next());
    let first = units.next().filter(|it| !it.starts_with('.') && !it.contains([')', '-', '−']));
    first.filter(|first| units.all(|unit| unit == *first)).unwrap_or("")
}
