//! The dates and times in a column.

use mhtml_eval::{Call, Charge, Result, Text};

use crate::shared::date::{DateFields, Order};
use crate::shared::numeral::Numeral;
use crate::shared::zone::Zone;

/// What a text leaves out is taken from this time. It is in 2000, which had a 29 February.
const PRESENT: i64 = 960_000_000;

/// For each of the `cells` that is a date, a numeral of its instant. They all have a digit.
pub(super) fn read(call: &mut Call<'_>, cells: &[&Text]) -> Result<Vec<Option<String>>> {
    let (order, _charge) = (Order::given(call)?, Charge::of::<Option<DateFields>>(cells.len())?);
    let mut dates = Vec::with_capacity(cells.len());
    for cell in cells {
        call.watch().pace(size_of::<DateFields>() * cell.len())?;
        let either = || {
            DateFields::exact(cell, order)
                .or_else(|| DateFields::exact(cell, Some(Order::other_than(order))))
        };
        dates.push(Numeral::parse(cell).is_none().then(either).flatten());
    }
    // What could as well be a version, a length of time or a fraction needs more than its looks.
    let are_all_dates = dates.iter().all(Option::is_some);
    let has_years = dates.iter().flatten().any(DateFields::has_year);
    let counts = |cell: &str, date: &DateFields| match has_years {
        true => date.has_year() && (are_all_dates || !may_be_code(cell)),
        false => are_all_dates && !cell.contains('/'),
    };
    let has_zones = dates.iter().flatten().any(DateFields::has_zone);
    let local = if has_zones { Zone::local(call)? } else { Zone::UTC };
    let instant = |(cell, date): (&&Text, Option<DateFields>)| {
        let Some(date) = date.filter(|date| counts(cell, date)) else { return Ok(None) };
        if date.is_either_way() {
            Order::check(call, cell, DateFields::exact(cell, order).as_ref(), order)?;
        }
        let time = date.resolve(local.clone(), || PRESENT).map(|it| i128::from(it.time));
        Ok(time.map(|it| (it * 1_000_000_000 + i128::from(date.nanoseconds())).to_string()))
    };
    cells.iter().zip(dates).map(instant).collect()
}

/// Whether it is like `1.10.12` or `10-12-20`.
fn may_be_code(cell: &str) -> bool {
    cell.split(['.', '-']).all(|part| part.len() <= 2)
}
