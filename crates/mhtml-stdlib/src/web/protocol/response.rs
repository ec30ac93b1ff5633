//! From a page that has run to its response.

use encoding_rs::UTF_8;
use http::header::{self, HeaderValue};
use http::{Response, StatusCode};
use mhtml_eval::{Call, Escape, Output, Result, Session, Setting, Text};

use super::charset;
use crate::web::head::Head;
use crate::web::printed;

const CACHEABLE: Setting = Setting::new("cacheable");

/// Ten days.
const USUAL_MAX_AGE: i64 = 10 * 24 * 60 * 60;

pub(super) const HTML: &str = "text/html; charset=utf-8";

/// Finishes a session that has [begun](super::Request::begin) a request, and gives the response.
/// It has `status`, unless the page chose one or redirected.
///
/// This fails as [`Session::finish`] does, and if the page printed more headers than any client
/// would take. Send the response before [`Session::run_deferred`].
pub fn respond(session: &mut Session, status: StatusCode) -> Result<Response<Vec<u8>>> {
    let mut head = Head::default();
    session.act(|call| {
        head = Head::take(call).unwrap_or_default();
        Ok(())
    })?;
    let (output, _) = finish(session, &mut head)?;
    let mut body = Vec::new();
    session.act(|call| {
        let is_usual = head.named_type.is_none() && head.content_type().is_none();
        add_defaults(call, &mut head)?;
        body = match is_usual {
            true => output.into_bytes(),
            false => charset::encode(call, output, &mut head, UTF_8)?,
        };
        set_length(call, &mut head, body.len())
    })?;

    let redirects = head.headers.contains_key(header::LOCATION);
    let mut response = Response::new(body);
    *response.status_mut() =
        head.status.unwrap_or(if redirects { StatusCode::FOUND } else { status });
    *response.headers_mut() = head.headers;
    Ok(response)
}

/// Finishes the session, and adds what it printed to `head`. Gives the body, and the printed head.
pub(super) fn finish(session: &mut Session, head: &mut Head) -> Result<(Output, Text)> {
    let mut written = Text::new();
    let is_html = head.escape(&Text::new()) == Escape::Html;
    let read_head = |output: &Text| {
        let (printed, length) = printed::read_beside(output, head)?.unwrap_or_default();
        head.add_printed(printed);
        written = output.slice(0..length);
        Ok((length, head.escape(&output.slice(length..output.len()))))
    };
    let body = printed::finish(session, is_html, read_head)?;
    Ok((body, written))
}

/// A body is sent whole, with its true length. A page that says otherwise is told.
fn set_length(call: &mut Call<'_>, head: &mut Head, length: usize) -> Result<()> {
    if head.headers.remove(header::TRANSFER_ENCODING).is_some() {
        call.warn("the header Transfer-Encoding is left out, since the body is sent whole")?;
    }
    let said = head.headers.insert(header::CONTENT_LENGTH, length.into());
    match said.filter(|said| *said != HeaderValue::from(length)) {
        Some(said) => {
            call.warn(format!("the header Content-Length is sent as {length}, not {said:?}"))
        }
        None => Ok(()),
    }
}

fn add_defaults(call: &mut Call<'_>, head: &mut Head) -> Result<()> {
    let usual =
        head.named_type.map_or(const { HeaderValue::from_static(HTML) }, HeaderValue::from_static);
    head.headers.entry(header::CONTENT_TYPE).or_insert(usual);
    if let Some(path) = head.headers.get(header::LOCATION).map(HeaderValue::as_bytes)
        && path.starts_with(b"/")
    {
        let origin = call.get(var!("mhtml::http-to-host")).into_text()?;
        let scheme = origin.split_inclusive(':').next().unwrap_or_default();
        let start = if path.starts_with(b"//") { scheme } else { &origin };
        let whole = format!("{start}{}", String::from_utf8_lossy(path));
        head.set(header::LOCATION, &Text::source(&whole))?;
    }
    if head.headers.contains_key(header::CACHE_CONTROL) {
        return Ok(());
    }
    let Some(cacheable) = call.setting(CACHEABLE) else {
        head.headers.insert(header::CACHE_CONTROL, const { HeaderValue::from_static("no-cache") });
        return Ok(());
    };
    let seconds = cacheable.leading_integer().filter(|&seconds| seconds > 0);
    let max_age = format!("max-age={}", seconds.unwrap_or(USUAL_MAX_AGE));
    head.append(header::CACHE_CONTROL, &Text::source(&max_age))
}
