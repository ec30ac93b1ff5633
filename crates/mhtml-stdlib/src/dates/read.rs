//! The tags that read a date text.

use mhtml_eval::{ArgumentRole, Array, Call, Package, Ref, Result, Tag, Text, Value, Variable};

use super::element::ELEMENT;
use super::text::DateText;
use super::{clock, dateless, format};
use crate::shared::date::Moment;
use crate::shared::zone::Zone;

pub(super) const TIME: Tag = Tag::simple("time", "[TEXT] zone= order=", time)
    .homonym(ELEMENT)
    .doc(
        "Gives the present time, or that of the date text TEXT, as `date::date-to-time` does. With \
         an attribute other than `zone=` and `order=`, or a `</time>` that closes it, it is the HTML element.",
    )
    .examples(&[
        ("<time \"1970-01-01 01:00 UTC\">", "3600"),
        ("<time><date 0 zone=UTC></time>", "<time>Thu Jan  1 00:00:00 1970</time>"),
    ]);

fn time(call: &mut Call<'_>) -> Result<Value> {
    let (text, zone) = (DateText::of(call)?, Zone::chosen(call)?);
    text.moment(call, zone).map(clock::time_of)
}

pub(super) const IS_DATE: Tag =
    Tag::simple("date::is-date?", "TEXT order=", |call| Ok(DateText::of(call)?.is_date().into()))
        .doc(
            "Gives `true` if TEXT is a date text and not blank, and otherwise nothing. If no order \
             is given, its day or its month may come first.",
        )
        .examples(&[("[<date::is-date? 9.4.2031>] [<date::is-date? soon>]", "[true] []")]);

pub(super) const DATE_TO_TIME: Tag =
    Tag::simple("date::date-to-time", "[TEXT] zone= order= parse= pack=", date_to_time)
        .aliases(&["date::seconds-since-epoch"])
        .argument_roles(&[("pack=", ArgumentRole::Package)])
        .doc(
            "Gives the time that a date text stands for. With \
             `parse=` it does what `date::parse-date` does, with `pack=` as the package.\n\n\
             A date text has at most one date, one clock time and one zone, and any shifts, in any \
             order and letter case. ISO 8601, mail and HTTP dates all qualify.\n\n\
             | item | examples |\n\
             | --- | --- |\n\
             | date | `2031-4-9`, `2031/4/9`, `20310409`, `4/9/31`, `4-9-2031`, `4/9`, `9.4.2031`, `9-Apr-31`, `9 Apr 31`, `April 9th, 2031`, `Wed 9 Apr` |\n\
             | clock time | `17:05`, `17:05:30.25`, `5pm`, `at 5:05 pm` |\n\
             | zone | `UTC`, `PST`; after a clock time also `Z`, `+02:00` and `+0200 (CEST)` |\n\
             | shift | `3 days`, `two weeks ago`, `next year`, `last Friday`, `tomorrow`, `1 hour before` |\n\n\
             With no year it is this year, and with no date today. With no clock time it is midnight \
             if there is a date, and otherwise now. A year of two digits is from 1950 to 2049, and a \
             field out of range carries over. A shift's month has 30 days and its year 365. In a \
             text, `EST` is five hours behind UTC in July too, and `EDT` is always four.\n\n\
             With dots the day comes first. With slashes or hyphens the month does, unless `order=` \
             or the variable `*date*::order` is `dmy`.\n\n\
             Blank data gives nothing. Other data is an error if it is no date, has a field out of \
             range or has no year, or if its day and month could change places and the order has \
             not been given as `dmy` or `mdy`. If it has only a clock time, it is an error to show \
             its date. Source that is no date is an error too.",
        )
        .examples(&[
            ("<date::date-to-time 2031-04-09T17:05:30+02:00>", "1933513530"),
            ("<date <date::date-to-time \"2 days before April 9th, 2031 at 5pm\">>", "Mon Apr  7 17:00:00 2031"),
        ]);

fn date_to_time(call: &mut Call<'_>) -> Result<Value> {
    let (text, zone) = (DateText::of(call)?, Zone::chosen(call)?);
    let moment = match text.moment(call, zone)? {
        Some(moment) if call.test("parse")? => moment,
        moment => return Ok(clock::time_of(moment)),
    };
    dateless::check(call, moment.time, || true)?;
    let package = call.package("pack")?;
    describe(call, &moment, package)
}

pub(super) const PARSE_DATE: Tag = Tag::simple("date::parse-date", "[TEXT] [PACKAGE] order=", parse_date)
    .argument_roles(&[("PACKAGE", ArgumentRole::Package)])
    .doc(
        "Gives the fields of a date text as an alist, or sets them as variables of PACKAGE. They are \
         in the text's own zone if it has one: `YEAR`, `YY`, `MONTH` (`Apr`), `MM`, `MINDEX` (from \
         0), `DAY`, `CDAY` (the same), `WEEKDAY` (`Wed`), `WDAY` (from Sunday, `00`), `JULIAN` (from \
         `000`), `HOUR`, `MINUTE`, `SECOND`, `CANON` (`04/09/31`), `CANON1` (`04/09/2031`), `ZONE`, \
         `GMTOFF` (seconds east of UTC) and `ISDST`.",
    )
    .examples(&[("<date::parse-date \"9 April 2031 PDT\" due><get-var due::weekday> <get-var due::zone>", "Wed PDT")]);

fn parse_date(call: &mut Call<'_>) -> Result<Value> {
    let Some(moment) = dated(call)? else { return Ok(Value::EMPTY) };
    let package = call.package(1)?;
    describe(call, &moment, package)
}

pub(super) const PARSE_DATE_STRING: Tag =
    Tag::simple("parse-date-string", "[TEXT] order=", parse_date_string)
        .doc("As `date::parse-date`, into the package `date`.")
        .examples(&[("<parse-date-string 2031-04-09><get-var date::canon>", "04/09/31")]);

fn parse_date_string(call: &mut Call<'_>) -> Result<Value> {
    let Some(moment) = dated(call)? else { return Ok(Value::EMPTY) };
    describe(call, &moment, Some(Package::named("date")))
}

/// The moment that the first argument means, in its own zone or else in the local one. It must have a
/// date.
pub(super) fn dated(call: &mut Call<'_>) -> Result<Option<Moment>> {
    let (text, zone) = (DateText::of(call)?, Zone::local(call)?);
    let Some(moment) = text.moment(call, zone)? else { return Ok(None) };
    dateless::check(call, moment.time, || true).map(|()| Some(moment))
}

fn describe(call: &mut Call<'_>, moment: &Moment, package: Option<Package>) -> Result<Value> {
    let parts = parts(call, moment)?.map(|(name, value)| (Text::from(name), value));
    let Some(package) = package else {
        return Ok(Text::alist(parts.map(|(name, it)| (name, Array::from_iter([it]))))?.into());
    };
    for (name, value) in parts {
        call.replace(&Ref::new(&package, &name), Variable::new(value)?);
    }
    Ok(Value::EMPTY)
}

fn parts(call: &Call<'_>, moment: &Moment) -> Result<[(&'static str, Value); 18]> {
    let coded = |codes: &'static str| format::expand(call, &codes.into(), moment).map(Value::from);
    let written = |text: String| Value::from(Text::source(&text));
    let rules = moment.zone.at(moment.time);
    Ok([
        ("CANON", coded("MM/DD/YY")?),
        ("CANON1", coded("MM/DD/YYYY")?),
        ("CDAY", coded("DD")?),
        ("DAY", coded("DD")?),
        ("GMTOFF", i64::from(rules.offset().seconds()).into()),
        ("HOUR", coded("hh")?),
        ("ISDST", rules.dst().is_dst().into()),
        ("JULIAN", written(format!("{:03}", moment.civil.day_of_year() - 1))),
        ("MINDEX", i64::from(moment.civil.month() - 1).into()),
        ("MINUTE", coded("mm")?),
        ("MM", coded("MM")?),
        ("MONTH", coded("MON")?),
        ("SECOND", coded("ss")?),
        ("WDAY", written(format!("{:02}", moment.weekday()))),
        ("WEEKDAY", coded("DDD")?),
        ("YEAR", coded("YYYY")?),
        ("YY", coded("YY")?),
        ("ZONE", written(moment.zone.name_at(moment.time))),
    ])
}
