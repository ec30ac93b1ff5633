//! Who may keep a response, and for how long.

use http::HeaderValue;
use http::header::CACHE_CONTROL;
use mhtml_eval::{Call, Result, Setting, Text};

use crate::web::head::Head;

const CACHEABLE: Setting = Setting::new("cacheable");

/// Ten days.
const USUAL_MAX_AGE: i64 = 10 * 24 * 60 * 60;

/// Adds the `Cache-Control` that follows from what the page has done, if any does.
pub(super) fn add_header(call: &mut Call<'_>, head: &mut Head) -> Result<()> {
    let given = head.headers.get_all(CACHE_CONTROL).into_iter();
    let given = Vec::from_iter(given.map(|it| String::from_utf8_lossy(it.as_bytes())));
    let directives = if !given.is_empty() {
        given.join(", ")
    } else if let Some(seconds) = max_age(call)? {
        format!("max-age={seconds}")
    } else {
        if head.has_used_session {
            // Otherwise Back would show the page after a log-out.
            head.headers.insert(CACHE_CONTROL, const { HeaderValue::from_static("no-store") });
        }
        return Ok(());
    };
    let prefix = if head.is_personal() && !names_audience(&directives) { "private, " } else { "" };
    head.set(CACHE_CONTROL, &Text::source(&format!("{prefix}{directives}")))
}

/// The seconds that `mhtml::cacheable` allows.
fn max_age(call: &Call<'_>) -> Result<Option<i64>> {
    let Some(cacheable) = call.setting(CACHEABLE) else { return Ok(None) };
    let is_off = cacheable.is_blank() || cacheable.text()?.trim().eq_ignore_ascii_case("false");
    let seconds = cacheable.leading_integer().filter(|&seconds| seconds > 0);
    Ok((!is_off).then_some(seconds.unwrap_or(USUAL_MAX_AGE)))
}

/// Whether the page has itself said what a shared cache may do.
fn names_audience(directives: &str) -> bool {
    let directives = directives.to_ascii_lowercase();
    ["public", "private", "no-store", "no-cache", "s-maxage"]
        .iter()
        .any(|it| directives.contains(it))
}
