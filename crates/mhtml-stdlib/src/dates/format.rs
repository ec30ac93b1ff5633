//! The tags that write a time or a length of time.

use mhtml_eval::{Call, Result, Tag, Text, Value};

use super::{clock, dateless, read};
use crate::shared::date::{DAY, MONTH, Moment, YEAR, short};
use crate::shared::number::Number;
use crate::shared::zone::{HOUR, MINUTE, Zone};

pub(super) const DATE: Tag = Tag::simple("date", "[TIME] zone= gmt=", date)
    .doc("Writes TIME in the local zone or, with `gmt=` and any value, in UTC as HTTP does.")
    .examples(&[
        ("<date 1933513530 zone=+02:00>", "Wed Apr  9 17:05:30 2031"),
        ("<date 1933513530 gmt=true>", "Wed, 09 Apr 2031 15:05:30 GMT"),
    ]);

fn date(call: &mut Call<'_>) -> Result<Value> {
    let Some(time) = clock::time_or_now(call, 0)? else { return Ok(Value::EMPTY) };
    if call.arg("gmt").is_some() {
        return write(call, &"DDD, DD MON YYYY hh:mm:ss GMT".into(), Moment::new(time, Zone::UTC));
    }
    let moment = Moment::new(time, Zone::chosen(call)?);
    plain(call, moment)
}

/// A moment as `date` writes it.
pub(super) fn plain(call: &mut Call<'_>, moment: Option<Moment>) -> Result<Value> {
    let Some(day) = moment.as_ref().map(|it| it.civil.day()) else { return Ok(Value::EMPTY) };
    write(call, &Text::source(&format!("DDD MON {day:2} hh:mm:ss YYYY")), moment)
}

pub(super) const FORMAT_TIME: Tag =
    Tag::simple("date::format-time", "FORMAT [TIME] zone=", format_time)
        .doc(
            "Gives FORMAT with its codes replaced by the parts of TIME in the local zone: `YYYY`, \
             `YY`, `MONTH` (`April`), `MON`, `MM`, `DAY` (`Wednesday`), `DDD` (`Wed`), `DD`, `hh`, \
             `mm` and `ss`. Letter case matters, and codes count inside words too.",
        )
        .examples(&[(
            "<date::format-time \"DAY DD MONTH, hh:mm\" 1933513530 zone=EST>",
            "Wednesday 09 April, 11:05",
        )]);

fn format_time(call: &mut Call<'_>) -> Result<Value> {
    let (format, time) = (call.text(0)?, clock::time_or_now(call, 1)?);
    let zone = Zone::chosen(call)?;
    write(call, &format, time.and_then(|time| Moment::new(time, zone)))
}

pub(super) const CANONICALIZE: Tag =
    Tag::simple("date::canonicalize", "[TEXT] order=", canonicalize)
        .doc("Rewrites a date text as `MM/DD/YY hh:mm:ss` in the local zone.")
        .examples(&[("<date::canonicalize \"5pm 9 April 2031\">", "04/09/31 17:00:00")]);

fn canonicalize(call: &mut Call<'_>) -> Result<Value> {
    let Some(moment) = read::dated(call)? else { return Ok(Value::EMPTY) };
    let local = Moment::new(moment.time, Zone::local(call)?);
    write(call, &"MM/DD/YY hh:mm:ss".into(), local)
}

fn write(call: &mut Call<'_>, format: &Text, moment: Option<Moment>) -> Result<Value> {
    let Some(moment) = moment else { return Ok(Value::EMPTY) };
    // The codes of the calendar are those in upper case.
    let shows = |code: &str| code.starts_with(char::is_uppercase) && format.contains(code);
    dateless::check(call, moment.time, || CODES.iter().any(|(code, _)| shows(code)))?;
    Ok(expand(call, format, &moment)?.into())
}

type Part = fn(&Moment) -> String;

/// Of two codes that start alike, the longer is first.
const CODES: [(&str, Part); 11] = [
    ("YYYY", |it| format!("{:04}", it.civil.year())),
    ("YY", |it| format!("{:02}", it.civil.year() % 100)),
    ("MONTH", |it| it.month_name().into()),
    ("MON", |it| short(it.month_name()).into()),
    ("MM", |it| format!("{:02}", it.civil.month())),
    ("DAY", |it| it.day_name().into()),
    ("DDD", |it| short(it.day_name()).into()),
    ("DD", |it| format!("{:02}", it.civil.day())),
    ("hh", |it| format!("{:02}", it.civil.hour())),
    ("mm", |it| format!("{:02}", it.civil.minute())),
    ("ss", |it| format!("{:02}", it.civil.second())),
];

pub(super) fn expand(call: &Call<'_>, format: &Text, moment: &Moment) -> Result<Text> {
    let (mut expanded, mut copied) = (Text::new(), 0);
    for (at, _) in format.char_indices() {
        call.watch().pace(CODES.len())?;
        if at >= copied
            && let Some((code, part)) =
                CODES.iter().find(|(code, _)| format[at..].starts_with(code))
        {
            expanded.push_slice(format, copied..at)?;
            copied = at + code.len();
            expanded.push(&format.slice(at..copied).derive(part(moment)))?;
        }
    }
    expanded.push_slice(format, copied..format.len())?;
    Ok(expanded)
}

pub(super) const SECONDS_TO_HUMAN_READABLE: Tag =
    Tag::simple("date::seconds-to-human-readable", "SECONDS", seconds_to_human_readable)
        .doc(
            "Writes a length of time in years of 365 days, months of 30, days, hours, minutes and \
             whole seconds. One that is zero or negative stays in seconds.",
        )
        .examples(&[("<date::seconds-to-human-readable 93630>", "1 day, 2 hours and 30 seconds")]);

fn seconds_to_human_readable(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let seconds = match Number::read(call, &text)? {
        Number::Integer(integer) => i128::from(integer),
        Number::Real(real) if real.abs() < i128::MAX as f64 => real.round_ties_even() as i128,
        Number::Real(_) => return Ok(Value::EMPTY),
    };
    let words = match in_units(seconds).as_slice() {
        [] => format!("{seconds} seconds"),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    };
    Ok(Text::source(&words).into())
}

fn in_units(mut seconds: i128) -> Vec<String> {
    let units = [
        ("year", YEAR),
        ("month", MONTH),
        ("day", DAY),
        ("hour", HOUR),
        ("minute", MINUTE),
        ("second", 1),
    ];
    let part = |(unit, length)| {
        let count = seconds / i128::from(length);
        seconds %= i128::from(length);
        (count > 0).then(|| format!("{count} {unit}{}", if count == 1 { "" } else { "s" }))
    };
    units.into_iter().filter_map(part).collect()
}
