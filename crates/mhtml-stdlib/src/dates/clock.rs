//! The present time.

use std::time::{Duration, UNIX_EPOCH};

use mhtml_eval::{Call, Result, Tag, Value, excerpt, with_places};

use crate::shared::number::Number;

pub(super) const MTIME: Tag = Tag::simple("mtime", "", mtime)
    .doc("Gives the present time in milliseconds, with four decimals.")
    .examples(&[("<real? <mtime>>", "true")]);

fn mtime(call: &mut Call<'_>) -> Result<Value> {
    Ok(with_places(nanoseconds(call) as f64 / 1e6, 4).into())
}

pub(super) const MEASURING_ELAPSED_TIME: Tag =
    Tag::container("measuring-elapsed-time", "[VAR] units=", measuring_elapsed_time)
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
    let start = call.host().now();
    call.emit(call.body())?;
    let elapsed = call.host().now().duration_since(start).unwrap_or_default();
    if let Some(name) = name {
        call.set(&name, with_places(elapsed.as_secs_f64() * per_second, 4).into())?;
    }
    Ok(Value::EMPTY)
}

/// The argument TIME at a position, or now. Blank data is no time: it is an empty cell, or what
/// `time` made of one that is no date.
///
/// The host is asked only if the page needs it, so that it can tell which pages depend on the clock.
pub(super) fn time_or_now(call: &mut Call<'_>, position: usize) -> Result<Option<i64>> {
    let time = call.value(position)?;
    if time.is_blank() {
        return Ok((!time.has_data()).then(|| now(call)));
    }
    if !time.has_data() {
        return call.integer_in(&time);
    }
    let text = time.text()?;
    if Number::parse(&text).is_none() || text.contains(['e', 'E', 'x', 'X']) {
        let text = excerpt(&text);
        call.warn(format!(
            "the data `{text}` is no count of seconds; give a date to <time> first"
        ))?;
    }
    Ok(Some(time.leading_integer().unwrap_or(0)))
}

pub(super) fn now(call: &Call<'_>) -> i64 {
    nanoseconds(call).div_euclid(1_000_000_000) as i64
}

fn nanoseconds(call: &Call<'_>) -> i128 {
    let signed = |duration: Duration| duration.as_nanos().cast_signed();
    call.host().now().duration_since(UNIX_EPOCH).map_or_else(|it| -signed(it.duration()), signed)
}
