//! Date texts, and the moments that they mean.

mod fields;
mod items;
mod moment;
mod names;
mod order;

pub(crate) use fields::{DateFields, Doubt};
pub(crate) use moment::Moment;
pub(crate) use names::{DAYS, MONTHS, position, short};
pub(crate) use order::Order;

use super::zone::HOUR;

// Lengths of time in seconds. A month and a year are fixed lengths here, not the calendar's.
pub(crate) const DAY: i64 = 24 * HOUR;
const WEEK: i64 = 7 * DAY;
pub(crate) const MONTH: i64 = 30 * DAY;
pub(crate) const YEAR: i64 = 365 * DAY;
