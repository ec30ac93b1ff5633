//! A time as the clocks of one zone show it.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use super::DAY;
use super::names::{DAYS, MONTHS};
use crate::shared::zone::{EPOCH, Zone};

/// Its year is always from 1 to 9999. A `ZonedDateTime` cannot hold the last day of that range.
#[derive(Debug, Clone)]
pub(crate) struct Moment {
    pub(crate) time: i64,
    pub(crate) civil: DateTime,
    pub(crate) zone: Zone,
}

impl Moment {
    pub(crate) fn new(time: i64, zone: Zone) -> Option<Self> {
        let local = time.checked_add(zone.at(time).offset().seconds().into())?;
        let civil = later(EPOCH, local).filter(|civil| civil.year() >= 1)?;
        Some(Self { time, civil, zone })
    }

    /// The beginning of the day that is `count` days after this one.
    pub(crate) fn days_on(self, count: i64) -> Option<Self> {
        let midnight = later(self.civil.start_of_day(), count.checked_mul(DAY)?)?;
        Self::new(self.zone.time_of(midnight), self.zone)
    }

    /// The beginning of the month that is `count` months after this one.
    pub(crate) fn months_on(self, count: i64) -> Option<Self> {
        let month = count.checked_add(self.civil.month().into())?;
        let midnight = month_start(self.civil.year().into(), month)?;
        Self::new(self.zone.time_of(midnight), self.zone)
    }

    pub(crate) fn month_name(&self) -> &'static str {
        MONTHS[self.civil.month() as usize - 1]
    }

    /// Sunday is 0.
    pub(crate) fn weekday(&self) -> usize {
        self.civil.weekday().to_sunday_zero_offset() as usize
    }

    pub(crate) fn day_name(&self) -> &'static str {
        DAYS[self.weekday()]
    }
}

/// What clocks that never change show `seconds` after `civil`.
pub(super) fn later(civil: DateTime, seconds: i64) -> Option<DateTime> {
    if seconds == 0 {
        Some(civil)
    } else {
        civil.checked_add(SignedDuration::from_secs(seconds)).ok()
    }
}

/// Midnight on the first of a month. January is 1, and a month out of range carries over.
pub(super) fn month_start(year: i64, month: i64) -> Option<DateTime> {
    let months = (year * 12 - 1).checked_add(month)?;
    let year = months.div_euclid(12).try_into().ok()?;
    Date::new(year, months.rem_euclid(12) as i8 + 1, 1).ok().map(DateTime::from)
}
