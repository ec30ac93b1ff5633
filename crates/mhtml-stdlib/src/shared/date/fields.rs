//! From the items of a date text to the moment that it means.

use jiff::civil::{Date, DateTime, ISOWeekDate, Time};
use jiff::fmt::temporal::{Pieces, PiecesOffset};

use super::DAY;
use super::items::{DateItem, DateSpelling, Day, Shift, TimeOfDay, items};
use super::moment::{Moment, later, month_start};
use super::order::Order;
use crate::shared::zone::Zone;

/// A longer text is no date. Each of its words would be tried in ten ways, with no look at the clock.
const LONGEST: usize = 4096;

/// What a date text says.
#[derive(Debug, Default)]
pub(crate) struct DateFields {
    date: Option<Day>,
    clock: Option<TimeOfDay>,
    zone: Option<Zone>,
    /// The sum of the shifts, for each day of the week that the unshifted date may be.
    shifts: [i64; 7],
    /// Whether it speaks of the present, or of a shift.
    is_relative: bool,
}

/// What a text leaves open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    Year,
    Date,
}

impl DateFields {
    /// There are none if the text is not a date. The month comes first, unless `order` says not.
    pub(crate) fn parse(text: &str, order: Option<Order>) -> Option<Self> {
        let text = Some(text.trim()).filter(|it| it.len() <= LONGEST)?;
        Self::iso_8601(text).or_else(|| Self::from_items(text, order))
    }

    /// As [`parse`](Self::parse), if the text names a time with no field that carries over, as
    /// data must. A lone `Monday` or `UTC` names none.
    pub(crate) fn exact(text: &str, order: Option<Order>) -> Option<Self> {
        Self::parse(text, order).filter(|it| {
            (it.date.is_some() || it.clock.is_some() || it.is_relative)
                && it.date.is_none_or(exists)
                && it.clock.is_none_or(|clock| !clock.is_odd && !has_range(text))
        })
    }

    fn iso_8601(text: &str) -> Option<Self> {
        // Any other start would only make the parsers word an error.
        text.get(..4).filter(|year| year.bytes().all(|it| it.is_ascii_digit()))?;
        let pieces = Pieces::parse(text).ok().or_else(|| {
            let by_week = text.parse::<ISOWeekDate>().map(ISOWeekDate::date);
            by_week.ok().map(Pieces::from)
        })?;
        let zone = match (pieces.offset(), pieces.to_time_zone()) {
            (Some(PiecesOffset::Zulu), _) => Some(Zone::UTC),
            (Some(offset), _) => Some(Zone::fixed(offset.to_numeric_offset())),
            (None, named) => named.ok()?.map(Zone::of),
        };
        let clock = pieces.time().map(|time| TimeOfDay {
            seconds: time.duration_since(Time::midnight()).as_secs(),
            nanoseconds: time.subsec_nanosecond(),
            is_odd: false,
        });
        Some(Self { date: Some(pieces.date().into()), clock, zone, ..Self::default() })
    }

    fn from_items(text: &str, order: Option<Order>) -> Option<Self> {
        let mut fields = Self::default();
        items(&text.to_ascii_lowercase()).try_for_each(|item| fields.add(item?))?;
        match &mut fields.date {
            Some(date) if date.spelling == DateSpelling::Dotted && !exists(*date) => return None,
            Some(date)
                if date.spelling == DateSpelling::EitherWay && order == Some(Order::DayFirst) =>
            {
                (date.month, date.day) = (date.day, date.month);
            }
            _ => {}
        }
        Some(fields)
    }

    /// Whether its date is two numbers that mean what the order says.
    pub(crate) fn is_either_way(&self) -> bool {
        self.date.is_some_and(|date| date.spelling == DateSpelling::EitherWay)
    }

    /// Whether the other order would make another date of it.
    pub(crate) fn is_ambiguous(&self) -> bool {
        self.is_either_way() && self.date.is_some_and(|it| it.day <= 12 && it.day != it.month)
    }

    pub(crate) fn has_year(&self) -> bool {
        self.date.is_some_and(|date| date.year.is_some())
    }

    pub(crate) fn has_clock(&self) -> bool {
        self.clock.is_some()
    }

    pub(crate) fn has_zone(&self) -> bool {
        self.zone.is_some()
    }

    /// The fraction of a second, which a moment drops.
    pub(crate) fn nanoseconds(&self) -> i32 {
        self.clock.unwrap_or_default().nanoseconds
    }

    pub(crate) fn doubt(&self) -> Option<Doubt> {
        let Some(date) = self.date else { return (!self.is_relative).then_some(Doubt::Date) };
        date.year.is_none().then_some(Doubt::Year)
    }

    fn add(&mut self, item: DateItem) -> Option<()> {
        self.is_relative |= matches!(item, DateItem::Shift(_) | DateItem::Present);
        match item {
            DateItem::Date(date) => fill(&mut self.date, date),
            DateItem::Year(year) => {
                fill(&mut self.date.as_mut().filter(|it| it.awaits_year)?.year, year)
            }
            DateItem::Clock(clock) => fill(&mut self.clock, clock),
            DateItem::Zone(zone) => fill(&mut self.zone, zone),
            DateItem::Offset(zone) => self.clock.and(fill(&mut self.zone, zone)),
            DateItem::Shift(shift) => {
                self.adjust(|sum, from| sum.checked_add(seconds(shift, from)))
            }
            DateItem::Before => self.adjust(|sum, _| sum.checked_neg()),
            DateItem::Comment => self.zone.as_ref().map(drop),
            DateItem::Present | DateItem::Ignored => Some(()),
        }
    }

    fn adjust(&mut self, change: impl Fn(i64, i64) -> Option<i64>) -> Option<()> {
        for (weekday, sum) in (0..).zip(&mut self.shifts) {
            *sum = change(*sum, weekday)?;
        }
        Some(())
    }

    /// The moment, in the text's own zone or else in the `local` one. `now` is called only for what
    /// the text leaves out.
    pub(crate) fn resolve(&self, local: Zone, now: impl Fn() -> i64) -> Option<Moment> {
        let zone = self.zone.clone().unwrap_or(local);
        let present = || Moment::new(now(), zone.clone());
        let start = match (self.date, self.clock) {
            (None, None) => present()?,
            (date, clock) => {
                let midnight = midnight(date, || Some(present()?.civil))?;
                let civil = later(midnight, clock.unwrap_or_default().seconds)?;
                Moment::new(zone.time_of(civil), zone.clone())?
            }
        };
        match self.shifts[start.weekday()] {
            0 => Some(start),
            shift => Moment::new(start.time.checked_add(shift)?, zone),
        }
    }
}

fn midnight(date: Option<Day>, present: impl Fn() -> Option<DateTime>) -> Option<DateTime> {
    let Some(date) = date else { return Some(present()?.start_of_day()) };
    let year = date.year.or_else(|| Some(present()?.year().into()))?;
    if let Some(day) = in_calendar(year, date) {
        return Some(day.into());
    }
    later(month_start(year, date.month)?, (date.day - 1) * DAY)
}

/// Whether the calendar has this day: in some year, if it names none.
fn exists(date: Day) -> bool {
    const LEAP_YEAR: i64 = 2000;
    in_calendar(date.year.unwrap_or(LEAP_YEAR), date).is_some()
}

fn in_calendar(year: i64, Day { month, day, .. }: Day) -> Option<Date> {
    Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// Whether it has a word such as `10:00-12:00`, whose end would be read as the offset of a zone.
fn has_range(text: &str) -> bool {
    let clock = |text: &str| {
        let (hour, minute) = text.split_once(':')?;
        hour.parse::<u8>().ok().zip(minute.parse::<u8>().ok())
    };
    let mut halves = text.split_whitespace().filter_map(|word| word.split_once('-'));
    halves.any(|(start, end)| clock(start).zip(clock(end)).is_some_and(|(start, end)| start < end))
}

/// Fails if the text has said this already.
fn fill<T>(field: &mut Option<T>, value: T) -> Option<()> {
    field.replace(value).is_none().then_some(())
}

/// How far a shift moves a date whose day of the week is `from`.
fn seconds(shift: Shift, from: i64) -> i64 {
    match shift {
        Shift::Seconds(seconds) => seconds,
        Shift::Weekday { direction, weekday } => {
            let days = (direction * (weekday as i64 - from) - 1).rem_euclid(7) + 1;
            direction * days * DAY
        }
    }
}
