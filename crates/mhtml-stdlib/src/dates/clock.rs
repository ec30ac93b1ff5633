//! The present time.

use std::time::{Duration, UNIX_EPOCH};

use mhtml_eval::{Access, ArgumentRole, Call, Result, Tag, Value, excerpt, with_places};

use super::dateless;
use crate::shared::date::{DateFields, Moment};
use crate::shared::number::Number;
use crate::shared::zone::Zone;

pub(super) const MTIME: Tag = Tag::simple("mtime", "", mtime)
    .doc("Gives the present time in milliseconds, with four decimals.")
    .examples(&[("<real? <mtime>>", "true")]);

fn mtime(call: &mut Call<'_>) -> Result<Value> {
    Ok(with_places(nanoseconds(call) as f64 / 1e6, 4).into())
}

pub(super) const MEASURING_ELAPSED_TIME: Tag =
    Tag::container("measuring-elapsed-time", "[VAR] units=", measuring_elapsed_time)
        .argument_roles(&[("VAR", ArgumentRole::Name(Access::Sets))])
        .doc(
            "Evaluates the body, and sets VAR to how long that took, with four decimals. `units=` \
             is `seconds`, `microseconds` or by default milliseconds.",
        )
        .examples(&[(
            "<measuring-elapsed-time took>done</measuring-elapsed-time> <real? <get-var took>>",
            "done true",
        )]);

fn measuring_elapsed_time(call: &mut Call<'_>) -> Result<Value> {
    let name = call.reference(0)?;
    let per_second = match call.text("units")?.trimmed().to_ascii_lowercase().as_str() {
        "seconds" => 1.0,
        "microseconds" => 1e6,
        _ => 1e3,
    };
    let start = call.host().clock().now();
    call.emit(call.body())?;
    let elapsed = call.host().clock().now().duration_since(start).unwrap_or_default();
    if let Some(name) = name {
        call.set(&name, with_places(elapsed.as_secs_f64() * per_second, 4).into())?;
    }
    Ok(Value::EMPTY)
}

/// The argument TIME at a position, or now. Blank data is no time: it is an empty cell, or what
/// `time` made of one.
///
/// The host is asked only if the page needs it, so that it can tell which pages depend on the clock.
pub(super) fn time_or_now(call: &mut Call<'_>, position: usize) -> Result<Option<i64>> {
    let time = call.value(position)?;
    if time.is_blank() {
        let now = (!time.has_data()).then(|| now(call));
        return Ok(now.inspect(|now| dateless::forget(call, *now)));
    }
    let Some(text) = time.as_text() else { return call.integer_in(&time) };
    let is_count = Number::parse(text).is_some() && !text.contains(['e', 'E', 'x', 'X']);
    let count = time.leading_integer().filter(|_| is_count);
    let (cause, hint) = match count {
        Some(count) if Moment::new(count, Zone::UTC).is_some() => return Ok(Some(count)),
        Some(_) if text.has_data() => {
            ("is beyond the years 1 to 9999", "if it counts milliseconds, divide it by 1000")
        }
        None if text.has_data() || DateFields::exact(text, None).is_some() => {
            ("is no count of seconds", "give a date to <time> first, or use <date::format>")
        }
        _ => return call.integer_in(&time),
    };
    Err(call.bad_value(text, format!("`{}` {cause}", excerpt(text))).with_hint(hint))
}

/// With no moment the result is blank data, which no tag takes for the present.
pub(super) fn time_of(moment: Option<Moment>) -> Value {
    moment.map_or_else(|| Value::data(""), |moment| moment.time.into())
}

pub(super) fn now(call: &Call<'_>) -> i64 {
    nanoseconds(call).div_euclid(1_000_000_000) as i64
}

fn nanoseconds(call: &Call<'_>) -> i128 {
    let signed = |duration: Duration| duration.as_nanos().cast_signed();
    call.host()
        .clock()
        .now()
        .duration_since(UNIX_EPOCH)
        .map_or_else(|it| -signed(it.duration()), signed)
}
