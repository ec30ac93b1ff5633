//! The names of months and days.

#[rustfmt::skip]
pub(crate) const MONTHS: [&str; 12] = [
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
];

pub(crate) const DAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// Which of `names` a word spells, whole or short, in any letter case.
pub(crate) fn position(names: &[&str], word: &str) -> Option<usize> {
    names
        .iter()
        .position(|it| word.eq_ignore_ascii_case(it) || word.eq_ignore_ascii_case(short(it)))
}

pub(crate) fn short(name: &str) -> &str {
    &name[..3]
}
