//! From a page that has run to its response.

use encoding_rs::UTF_8;
use http::header::{self, HeaderMap, HeaderValue};
use http::{Response, StatusCode};
use mhtml_eval::{Call, Escape, Output, Result, Session, Text};

use super::{caching, charset};
use crate::shared::destination;
use crate::web::head::Head;
use crate::web::printed;

const HTML: &str = "text/html; charset=utf-8";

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
            false => charset::encode(output, &mut head, UTF_8)?,
        };
        correct_framing(call, &mut head, body.len())
    })?;
    head.headers.insert(header::CONTENT_LENGTH, body.len().into());

    let redirects = head.headers.contains_key(header::LOCATION);
    let mut response = Response::new(body);
    *response.status_mut() =
        head.status.unwrap_or(if redirects { StatusCode::FOUND } else { status });
    *response.headers_mut() = head.headers;
    Ok(response)
}

/// For a server that answers by itself, as with a file, after the session has run something: the
/// cookies that were set, and the `Cache-Control` that keeps the answer from other visitors. There
/// are none after [`respond`].
pub fn personal_headers(session: &mut Session) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    session.act(|call| {
        let Some(mut head) = Head::take(call).filter(Head::is_personal) else { return Ok(()) };
        caching::add_header(call, &mut head)?;
        let unshared = HeaderValue::from_static("private, no-cache");
        head.headers.entry(header::CACHE_CONTROL).or_insert(unshared);
        let is_personal = |name| [header::CACHE_CONTROL, header::SET_COOKIE].contains(name);
        let personal = head.headers.iter().filter(|(name, _)| is_personal(name));
        headers.extend(personal.map(|(name, value)| (name.clone(), value.clone())));
        Ok(())
    })?;
    Ok(headers)
}

/// Finishes the session, and adds what it printed to `head`. Gives the body, and the printed head.
pub(super) fn finish(session: &mut Session, head: &mut Head) -> Result<(Output, Text)> {
    let (mut written, mut destinations) = (Text::new(), Vec::new());
    let is_html = head.escape(&Text::new()) == Escape::Html;
    let read_head = |output: &Text| {
        let (mut printed, length) = printed::read(output, head)?.unwrap_or_default();
        destinations = std::mem::take(&mut printed.destinations);
        head.add_printed(printed);
        written = output.slice(0..length);
        Ok((length, head.escape(&output.slice(length..output.len()))))
    };
    let body = printed::finish(session, is_html, read_head)?;
    for url in destinations {
        session.act(|call| destination::check(call, &url))?;
    }
    Ok((body, written))
}

/// A body is sent whole, with its true length. A page that says otherwise is told.
pub(super) fn correct_framing(call: &mut Call<'_>, head: &mut Head, length: usize) -> Result<()> {
    if head.headers.remove(header::TRANSFER_ENCODING).is_some() {
        call.warn("the header Transfer-Encoding is left out, since the body is sent whole")?;
    }
    let said = head.headers.get_mut(header::CONTENT_LENGTH);
    match said.map(|said| std::mem::replace(said, length.into())) {
        Some(said) if said != HeaderValue::from(length) => {
            call.warn(format!("the header Content-Length is sent as {length}, not {said:?}"))
        }
        _ => Ok(()),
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
    caching::add_header(call, head)?;
    head.headers
        .entry(header::CACHE_CONTROL)
        .or_insert(const { HeaderValue::from_static("no-cache") });
    Ok(())
}
