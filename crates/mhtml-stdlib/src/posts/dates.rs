//! The dates of a post, in its front matter and in its name.

use mhtml_eval::{Result, Text, excerpt};

use super::keys::{PostKeys, truth};
use crate::shared::date::{DateFields, Order};
use crate::shared::text::after_shape;
use crate::shared::zone::Zone;

/// The keys of a post's date, in the order in which Hugo tries them. Its name comes between the two.
const FIRST_KEYS: [&str; 4] = ["date", "publishdate", "pubdate", "published"];
const LAST_KEYS: [&str; 2] = ["lastmod", "modified"];

const EXPIRY_KEYS: [&str; 2] = ["expirydate", "unpublishdate"];

const HINT: &str = "write it as in 2031-04-09 or 2031-04-09 17:05 +02:00";

/// Each is in the form of RFC 3339, as far as it has a clock time and a zone, or is blank.
#[derive(Default)]
pub(super) struct Dates {
    pub(super) date: String,
    /// From when and until when it is published.
    pub(super) start: String,
    pub(super) end: String,
}

impl Dates {
    /// Those of a post that has the date `named` at the start of its name.
    pub(super) fn of(keys: &PostKeys<'_, '_>, named: &str, order: Option<Order>) -> Result<Self> {
        let first = |names: &[&str]| -> Result<Option<String>> {
            let is_given = |key: &&&str| {
                keys.front.get(key).is_some_and(|it| **key != "published" || truth(it).is_none())
            };
            let Some(key) = names.iter().find(is_given) else { return Ok(None) };
            let text = keys.text(key)?.unwrap_or_default();
            normalized(&text, order).map(Some).map_err(|(cause, hint)| {
                let cause = format!("`{}` {cause}", excerpt(&text));
                keys.front.fault(keys.reading, key, cause).with_hint(hint)
            })
        };
        let date = match first(&FIRST_KEYS)? {
            Some(date) => date,
            None if !named.is_empty() => normalized(named, order).map_err(|(cause, _)| {
                keys.reading.fault(0, format!("`{named}` in the name of this post {cause}"))
            })?,
            None => first(&LAST_KEYS)?.ok_or_else(|| {
                keys.reading.fault(0, "this post has no date").with_hint(
                    "start its name with one, as in 2031-04-09-tides.md, or give it a `date`; \
                     a file whose name starts with `_` is no post",
                )
            })?,
        };
        let (start, end) = (first(&FIRST_KEYS[1..])?, first(&EXPIRY_KEYS)?);
        Ok(Self { date, start: start.unwrap_or_default(), end: end.unwrap_or_default() })
    }
}

/// The date in one form, or else what is wrong with it and a hint.
fn normalized(text: &str, order: Option<Order>) -> Result<String, (&'static str, &'static str)> {
    // Go writes the name of a zone after its offset.
    let unnamed =
        || DateFields::exact(text.rsplit_once(' ')?.0, order).filter(DateFields::has_zone);
    let fields = DateFields::exact(text, order).or_else(unnamed).filter(DateFields::has_year);
    let fields = fields.ok_or(("is not a date", HINT))?;
    if order.is_none() && fields.is_ambiguous() {
        let hint = "write the year first, or give <load-posts> order=dmy or order=mdy";
        return Err(("could have its day or its month first", hint));
    }
    let moment = fields.resolve(Zone::UTC, || 0).ok_or(("is not a date", HINT))?;
    let minutes = moment.zone.at(moment.time).offset().seconds() / 60;
    let (sign, minutes) = (if minutes < 0 { '-' } else { '+' }, minutes.abs());
    Ok(match (fields.has_clock(), fields.has_zone()) {
        (_, true) => format!("{}{sign}{:02}:{:02}", moment.civil, minutes / 60, minutes % 60),
        (true, false) => moment.civil.to_string(),
        (false, false) => moment.civil.date().to_string(),
    })
}

/// The seconds since 1970 of one of [`Dates`], unless it is blank.
pub(super) fn time(date: &Text, local: &Zone) -> Option<i64> {
    let fields =
        Some(date).filter(|it| !it.is_empty()).and_then(|it| DateFields::parse(it, None))?;
    Some(fields.resolve(local.clone(), || 0)?.time)
}

/// The date that a name starts with, and the rest. A name that is only a date is both.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    let day = ["0000-00-00", "0000-00-0", "0000-0-00", "0000-0-0"]
        .iter()
        .find_map(|it| after_shape(name, it));
    let Some(rest) = day.filter(|it| !it.starts_with(|it: char| it.is_ascii_digit())) else {
        return ("", name);
    };
    let rest = after_shape(rest, "T00:00:00").map_or(rest, |rest| {
        let digits =
            rest.strip_prefix('.').map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit()));
        let rest = digits.unwrap_or(rest);
        ["Z", "+00:00", "-00:00"].iter().find_map(|zone| after_shape(rest, zone)).unwrap_or(rest)
    });
    let words = rest.strip_prefix(['-', '_', ' ']).map(str::trim_start).filter(|it| !it.is_empty());
    (&name[..name.len() - rest.len()], words.unwrap_or(name))
}
