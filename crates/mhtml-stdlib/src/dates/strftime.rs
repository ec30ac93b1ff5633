//! Writes a date text in a format of the C library's kind.

use jiff::Timestamp;
use jiff::fmt::rfc2822;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use mhtml_eval::{Call, Error, Result, Tag, Value, excerpt};

use super::moment::Moment;
use super::text::DateText;
use crate::shared::zone::Zone;

const RFC_3339: &str = "%Y-%m-%dT%H:%M:%S%:z";

/// A code of five bytes may be padded to 255.
const MOST_GROWTH: usize = 51;

pub(super) const FORMAT: Tag = Tag::simple("date::format", "DATE FORMAT zone= order=", format)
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
    if date.is_blank() {
        return Ok(Value::EMPTY);
    } else if format.is_empty() {
        return Err(Error::new("the FORMAT is missing").with_hint("give one such as %F or rfc3339"));
    }
    if !format.contains('%')
        && !["rfc3339", "rfc2822"].iter().any(|it| format.eq_ignore_ascii_case(it))
    {
        call.warn(format!("`{}` has no code such as %Y, so it shows no date", excerpt(&format)))?;
    }
    let given = Zone::given(call)?;
    let local = given.clone().map_or_else(|| Zone::local(call), Ok)?;
    let Moment { time, zone, .. } = date.sure_moment(call, local)?;
    call.reserve(MOST_GROWTH * format.len())?;
    call.watch().pace(MOST_GROWTH * format.len())?;
    let written = write(time, &given.unwrap_or(zone), &format).map_err(|cause| {
        Error::new(format!("cannot write a date as `{}`: {cause}", excerpt(&format)))
    })?;
    Ok(format.derive(written).into())
}

fn write(time: i64, zone: &Zone, format: &str) -> Result<String, jiff::Error> {
    let moment = zone.clocks_at(Timestamp::from_second(time)?);
    if format.eq_ignore_ascii_case("rfc2822") {
        return rfc2822::to_string(&moment);
    }
    let format = if format.eq_ignore_ascii_case("rfc3339") { RFC_3339 } else { format };
    BrokenDownTime::from(&moment)
        .to_string_with_config(&Config::new().custom(PosixCustom::new()), format)
}
