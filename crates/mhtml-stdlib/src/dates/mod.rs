//! The section `dates`: the clock, the calendar and time zones.

mod calendar;
mod clock;
mod dateless;
mod element;
mod format;
mod names;
mod read;
mod strftime;
mod text;

use mhtml_eval::Section;

/// The tags that tell, read and write the time.
pub const SECTION: Section = Section::new(
    "dates",
    &[
        read::TIME,
        format::DATE,
        read::DATE_TO_TIME,
        read::IS_DATE,
        read::PARSE_DATE,
        read::PARSE_DATE_STRING,
        strftime::FORMAT,
        format::FORMAT_TIME,
        format::CANONICALIZE,
        calendar::JULIAN_DAY_OF_DATE,
        calendar::START_OF_TODAY,
        calendar::MONTH_START_STRING,
        calendar::SKIP_DAYS_FORWARD,
        calendar::SKIP_DAYS_BACKWARD,
        calendar::SKIP_MONTHS_FORWARD,
        calendar::SKIP_MONTHS_BACKWARD,
        calendar::IS_LEAP_YEAR,
        calendar::DAYS_IN_MONTH,
        calendar::SECONDS_IN_MONTH,
        names::SHORT_MONTH_NAME,
        names::LONG_MONTH_NAME,
        format::SECONDS_TO_HUMAN_READABLE,
        clock::MTIME,
        clock::MEASURING_ELAPSED_TIME,
    ],
)
.on_start(names::set_variables)
.repeatable().doc(
    "The clock, the calendar and time zones. A TIME is a count of seconds since the start of 1970 \
     in UTC, and a blank one is now. Blank data gives nothing instead, and other data that is no TIME \
     is an error. The years go from 1 to 9999.\n\n\
     The local zone is the first that is not blank of `zone=`, `*date*::timezone`, `env::tz` and \
     the host's zone. These are always known: `UTC`, `UT`, `GMT` and `Z`; offsets such as `+02:00`, \
     `-0330` and `+09`; and `EST`, `CST`, `MST` and `PST` or their summer names, each of which \
     means that region of the United States under today's rules. Any other name, such as \
     `Europe/Paris`, is looked up in the system's zone database, and is an error if it is not there.\n\n\
     Pages can read the arrays `*date*::long-month-names`, `*date*::short-month-names`, \
     `*date*::long-day-names` and `*date*::short-day-names` (from Sunday), and \
     `*date*::seconds-per-day` and `*date*::seconds-per-year`.",
);
