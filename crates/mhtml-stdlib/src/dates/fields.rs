//! From the items of a date text to the moment that it means.

use jiff::civil::{Date, DateTime};

use super::DAY;
use super::items::{Day, Item, Shift, Spelling, items};
use super::moment::{Moment, later, month_start};
use crate::shared::zone::Zone;

/// A longer text is no date. Each of its words would be tried in ten ways, with no look at the clock.
const LONGEST: usize = 4096;

/// What a date text says.
#[derive(Debug, Default)]
pub(super) struct Fields {
    date: Option<Day>,
    clock: Option<i64>,
    pub(super) zone: Option<Zone>,
    /// The sum of the shifts, for each day of the week that the unshifted date may be.
    shifts: [i64; 7],
    /// Whether it speaks of the present, or of a shift.
    is_relative: bool,
    has_odd_clock: bool,
}

/// Which comes first in a date such as `4/9/31`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    MonthFirst,
    DayFirst,
}

/// What a text leaves open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    Order,
    Year,
    Date,
}

impl Fields {
    /// There are none if the text is not a date. The month comes first, unless `order` says not.
    pub(super) fn parse(text: &str, order: Option<Order>) -> Option<Self> {
        let (mut fields, text) = (Self::default(), Some(text).filter(|it| it.len() <= LONGEST)?);
        items(&text.to_ascii_lowercase()).try_for_each(|item| fields.add(item?))?;
        match &mut fields.date {
            Some(date) if date.spelling == Spelling::Dotted && !exists(*date) => return None,
            Some(date) if date.spelling == Spelling::EitherWay && order.is_some() => {
                if order == Some(Order::DayFirst) {
                    (date.month, date.day) = (date.day, date.month);
                }
                date.spelling = Spelling::Plain;
            }
            _ => {}
        }
        Some(fields)
    }

    /// Whether it names a time with no field that carries over, as data must. A lone `Monday` or
    /// `UTC` names none.
    pub(super) fn is_exact(&self) -> bool {
        (self.date.is_some() || self.clock.is_some() || self.is_relative)
            && self.date.is_none_or(exists)
            && !self.has_odd_clock
    }

    pub(super) fn doubt(&self) -> Option<Doubt> {
        let Some(date) = self.date else { return (!self.is_relative).then_some(Doubt::Date) };
        if date.spelling == Spelling::EitherWay && date.day <= 12 && date.day != date.month {
            return Some(Doubt::Order);
        }
        date.year.is_none().then_some(Doubt::Year)
    }

    fn add(&mut self, item: Item) -> Option<()> {
        self.is_relative |= matches!(item, Item::Shift(_) | Item::Present);
        self.has_odd_clock |= matches!(item, Item::OddClock(_));
        match item {
            Item::Date(date) => fill(&mut self.date, date),
            Item::Year(year) => {
                fill(&mut self.date.as_mut().filter(|it| it.awaits_year)?.year, year)
            }
            Item::Clock(seconds) | Item::OddClock(seconds) => fill(&mut self.clock, seconds),
            Item::Zone(zone) => fill(&mut self.zone, zone),
            Item::Offset(zone) => self.clock.and(fill(&mut self.zone, zone)),
            Item::Shift(shift) => self.adjust(|sum, from| sum.checked_add(seconds(shift, from))),
            Item::Before => self.adjust(|sum, _| sum.checked_neg()),
            Item::Present | Item::Ignored => Some(()),
        }
    }

    fn adjust(&mut self, change: impl Fn(i64, i64) -> Option<i64>) -> Option<()> {
        for (weekday, sum) in (0..).zip(&mut self.shifts) {
            *sum = change(*sum, weekday)?;
        }
        Some(())
    }

    /// The moment in `zone`. `now` is called only for what the text leaves out.
    pub(super) fn resolve(&self, zone: Zone, now: impl Fn() -> i64) -> Option<Moment> {
        let present = || Moment::new(now(), zone.clone());
        let start = match (self.date, self.clock) {
            (None, None) => present()?,
            (date, clock) => {
                let midnight = midnight(date, || Some(present()?.civil))?;
                Moment::new(zone.time_of(later(midnight, clock.unwrap_or(0))?), zone.clone())?
            }
        };
        Moment::new(start.time.checked_add(self.shifts[start.weekday()])?, zone)
    }
}

fn midnight(date: Option<Day>, present: impl Fn() -> Option<DateTime>) -> Option<DateTime> {
    let Some(date) = date else { return Some(present()?.start_of_day()) };
    let year = date.year.or_else(|| Some(present()?.year().into()))?;
    later(month_start(year, date.month)?, (date.day - 1) * DAY)
}

/// Whether the calendar has this day: in some year, if it names none.
fn exists(Day { year, month, day, .. }: Day) -> bool {
    const LEAP_YEAR: i64 = 2000;
    match (year.unwrap_or(LEAP_YEAR).try_into(), month.try_into(), day.try_into()) {
        (Ok(year), Ok(month), Ok(day)) => Date::new(year, month, day).is_ok(),
        _ => false,
    }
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
