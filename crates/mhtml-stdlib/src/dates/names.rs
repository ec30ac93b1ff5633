//! The tags and variables for the names of months and days.

use std::sync::LazyLock;

use mhtml_eval::{Array, Call, Ref, Result, Tag, Value, Variable, excerpt};

use crate::shared::date::{DAY, DAYS, MONTHS, YEAR, position, short};

pub(super) const SHORT_MONTH_NAME: Tag = Tag::simple("date::short-month-name", "MONTH", |call| {
    Ok(month(call)?.map(|month| short(MONTHS[month])).into())
})
.doc("Gives the three-letter name of MONTH, which is an English name, whole or of three letters.")
.examples(&[("<date::short-month-name november>", "Nov")]);

pub(super) const LONG_MONTH_NAME: Tag = Tag::simple("date::long-month-name", "MONTH", |call| {
    Ok(month(call)?.map(|month| MONTHS[month]).into())
})
.doc("Gives the whole name of MONTH, which is an English name, whole or of three letters.")
.examples(&[("<date::long-month-name APR>", "April")]);

/// The month that the first argument names. January is 0.
pub(super) fn month(call: &mut Call<'_>) -> Result<Option<usize>> {
    let word = call.text(0)?.trimmed();
    let month = position(&MONTHS, &word);
    if month.is_none() && word.has_data() && !word.is_empty() {
        let message = format!("`{}` is not the English name of a month", excerpt(&word));
        return Err(call.bad_value(&word, message).with_hint("write it as in Apr or April"));
    }
    Ok(month)
}

/// Every render starts with these, so their names are parsed and their arrays built only once.
static VARIABLES: LazyLock<[(Ref<'static>, Value); 6]> = LazyLock::new(|| {
    let list = |names: &[&'static str]| {
        Value::list(names.iter().map(|&name| Value::from(name)).collect::<Array>())
    };
    [
        ("*date*::long-month-names", list(&MONTHS)),
        ("*date*::short-month-names", list(&MONTHS.map(short))),
        ("*date*::long-day-names", list(&DAYS)),
        ("*date*::short-day-names", list(&DAYS.map(short))),
        ("*date*::seconds-per-day", DAY.into()),
        ("*date*::seconds-per-year", YEAR.into()),
    ]
    .map(|(name, value)| (Ref::whole(&name.into()), value))
});

pub(super) fn set_variables(call: &mut Call<'_>) -> Result<()> {
    for (name, value) in VARIABLES.iter() {
        call.replace(name, Variable::new(value.clone())?);
    }
    Ok(())
}
