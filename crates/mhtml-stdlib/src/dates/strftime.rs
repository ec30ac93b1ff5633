//! Writes a date text in a format of the C library's kind.

use jiff::Timestamp;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use mhtml_eval::{ArgumentRole, Call, Error, Result, Tag, Value, excerpt};

use super::dateless;
use super::text::DateText;
use crate::shared::date::{DAY, Moment};
use crate::shared::text::choice;
use crate::shared::zone::Zone;

const NAMED_FORMATS: [(&str, &str); 2] =
    [("rfc3339", "%Y-%m-%dT%H:%M:%S%:z"), ("rfc2822", "%a, %-d %b %Y %H:%M:%S %z")];

/// After 400 years the calendar repeats itself, with its days of the week.
const CYCLE: i64 = 146_097 * DAY;

/// A code of five bytes may be padded to 255.
const MOST_GROWTH: usize = 51;

pub(super) const FORMAT: Tag = Tag::simple("date::format", "DATE FORMAT zone= order=", format)
    .argument_roles(&[("DATE", ArgumentRole::Value)])
    .doc(
        "Writes the date text DATE. A blank one gives nothing, and one that is no date, such as \
         `2031-02-30`, is an error. It is shown in `zone=` if that is given, and otherwise in its own zone or the local \
         one.\n\n\
         FORMAT is `rfc3339`, as Atom and sitemaps want, or `rfc2822`, as RSS and mail do. Otherwise \
         its codes are those of `strftime`, among them `%Y` (year), `%m`, `%B` and `%b` (month), \
         `%d` (day), `%A` and `%a` (weekday), `%H`, `%I`, `%p`, `%M` and `%S` (clock), `%z` and \
         `%Z` (zone), `%F` (`%Y-%m-%d`), `%s` (a TIME) and `%%`. A `-` after the `%` drops the \
         padding. Names are in English.",
    )
    .examples(&[
        ("<date::format 2031-04-09 \"%A %-d %b %Y\">", "Wednesday 9 Apr 2031"),
        ("<date::format \"2031-04-09 17:05 +02:00\" rfc3339 zone=UTC>", "2031-04-09T15:05:00+00:00"),
    ]);

fn format(call: &mut Call<'_>) -> Result<Value> {
    let (date, format) = (DateText::of(call)?, call.text(1)?);
    let codes = choice(&format, &NAMED_FORMATS).unwrap_or(&format);
    if date.is_blank() {
        return Ok(Value::EMPTY);
    } else if !codes.contains('%') {
        let message = match codes {
            "" => "the FORMAT is missing".into(),
            _ => format!("the FORMAT `{}` has no code, so it shows no date", excerpt(codes)),
        };
        return Err(Error::new(message).with_hint("give one such as %Y-%m-%d or rfc3339"));
    }
    let given = Zone::given(call)?;
    let local = given.clone().map_or_else(|| Zone::local(call), Ok)?;
    let Moment { time, zone, .. } = date.sure_moment(call, local)?;
    call.reserve(MOST_GROWTH * codes.len())?;
    call.watch().pace(MOST_GROWTH * codes.len())?;
    dateless::check(call, time, || shows_date(codes))?;
    let written = write(time, &given.unwrap_or(zone), codes).map_err(|cause| {
        Error::new(format!("cannot write a date as `{}`: {cause}", excerpt(&format)))
    })?;
    Ok(format.derive(written).into())
}

/// Whether two days that have no part of their dates in common come out differently.
fn shows_date(codes: &str) -> bool {
    write(0, &Zone::UTC, codes).ok() != write(400 * DAY, &Zone::UTC, codes).ok()
}

fn write(time: i64, zone: &Zone, codes: &str) -> Result<String, jiff::Error> {
    let config = Config::new().custom(PosixCustom::new());
    if let Ok(time) = Timestamp::from_second(time) {
        return BrokenDownTime::from(&zone.clocks_at(time)).to_string_with_config(&config, codes);
    }
    // A `Timestamp` stops short of 9999-12-31, which tables use for "never".
    let twin = zone.clocks_at(Timestamp::from_second(time - CYCLE)?);
    let mut parts = BrokenDownTime::from(&twin);
    parts.set_year(Some(twin.year() + 400))?;
    let pieces = codes.split("%%").map(|piece| piece.replace("%s", &time.to_string()));
    parts.to_string_with_config(&config, Vec::from_iter(pieces).join("%%"))
}
