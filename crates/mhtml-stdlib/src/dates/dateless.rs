//! Times that were made of data with only a clock time. Their day is merely today, so no tag may
//! show it or count from it.

use std::collections::BTreeMap;

use mhtml_eval::{Call, Error, Result, Text, excerpt};

/// Each such time, with its text.
#[derive(Default)]
struct Dateless(BTreeMap<i64, Text>);

/// Keeps a session that has such times from being shared without them.
#[derive(Default)]
struct HasDateless;

pub(super) fn note(call: &mut Call<'_>, time: i64, text: &Text) {
    call.state::<HasDateless>();
    call.scratch::<Dateless>().0.insert(time, text.clone());
}

/// The same time may come again from a whole date, or from the clock.
pub(super) fn forget(call: &mut Call<'_>, time: i64) {
    call.scratch::<Dateless>().0.remove(&time);
}

/// Fails if `time` has no date, and the tag `needs_date`.
pub(super) fn check(call: &mut Call<'_>, time: i64, needs_date: impl Fn() -> bool) -> Result<()> {
    match call.scratch::<Dateless>().0.get(&time).filter(|_| needs_date()).cloned() {
        Some(text) => Err(refusal(call, &text)),
        None => Ok(()),
    }
}

pub(super) fn refusal(call: &mut Call<'_>, text: &Text) -> Error {
    call.bad_value(text, format!("`{}` has no date", excerpt(text.trim())))
        .with_hint("put a date or `today` before it, or write only its clock time")
}
