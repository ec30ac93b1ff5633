use std::ops::RangeInclusive;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use mhtml_eval::{Clock, Host};
use proptest::prelude::*;

use crate::support::{render, seeded};

/// The years 1 to 9999 in UTC.
const TIMES: RangeInclusive<i64> = -62_135_596_800..=253_402_300_799;
const DAY: i64 = 86_400;

/// Times that are in range in every zone, half of them in the present century.
fn times() -> impl Strategy<Value = i64> {
    prop_oneof![TIMES.start() + 400 * DAY..TIMES.end() - 400 * DAY, 946_684_800..4_102_444_800_i64]
}

fn zones() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["UTC", "gmt", "EST", "CDT", "mst", "PST", "+05:45", "-0330", "+14"][..])
}

fn number(page: &str) -> i64 {
    render(page).parse().unwrap_or_else(|_| panic!("no number from {page}"))
}

/// A host whose clock stands still in a zone of its own.
struct Stopped(SystemTime, &'static str);

impl Host for Stopped {
    fn clock(&self) -> &dyn Clock {
        self
    }
}

impl Clock for Stopped {
    fn now(&self) -> SystemTime {
        self.0
    }

    fn time_zone(&self) -> Option<String> {
        Some(self.1.into())
    }
}

fn render_on(host: Stopped, page: &str) -> String {
    mhtml_stdlib::builder().host(host).build().render_str(page).unwrap()
}

#[test]
fn the_clock_and_the_zone_are_the_hosts() {
    let at = |zone, page| render_on(Stopped(UNIX_EPOCH + Duration::from_secs(90), zone), page);
    assert_eq!(at("JST-9", "<time> <mtime> <date>"), "90 90000.0000 Thu Jan  1 09:01:30 1970");
    assert_eq!(at("PST", "<date <time 5pm>>"), "Wed Dec 31 17:00:00 1969");
    assert_eq!(at("PST", "<set-var env::tz=+01><date>"), "Thu Jan  1 01:01:30 1970");
    assert_eq!(at("UTC", "<date <time \"May 4\">>"), "Mon May  4 00:00:00 1970");
    let lost = mhtml_stdlib::builder().host(Stopped(UNIX_EPOCH, "No/Where")).build();
    assert!(lost.render_str("<date>").unwrap_err().message().ends_with("zone `No/Where`"));
}

#[test]
fn a_clock_before_1970_rounds_down() {
    let host = Stopped(UNIX_EPOCH - Duration::from_millis(500), "UTC");
    assert_eq!(render_on(host, "<time> <mtime>"), "-1 -500.0000");
}

#[test]
fn the_range_is_exactly_the_years_1_to_9999() {
    let (first, last) = TIMES.into_inner();
    assert_eq!(render(&format!("<date {first}>")), "Mon Jan  1 00:00:00 0001");
    assert_eq!(render(&format!("<date {last}>")), "Fri Dec 31 23:59:59 9999");
    assert_eq!(number("<time \"9999-12-31 23:59:59 PST\">"), last + 8 * 3600);
    assert_eq!(render(&format!("<date {}><date {}>", first - 1, last + 1)), "");
    assert!(crate::support::ENGINE.render_str("<time 9999-12-32>").is_err());
}

#[test]
fn a_skipped_clock_time_moves_on_and_a_repeated_one_is_the_first() {
    let in_utc = |text| render(&format!("<date::format-time hh:mm <time \"{text}\" zone=EST>>"));
    assert_eq!(in_utc("2031-03-09 02:30"), "07:30");
    assert_eq!(in_utc("2031-11-02 01:30"), "05:30");
}

#[test]
fn a_text_says_each_thing_once_and_whole() {
    let texts = [
        "1/2/2031 3/4/2031",
        "1:00 2:00",
        "1:00 UTC EST",
        "2031-01-02 +02:00",
        "2031",
        "1/2 2031",
        "May 4 2031 2032",
        "2031-01-02T",
        "1-2",
        "1/2/203",
        "1:00:00.",
        "7",
        "5 pmx",
        "May",
    ];
    for text in texts {
        let error = crate::support::ENGINE.render_str(&format!("<time \"{text}\">")).unwrap_err();
        assert_eq!(error.message(), format!("`{text}` is not a date"));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_date_writes_reads_back(time in TIMES) {
        prop_assert_eq!(number(&format!("<time <date {time}>>")), time);
        prop_assert_eq!(number(&format!("<time <date {time} gmt=true>>")), time);
    }

    /// The texts are compared, since a clock time that comes twice stands for two times.
    #[test]
    fn every_spelling_reads_back_in_every_zone(
        time in times(),
        zone in zones(),
        format in prop::sample::select(&[
            "YYYY-MM-DDThh:mm:ss.5", "YYYY/MM/DD hh:mm:ss", "hh:mm:ss YYYYMMDD", "MM/DD/YYYY hh:mm:ss",
            "MM-DD-YYYY hh:mm:ss", "DD-MON-YYYY hh:mm:ss", "DAY, MONTH DDth, YYYY at hh:mm:ss",
            "DD MON hh:mm:ss YYYY",
        ][..]),
    ) {
        let text = render(&format!("<date::format-time \"{format}\" {time} zone={zone}>"));
        prop_assert_eq!(
            render(&format!("<date <time \"{text}\" zone={zone}> zone={zone}>")),
            render(&format!("<date {time} zone={zone}>"))
        );
    }

    #[test]
    fn shifts_add_seconds_and_before_reverses_them(time in times(), days in 0..300_i64, hours in 0..99_i64) {
        let (date, shift) = (render(&format!("<date {time}>")), days * DAY - hours * 3600);
        prop_assert_eq!(number(&format!("<time \"{days} days {hours} hours ago from {date}\">")), time + shift);
        prop_assert_eq!(number(&format!("<time \"{days} days {hours} hours ago before {date}\">")), time - shift);
    }

    #[test]
    fn next_and_last_find_that_day_within_a_week(
        time in times(),
        day in prop::sample::select(&["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"][..]),
    ) {
        for (word, direction) in [("next", 1), ("last", -1)] {
            let found = number(&format!("<time \"<date {time}> {word} {day}\">"));
            prop_assert!((DAY..=7 * DAY).contains(&((found - time) * direction)));
            prop_assert_eq!(render(&format!("<date::format-time DDD {found}>")), day);
        }
    }

    #[test]
    fn skipping_there_and_back_gives_the_start(time in times(), zone in zones(), count in -11..12_i64) {
        let in_zone = |page: String| render(&format!("<set-var *date*::timezone={zone}>{page}"));
        let round = |unit| in_zone(format!(
            "<date <date::skip-{unit}-backward {count} <date::skip-{unit}-forward {count} {time}>>>"
        ));
        prop_assert_eq!(round("days"), in_zone(format!("<date <date::start-of-today {time}>>")));
        prop_assert_eq!(round("months"), in_zone(format!("<date::month-start-string {time}>")));
        prop_assert!(round("days").contains(" 00:00:00 ") && round("months").contains("  1 00:00:00 "));
    }

    #[test]
    fn a_month_lasts_its_days(time in times()) {
        let start = |count| number(&format!("<date::skip-months-forward {count} {time}>"));
        let days = format!("<date::days-in-month <date::format-time MON {time}> year=<date::format-time YYYY {time}>>");
        prop_assert_eq!(start(1) - start(0), number(&days) * DAY);
    }

    #[test]
    fn a_length_in_words_reads_back_as_shifts(seconds in 0..4_000_000_000_i64) {
        let words = render(&format!("<date::seconds-to-human-readable {seconds}>")).replace(" and", "");
        prop_assert_eq!(number(&format!("<time \"{words} after 1970-01-01\">")), seconds);
    }

    #[test]
    fn any_argument_gives_a_result_or_a_located_error(
        a in "(9223372036854775807|-9223372036854775808|99|9999|[-+:/ T]|é|years|before|last|Fri|feb){0,6}",
        b in prop_oneof![Just(i64::MIN), Just(i64::MAX), Just(*TIMES.end()), any::<i64>()],
    ) {
        for tag in mhtml_stdlib::dates::SECTION.tags().iter().map(|tag| tag.name()) {
            let closer = if tag == "measuring-elapsed-time" { format!("</{tag}>") } else { String::new() };
            let page = format!("<{tag} \"{a}\" {b} zone=\"{a}\">{closer}<{tag} {b} {b} zone=PST>{closer}");
            prop_assert!(crate::support::ENGINE.render_str(&page).err().is_none_or(|it| it.location().is_some()));
        }
    }
}
