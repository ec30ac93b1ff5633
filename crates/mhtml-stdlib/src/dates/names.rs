//! The names of months and days.

use std::sync::LazyLock;

use mhtml_eval::{Array, Call, Ref, Result, Tag, Value, Variable, excerpt};

use super::{DAY, YEAR};

#[rustfmt::skip]
pub(super) const MONTHS: [&str; 12] = [
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
];

pub(super) const DAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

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
        call.warn(format!("the data `{}` is not the English name of a month", excerpt(&word)))?;
    }
    Ok(month)
}

/// Which of `names` a word spells, whole or short, in any letter case.
pub(super) fn position(names: &[&str], word: &str) -> Option<usize> {
    names
        .iter()
        .position(|it| word.eq_ignore_ascii_case(it) || word.eq_ignore_ascii_case(short(it)))
}

pub(super) fn short(name: &str) -> &str {
    &name[..3]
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
