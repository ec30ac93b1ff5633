//! Sends a file as it is, or the range of it that was asked for.

use std::io;
use std::path::Path;

use axum::body::Body;
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::{Method, Request};
use axum::response::Response;
use tower_http::services::ServeFile;

/// The response has `headers` besides the file's own.
pub(super) async fn send<B>(
    (path, size): (&Path, u64),
    received: &Request<B>,
    mut headers: HeaderMap,
) -> io::Result<Response> {
    let (mut service, mut request) =
        (ServeFile::new(path).ignore_multi_range_requests(true), Request::new(()));
    request.headers_mut().clone_from(received.headers());
    if received.method() == Method::HEAD {
        *request.method_mut() = Method::HEAD;
    }
    if let Some(range) = request.headers_mut().remove(header::RANGE) {
        // A client that has the start of an older file must not be sent the end of this one.
        let is_stale = match request.headers().get(header::IF_RANGE) {
            Some(validator) => !is_current(&mut service, validator).await?,
            None => false,
        };
        let range = within(range, size).filter(|_| !is_stale);
        request.headers_mut().extend(range.map(|range| (header::RANGE, range)));
    }
    let mut response = service.try_call(request).await?;
    if !response.status().is_success() {
        headers.remove(header::CONTENT_TYPE);
    }
    response.headers_mut().extend(headers);
    Ok(response.map(Body::new))
}

/// Whether the file still has this tag or date. A weak tag promises nothing of its bytes.
async fn is_current(service: &mut ServeFile, validator: &HeaderValue) -> io::Result<bool> {
    let mut request = Request::new(());
    *request.method_mut() = Method::HEAD;
    let response = service.try_call(request).await?;
    let has = |name| response.headers().get(name) == Some(validator);
    Ok(!validator.as_bytes().starts_with(b"W/")
        && (has(header::ETAG) || has(header::LAST_MODIFIED)))
}

/// The range, unless the whole file is the answer: for a unit other than bytes, and for an ending
/// that is longer than the file.
fn within(range: HeaderValue, size: u64) -> Option<HeaderValue> {
    let bytes = str::from_utf8(range.as_bytes().strip_prefix(b"bytes=")?).ok()?;
    let ending =
        bytes.trim().strip_prefix('-').filter(|it| it.bytes().all(|it| it.is_ascii_digit()));
    let is_whole = ending.is_some_and(|it| it.parse().ok().is_none_or(|length: u64| length > size));
    (!is_whole).then_some(range)
}
