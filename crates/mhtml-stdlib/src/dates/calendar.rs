//! Days, months and years.

use mhtml_eval::{Call, Result, Tag, Text, Value};

use super::{clock, dateless, format, names, read};
use crate::shared::date::{DAY, Moment};
use crate::shared::zone::Zone;

pub(super) const JULIAN_DAY_OF_DATE: Tag =
    Tag::simple("date::julian-day-of-date", "[TEXT] order=", julian_day_of_date)
        .doc("Gives the day of the year of a date text, from `001`.")
        .examples(&[("<date::julian-day-of-date 2031-04-09>", "099")]);

fn julian_day_of_date(call: &mut Call<'_>) -> Result<Value> {
    let day = read::dated(call)?.map(|moment| moment.civil.day_of_year());
    Ok(day.map(|day| Text::source(&format!("{day:03}"))).into())
}

pub(super) const START_OF_TODAY: Tag =
    Tag::simple("date::start-of-today", "[TIME]", start_of_today)
        .doc("Gives the time at which the day of TIME begins in the local zone.")
        .examples(&[(
            "<date <date::start-of-today <time \"2031-04-09 5pm\">>>",
            "Wed Apr  9 00:00:00 2031",
        )]);

fn start_of_today(call: &mut Call<'_>) -> Result<Value> {
    let start = local(call, 0)?.and_then(|moment| moment.days_on(0));
    Ok(clock::time_of(start))
}

pub(super) const MONTH_START_STRING: Tag =
    Tag::simple("date::month-start-string", "[TIME]", month_start_string)
        .doc("Writes the beginning of the month of TIME, as `date` does.")
        .examples(&[("<date::month-start-string <time 2031-04-09>>", "Tue Apr  1 00:00:00 2031")]);

fn month_start_string(call: &mut Call<'_>) -> Result<Value> {
    let start = local(call, 0)?.and_then(|moment| moment.months_on(0));
    format::plain(call, start)
}

pub(super) const SKIP_DAYS_FORWARD: Tag = Tag::simple(
    "date::skip-days-forward",
    "[COUNT] [TIME]",
    |call| skip(call, 1, Moment::days_on),
)
.doc("Gives the time at which the day COUNT days after that of TIME begins. A blank COUNT is 1.")
.examples(&[("<date <date::skip-days-forward 30 <time 2031-04-09>>>", "Fri May  9 00:00:00 2031")]);

pub(super) const SKIP_DAYS_BACKWARD: Tag =
    Tag::simple("date::skip-days-backward", "[COUNT] [TIME]", |call| {
        skip(call, -1, Moment::days_on)
    })
    .doc("As `date::skip-days-forward`, but goes back.")
    .examples(&[(
        "<date <date::skip-days-backward 9 <time 2031-04-09>>>",
        "Mon Mar 31 00:00:00 2031",
    )]);

pub(super) const SKIP_MONTHS_FORWARD: Tag = Tag::simple(
    "date::skip-months-forward",
    "[COUNT] [TIME]",
    |call| skip(call, 1, Moment::months_on),
)
.doc(
    "Gives the time at which the month COUNT months after that of TIME begins. A blank COUNT is 1.",
)
.examples(&[(
    "<date <date::skip-months-forward 9 <time 2031-04-09>>>",
    "Thu Jan  1 00:00:00 2032",
)]);

pub(super) const SKIP_MONTHS_BACKWARD: Tag =
    Tag::simple("date::skip-months-backward", "[COUNT] [TIME]", |call| {
        skip(call, -1, Moment::months_on)
    })
    .doc("As `date::skip-months-forward`, but goes back.")
    .examples(&[(
        "<date <date::skip-months-backward 2 <time 2031-04-09>>>",
        "Sat Feb  1 00:00:00 2031",
    )]);

fn skip(call: &mut Call<'_>, sign: i64, step: fn(Moment, i64) -> Option<Moment>) -> Result<Value> {
    let count = call.integer(0)?.unwrap_or(1).saturating_mul(sign);
    let start = local(call, 1)?.and_then(|moment| step(moment, count));
    Ok(clock::time_of(start))
}

pub(super) const IS_LEAP_YEAR: Tag = Tag::simple("date::is-leap-year?", "YEAR", is_leap_year)
    .doc("Gives `true` if YEAR is a leap year of the Gregorian calendar.")
    .examples(&[("[<date::is-leap-year? 2032>] [<date::is-leap-year? 2200>]", "[true] []")]);

fn is_leap_year(call: &mut Call<'_>) -> Result<Value> {
    let year = call.value(0)?;
    Ok(year_in(call, &year)?.is_some_and(is_leap).into())
}

pub(super) const DAYS_IN_MONTH: Tag =
    Tag::simple("date::days-in-month", "MONTH year=", days_in_month)
        .doc("Gives the number of days that the month named MONTH has in `year=`, or in this year.")
        .examples(&[("<date::days-in-month february year=2032>", "29")]);

fn days_in_month(call: &mut Call<'_>) -> Result<Value> {
    let (month, year) = (names::month(call)?, call.value("year")?);
    let year = if year.is_blank() {
        Moment::new(clock::now(call), Zone::local(call)?).map(|now| now.civil.year().into())
    } else {
        year_in(call, &year)?
    };
    Ok(month.map(|month| length(month, year.is_some_and(is_leap))).into())
}

pub(super) const SECONDS_IN_MONTH: Tag =
    Tag::simple("date::seconds-in-month", "MONTH", seconds_in_month)
        .doc("Gives the number of seconds that the month named MONTH has in a common year.")
        .examples(&[("<date::seconds-in-month apr>", "2592000")]);

fn seconds_in_month(call: &mut Call<'_>) -> Result<Value> {
    Ok(names::month(call)?.map(|month| length(month, false) * DAY).into())
}

/// The argument TIME at a position, in the local zone.
fn local(call: &mut Call<'_>, position: usize) -> Result<Option<Moment>> {
    let (time, zone) = (clock::time_or_now(call, position)?, Zone::local(call)?);
    let Some(time) = time else { return Ok(None) };
    dateless::check(call, time, || true)?;
    Ok(Moment::new(time, zone))
}

/// A text that starts with no number is no year, and not the leap year 0.
fn year_in(call: &mut Call<'_>, value: &Value) -> Result<Option<i64>> {
    Ok(call.integer_in(value)?.and(value.leading_integer()))
}

fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

fn length(month: usize, in_leap_year: bool) -> i64 {
    [31, 28 + i64::from(in_leap_year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month]
}
