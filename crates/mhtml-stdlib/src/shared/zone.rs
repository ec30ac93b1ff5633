//! Time zones, and which of them is the local one.

use std::sync::LazyLock;

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneOffsetInfo};
use jiff::{Timestamp, ZonedDateTime};
use mhtml_eval::{Call, Error, Ref, Result, Text, excerpt};

use super::text::choice;

pub(crate) const MINUTE: i64 = 60;
pub(crate) const HOUR: i64 = 60 * MINUTE;

/// Where times are counted from.
pub(crate) const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// A `TZ` that names this file asks for the system's own zone.
const SYSTEM: &str = "/etc/localtime";

/// When summer time is, if `TZ` names it and gives no dates. The C library assumes the same.
const USUAL_SUMMER: &str = "M3.2.0,M11.1.0";

static TIMEZONE: LazyLock<Ref<'_>> = LazyLock::new(|| "*date*::timezone".into());
static TZ: LazyLock<Ref<'_>> = LazyLock::new(|| "env::tz".into());

/// The zones that need no database: their names, and their rules in the notation of POSIX.
const NAMED: [(&[&str], &str); 6] = [
    (&["UTC", "UT", "Z"], "UTC0"),
    (&["GMT"], "GMT0"),
    (&["EST", "EDT"], "EST5EDT,M3.2.0,M11.1.0"),
    (&["CST", "CDT"], "CST6CDT,M3.2.0,M11.1.0"),
    (&["MST", "MDT"], "MST7MDT,M3.2.0,M11.1.0"),
    (&["PST", "PDT"], "PST8PDT,M3.2.0,M11.1.0"),
];

/// In a date text, an abbreviation is one offset all the year round, as RFC 5322 has it.
const ABBREVIATIONS: [(&str, &str); 8] = [
    ("EST", "EST5"),
    ("CST", "CST6"),
    ("MST", "MST7"),
    ("PST", "PST8"),
    ("EDT", "EST5EDT,0/0,J365/25"),
    ("CDT", "CST6CDT,0/0,J365/25"),
    ("MDT", "MST7MDT,0/0,J365/25"),
    ("PDT", "PST8PDT,0/0,J365/25"),
];

#[derive(Debug, Clone)]
pub(crate) struct Zone {
    rules: TimeZone,
    /// Whether it was given as an offset, and so has no name.
    is_offset: bool,
}

/// The zone that the host last helped to find, and the value of `env::tz` at that time.
#[derive(Default)]
struct Local(Option<(Option<Text>, Zone)>);

impl Zone {
    pub(crate) const UTC: Self = Self::of(TimeZone::UTC);

    pub(crate) const fn of(rules: TimeZone) -> Self {
        Self { rules, is_offset: false }
    }

    pub(crate) fn fixed(offset: Offset) -> Self {
        Self { rules: TimeZone::fixed(offset), is_offset: true }
    }

    /// The zone of a tag that takes `zone=`.
    pub(crate) fn chosen(call: &mut Call<'_>) -> Result<Self> {
        Self::given(call)?.map_or_else(|| Self::local(call), Ok)
    }

    /// The zone of `zone=`, unless that is blank.
    pub(crate) fn given(call: &mut Call<'_>) -> Result<Option<Self>> {
        let name = call.text("zone")?.trimmed();
        (!name.is_empty()).then(|| Self::named(call, &name)).transpose()
    }

    pub(crate) fn local(call: &mut Call<'_>) -> Result<Self> {
        if let Some(name) = variable(call, &TIMEZONE)? {
            return Self::named(call, &name);
        }
        let tz = variable(call, &TZ)?.filter(|tz| !tz.ends_with(SYSTEM));
        if let Some(zone) = tz.as_deref().filter(|tz| !is_path(tz)).and_then(Self::from_tz) {
            return Ok(zone);
        }
        if let Some((_, zone)) = call.scratch::<Local>().0.as_ref().filter(|(kept, _)| *kept == tz)
        {
            return Ok(zone.clone());
        }
        let zone = Self::of_host(call, tz.as_deref())?;
        call.scratch::<Local>().0 = Some((tz, zone.clone()));
        Ok(zone)
    }

    /// The zone that `tz` names, or with none the host's. Only the host's may be any file.
    fn of_host(call: &mut Call<'_>, tz: Option<&str>) -> Result<Self> {
        let own = call.host().clock().time_zone();
        let Some(tz) = tz.or(own.as_deref()) else { return Ok(Self::UTC) };
        let file = (is_path(tz) && own.as_deref() == Some(tz))
            .then(|| call.host().clock().time_zone_file());
        let in_file = file.flatten().and_then(|rules| TimeZone::tzif(tz, &rules).ok());
        in_file
            .map(Self::of)
            .or_else(|| Self::from_tz(tz))
            .ok_or_else(|| unknown(call, &Text::source(tz)))
    }

    fn named(call: &mut Call<'_>, name: &Text) -> Result<Self> {
        Self::find(name).ok_or_else(|| unknown(call, name))
    }

    /// A value of `TZ`, which may also be a path into the database or a rule of POSIX.
    fn from_tz(tz: &str) -> Option<Self> {
        let tz = tz.trim_start_matches(':');
        let name = tz.rsplit_once("zoneinfo/").map_or(tz, |(_, name)| name);
        let rule = |rule: &str| TimeZone::posix(rule).ok().map(Self::of);
        Self::find(name.strip_prefix("posix/").unwrap_or(name))
            .or_else(|| rule(tz))
            .or_else(|| rule(&format!("{tz},{USUAL_SUMMER}")))
    }

    fn find(name: &str) -> Option<Self> {
        // Most servers are in this zone, and opening the database takes longer than most pages.
        if name == "Etc/UTC" {
            return Some(Self::UTC);
        }
        Self::known(name).or_else(|| TimeZone::get(name).ok().map(Self::of))
    }

    /// The zone that a word of a date text names.
    pub(crate) fn abbreviated(word: &str) -> Option<Self> {
        match choice(word, &ABBREVIATIONS) {
            Some(rules) => TimeZone::posix(rules).ok().map(Self::of),
            None => Self::known(word),
        }
    }

    /// One of the names and offsets that mean the same on every machine.
    fn known(name: &str) -> Option<Self> {
        match NAMED.iter().find(|(names, _)| names.iter().any(|it| it.eq_ignore_ascii_case(name))) {
            Some((_, rules)) => TimeZone::posix(rules).ok().map(Self::of),
            None => offset(name).map(Self::fixed),
        }
    }

    /// The rules in force at a time. A `Timestamp` stops a day short of the end of the year 9999,
    /// so for that day they are those of the day before.
    pub(crate) fn at(&self, time: i64) -> TimeZoneOffsetInfo<'_> {
        self.rules.to_offset_info(Timestamp::from_second(time).unwrap_or(Timestamp::MAX))
    }

    /// The abbreviation in force at a time, or else the offset as `+0200`.
    pub(crate) fn name_at(&self, time: i64) -> String {
        let rules = self.at(time);
        if !self.is_offset && !rules.abbreviation().starts_with(['+', '-']) {
            return rules.abbreviation().to_owned();
        }
        let sign = if rules.offset().is_negative() { '-' } else { '+' };
        let minutes = rules.offset().seconds().abs() / 60;
        format!("{sign}{:02}{:02}", minutes / 60, minutes % 60)
    }

    pub(crate) fn clocks_at(&self, time: Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(self.rules.clone())
    }

    /// The time at which clocks show `civil`: the first if they show it twice, and as they would
    /// have without the change if they skip it.
    pub(crate) fn time_of(&self, civil: DateTime) -> i64 {
        let (AmbiguousOffset::Unambiguous { offset }
        | AmbiguousOffset::Gap { before: offset, .. }
        | AmbiguousOffset::Fold { before: offset, .. }) =
            self.rules.to_ambiguous_timestamp(civil).offset();
        civil.duration_since(EPOCH).as_secs() - i64::from(offset.seconds())
    }
}

/// A small machine may have no database, so the name may be one that works elsewhere.
fn unknown(call: &mut Call<'_>, name: &Text) -> Error {
    call.bad_value(name, format!("this machine knows no time zone `{}`", excerpt(name))).with_hint(
        "write a name such as Europe/Paris, which needs the package tzdata, or an offset such as \
         +02:00",
    )
}

fn is_path(tz: &str) -> bool {
    tz.trim_start_matches(':').starts_with('/')
}

fn variable(call: &mut Call<'_>, name: &Ref<'_>) -> Result<Option<Text>> {
    let value = call.get(name).into_text()?.trimmed();
    Ok((!value.is_empty()).then_some(value))
}

/// `+02:00`, `-0330` or `+09`.
fn offset(text: &str) -> Option<Offset> {
    let digits = match *text.strip_prefix(['+', '-'])?.as_bytes() {
        [a, b] => [a, b, b'0', b'0'],
        [a, b, c, d] | [a, b, b':', c, d] => [a, b, c, d],
        _ => return None,
    };
    let worths = digits.into_iter().zip([10 * HOUR, HOUR, 10 * MINUTE, MINUTE]);
    let worths =
        worths.map(|(digit, worth)| Some(i64::from(char::from(digit).to_digit(10)?) * worth));
    let seconds = i32::try_from(worths.sum::<Option<i64>>()?).ok()?;
    Offset::from_seconds(if text.starts_with('-') { -seconds } else { seconds }).ok()
}
