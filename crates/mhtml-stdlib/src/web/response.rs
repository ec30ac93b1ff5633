//! From a page that has run to its response.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8};
use http::header::{self, HeaderValue};
use http::{Response, StatusCode};
use mhtml_eval::{Call, Output, Result, Session, Setting, Text};

use super::head::Head;
use super::{multipart, printed};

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
    let output = session.finish_after_head(|output| {
        let (printed, length) = printed_unless_complete(&head, output)?;
        head.add_printed(printed);
        Ok((length, head.escape()))
    })?;
    session.act(|call| add_defaults(call, &mut head))?;

    let redirects = head.headers.contains_key(header::LOCATION);
    let mut response = Response::new(encode(output, &head));
    *response.status_mut() =
        head.status.unwrap_or(if redirects { StatusCode::FOUND } else { status });
    head.headers.remove(header::TRANSFER_ENCODING);
    head.headers.insert(header::CONTENT_LENGTH, response.body().len().into());
    *response.headers_mut() = head.headers;
    Ok(response)
}

pub(super) fn printed_unless_complete(head: &Head, output: &Text) -> Result<(Head, usize)> {
    if head.is_complete { Ok((Head::default(), 0)) } else { printed::read(output) }
}

fn add_defaults(call: &mut Call<'_>, head: &mut Head) -> Result<()> {
    head.headers.entry(header::CONTENT_TYPE).or_insert(const { HeaderValue::from_static(HTML) });
    if let Some(path) = head.headers.get(header::LOCATION).map(HeaderValue::as_bytes)
        && path.starts_with(b"/")
    {
        let host = call.get(var!("mhtml::http-to-host")).into_text()?;
        head.set(header::LOCATION, &format!("{host}{}", String::from_utf8_lossy(path)))?;
    }
    if head.headers.contains_key(header::CACHE_CONTROL) {
        return Ok(());
    }
    let Some(cacheable) = call.setting(CACHEABLE) else {
        head.headers.insert(header::CACHE_CONTROL, const { HeaderValue::from_static("no-cache") });
        return Ok(());
    };
    let seconds = cacheable.leading_integer().filter(|&seconds| seconds > 0);
    head.append(header::CACHE_CONTROL, &format!("max-age={}", seconds.unwrap_or(USUAL_MAX_AGE)))
}

/// Text is sent in the charset that the response names.
fn encode(output: Output, head: &Head) -> Vec<u8> {
    let named = head.content_type().filter(|&it| it != HTML);
    let label = named.and_then(|content_type| multipart::parameter(content_type, "charset"));
    let charset = label.and_then(|label| Encoding::for_label(label.as_bytes()));
    let Some(charset) = charset.filter(|&it| it != UTF_8 && output.is_text()) else {
        return output.into_bytes();
    };
    let mut text = output.into_string();
    // These would write `\` and `~`, and a backslash undoes the escaping of a script.
    if charset == SHIFT_JIS || charset == EUC_JP {
        text = text.replace('¥', "&#165;").replace('‾', "&#8254;");
    }
    charset.encode(&text).0.into_owned()
}
