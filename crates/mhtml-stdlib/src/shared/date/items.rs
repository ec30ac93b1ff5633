//! Cuts a date text into its items.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use mhtml_eval::leading_integer;

use super::names::{self, DAYS, MONTHS};
use super::{DAY, MONTH, WEEK, YEAR};
use crate::shared::zone::{HOUR, MINUTE, Zone};

#[derive(Debug)]
pub(super) enum DateItem {
    Date(Day),
    Year(i64),
    Clock(TimeOfDay),
    Zone(Zone),
    /// `Z` or an offset, which only a clock time may have.
    Offset(Zone),
    Shift(Shift),
    /// Reverses the shifts to its left.
    Before,
    /// `today` or `now`.
    Present,
    /// Words in parentheses, which may only follow a zone, as in `+0200 (CEST)`.
    Comment,
    Ignored,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TimeOfDay {
    /// Since midnight.
    pub(super) seconds: i64,
    pub(super) nanoseconds: i32,
    /// Whether it is a time such as `25:70`, which no clock shows.
    pub(super) is_odd: bool,
}

/// A date as it was written. Its fields may be out of range.
#[derive(Debug, Clone, Copy)]
pub(super) struct Day {
    pub(super) year: Option<i64>,
    pub(super) month: i64,
    pub(super) day: i64,
    /// Whether its year may follow as an item of its own.
    pub(super) awaits_year: bool,
    pub(super) spelling: DateSpelling,
}

impl From<Date> for Day {
    fn from(date: Date) -> Self {
        let (year, month, day) = (Some(date.year().into()), date.month().into(), date.day().into());
        Self { year, month, day, awaits_year: false, spelling: DateSpelling::Plain }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DateSpelling {
    Plain,
    /// Two numbers of which the first was taken for the month, though it may be the day.
    EitherWay,
    /// Numbers with dots between them, which could as well be a version or an amount.
    Dotted,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Shift {
    Seconds(i64),
    /// To the next (1) or last (-1) such day of the week. Sunday is 0.
    Weekday {
        direction: i64,
        weekday: usize,
    },
}

/// The items of a text in lower case, and then `None` for anything that is not one.
pub(super) fn items(text: &str) -> impl Iterator<Item = Option<DateItem>> {
    let mut cursor = Cursor(text);
    std::iter::from_fn(move || {
        cursor.skip_gap();
        (!cursor.0.is_empty()).then(|| cursor.item())
    })
}

/// The text that is still to be read. After a method fails, its position means nothing.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn item(&mut self) -> Option<DateItem> {
        let spellings = [
            Self::year_first,
            Self::month_first,
            Self::dotted,
            Self::compact_date,
            Self::hyphenated_date,
            Self::day_and_month,
            Self::month_and_day,
            Self::clock,
            Self::counted_shift,
            Self::next_or_last,
            Self::comment,
            Self::lone_year,
            Self::lone_word,
        ];
        spellings.into_iter().find_map(|spelling| self.attempt(spelling))
    }

    /// `YYYY-M-D`, `YYYY/M/D` or `YYYY.M.D`, and the `T` that joins a clock time to the first.
    fn year_first(&mut self) -> Option<DateItem> {
        let (year, separator) = (self.number(4..=4)?, self.take(&["-", "/", "."])?);
        let (month, _, day) = (self.field()?, self.take(&[separator])?, self.field()?);
        if separator == "-" && self.take(&["t"]).is_some() {
            self.clone().clock()?;
        } else {
            self.end()?;
        }
        let spelling = if separator == "." { DateSpelling::Dotted } else { DateSpelling::Plain };
        Some(spelled(spelling, Some(year), month, day))
    }

    /// `M/D/Y`, `M-D-Y` or `M/D`.
    fn month_first(&mut self) -> Option<DateItem> {
        let (month, separator, day) = (self.field()?, self.take(&["-", "/"])?, self.field()?);
        let year = match self.take(&[separator]) {
            None if separator == "/" => None,
            found => found.and(self.year()).map(Some)?,
        };
        self.end().map(|()| spelled(DateSpelling::EitherWay, year, month, day))
    }

    /// `D.M.Y`.
    fn dotted(&mut self) -> Option<DateItem> {
        let part = |it: &mut Self| it.field().filter(|_| it.take(&[". ", "."]).is_some());
        let (day, month, year) = (part(self)?, part(self)?, self.year()?);
        self.end().map(|()| spelled(DateSpelling::Dotted, Some(year), month, day))
    }

    /// `YYYYMMDD`, unless it counts a unit.
    fn compact_date(&mut self) -> Option<DateItem> {
        let digits = self.number(8..=8)?;
        self.end().filter(|()| unit(self.clone().word()).is_none())?;
        Some(date(Some(digits / 10_000), digits / 100 % 100, digits % 100))
    }

    /// `D-Month-Y`.
    fn hyphenated_date(&mut self) -> Option<DateItem> {
        let (day, _) = (self.field()?, self.take(&["-"])?);
        let month = month(self.run(|it| it.is_ascii_alphabetic()))?;
        let (_, year) = (self.take(&["-"])?, self.year()?);
        self.end().map(|()| date(Some(year), month, day))
    }

    fn day_and_month(&mut self) -> Option<DateItem> {
        let (day, month) = (self.ordinal()?, month(self.word())?);
        Some(awaiting_year(month, day))
    }

    fn month_and_day(&mut self) -> Option<DateItem> {
        let (month, day) = (month(self.word())?, self.ordinal()?);
        Some(awaiting_year(month, day))
    }

    fn clock(&mut self) -> Option<DateItem> {
        let (hour, within_hour) = (self.field()?, self.attempt(Self::minutes_and_seconds));
        let hour = match self.attempt(Self::half_of_day) {
            Some("am") if hour == 12 => 0,
            Some("pm") if hour < 12 => hour + 12,
            None if within_hour.is_none() => return None,
            _ => hour,
        };
        let (minutes, seconds, nanoseconds) = within_hour.unwrap_or_default();
        let time = hour * HOUR + minutes * MINUTE + seconds;
        // `24:00` ends a day, and a leap second is the 60th.
        let is_odd = minutes >= 60 || seconds > 60 || time > DAY;
        self.end_of_clock()
            .map(|()| DateItem::Clock(TimeOfDay { seconds: time, nanoseconds, is_odd }))
    }

    /// `:M`, `:M:S` or `:M:S.fraction`, with the fraction in nanoseconds.
    fn minutes_and_seconds(&mut self) -> Option<(i64, i64, i32)> {
        let part = |it: &mut Self| it.take(&[":"]).and_then(|_| it.field());
        let (minutes, seconds) = (part(self)?, self.attempt(part));
        let fraction = match seconds.and_then(|_| self.take(&["."])) {
            Some(_) => Some(self.run(|it| it.is_ascii_digit())).filter(|it| !it.is_empty())?,
            None => "",
        };
        Some((minutes, seconds.unwrap_or(0), format!("{fraction:0<9.9}").parse().ok()?))
    }

    fn half_of_day(&mut self) -> Option<&'static str> {
        self.skip_gap();
        self.take(&["am", "pm"])
    }

    /// `N UNIT` or `N UNIT ago`.
    fn counted_shift(&mut self) -> Option<DateItem> {
        const WORDS: [&str; 10] =
            ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
        let word = self.word();
        let spelled = (1..).zip(WORDS).find_map(|(count, it)| (it == word).then_some(count));
        let count = spelled.or_else(|| whole_number(word, 1..=usize::MAX))?;
        let seconds = count.checked_mul(unit(self.word())?)?;
        let ago = self.attempt(|it| (it.word() == "ago").then_some(-seconds));
        Some(DateItem::Shift(Shift::Seconds(ago.unwrap_or(seconds))))
    }

    fn next_or_last(&mut self) -> Option<DateItem> {
        let direction = match self.word() {
            "next" => 1,
            "last" => -1,
            _ => return None,
        };
        let word = self.word();
        let weekday =
            || names::position(&DAYS, word).map(|weekday| Shift::Weekday { direction, weekday });
        unit(word)
            .map(|unit| Shift::Seconds(direction * unit))
            .or_else(weekday)
            .map(DateItem::Shift)
    }

    fn comment(&mut self) -> Option<DateItem> {
        self.take(&["("])?;
        self.run(|it| it != ')');
        self.take(&[")"]).map(|_| DateItem::Comment)
    }

    fn lone_year(&mut self) -> Option<DateItem> {
        let year = self.year()?;
        self.end().map(|()| DateItem::Year(year))
    }

    fn lone_word(&mut self) -> Option<DateItem> {
        match self.word() {
            "tomorrow" => Some(DateItem::Shift(Shift::Seconds(DAY))),
            "yesterday" => Some(DateItem::Shift(Shift::Seconds(-DAY))),
            "before" => Some(DateItem::Before),
            "today" | "now" => Some(DateItem::Present),
            "from" | "after" => Some(DateItem::Ignored),
            word if names::position(&DAYS, word).is_some() => Some(DateItem::Ignored),
            word if word.starts_with(['z', '+', '-']) => {
                Zone::abbreviated(word).map(DateItem::Offset)
            }
            // JavaScript writes an offset so.
            word if word.starts_with("gmt+") || word.starts_with("gmt-") => {
                Zone::abbreviated(&word["gmt".len()..]).map(DateItem::Offset)
            }
            word => Zone::abbreviated(word).map(DateItem::Zone),
        }
    }

    /// A day of the month as a word of its own: `3` or `3rd`.
    fn ordinal(&mut self) -> Option<i64> {
        let word = self.word();
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix));
        whole_number(digits.unwrap_or(word), 1..=2)
    }

    fn year(&mut self) -> Option<i64> {
        let short = self.attempt(|it| it.number(2..=2));
        short.map(|year| year + if year < 50 { 2000 } else { 1900 }).or_else(|| self.number(4..=4))
    }

    fn field(&mut self) -> Option<i64> {
        self.number(1..=2)
    }

    fn number(&mut self, lengths: RangeInclusive<usize>) -> Option<i64> {
        whole_number(self.run(|it| it.is_ascii_digit()), lengths)
    }

    /// Reads with `spelling`, and stays in place if that fails.
    fn attempt<T>(&mut self, spelling: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        spelling(&mut ahead).inspect(|_| *self = ahead)
    }

    fn take(&mut self, choices: &[&'static str]) -> Option<&'static str> {
        let choice = choices.iter().find(|&choice| self.0.starts_with(choice))?;
        self.0 = &self.0[choice.len()..];
        Some(choice)
    }

    fn word(&mut self) -> &'a str {
        self.skip_gap();
        self.run(|it| !is_gap(it))
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let run;
        (run, self.0) = self.0.split_at(self.0.find(|it| !belongs(it)).unwrap_or(self.0.len()));
        run
    }

    fn skip_gap(&mut self) {
        self.run(is_gap);
        while self.attempt(|it| it.take(&["at"]).and_then(|_| it.end())).is_some() {
            self.run(is_gap);
        }
    }

    fn end(&self) -> Option<()> {
        self.0.chars().next().is_none_or(is_gap).then_some(())
    }

    /// An offset may follow a clock time without a gap.
    fn end_of_clock(&self) -> Option<()> {
        self.end().or(self.0.starts_with(['z', '+', '-']).then_some(()))
    }
}

fn is_gap(character: char) -> bool {
    character == ',' || character.is_whitespace()
}

fn awaiting_year(month: i64, day: i64) -> DateItem {
    DateItem::Date(Day { year: None, month, day, awaits_year: true, spelling: DateSpelling::Plain })
}

fn date(year: Option<i64>, month: i64, day: i64) -> DateItem {
    spelled(DateSpelling::Plain, year, month, day)
}

fn spelled(spelling: DateSpelling, year: Option<i64>, month: i64, day: i64) -> DateItem {
    DateItem::Date(Day { year, month, day, awaits_year: false, spelling })
}

fn whole_number(word: &str, lengths: RangeInclusive<usize>) -> Option<i64> {
    let fits = lengths.contains(&word.len()) && word.bytes().all(|it| it.is_ascii_digit());
    leading_integer(word).filter(|_| fits)
}

/// January is 1.
fn month(word: &str) -> Option<i64> {
    names::position(&MONTHS, if word == "sept" { "sep" } else { word }).map(|it| it as i64 + 1)
}

fn unit(word: &str) -> Option<i64> {
    match word.strip_suffix('s').unwrap_or(word) {
        "second" => Some(1),
        "minute" => Some(MINUTE),
        "hour" => Some(HOUR),
        "day" => Some(DAY),
        "week" => Some(WEEK),
        "month" => Some(MONTH),
        "year" => Some(YEAR),
        _ => None,
    }
}
