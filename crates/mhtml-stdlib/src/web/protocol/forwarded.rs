//! What proxies say of the request that the browser sent. In each list, the first is the browser's.

use http::header::{FORWARDED, HOST, HeaderMap, HeaderName};

const X_HOST: HeaderName = HeaderName::from_static("x-forwarded-host");
const X_PORT: HeaderName = HeaderName::from_static("x-forwarded-port");
const X_PROTO: HeaderName = HeaderName::from_static("x-forwarded-proto");

/// All that are read here.
pub(super) const HEADERS: [HeaderName; 5] = [FORWARDED, HOST, X_HOST, X_PORT, X_PROTO];

pub(super) fn is_https(headers: &HeaderMap) -> bool {
    let schemes = [first(headers, X_PROTO), parameter(headers, "proto")];
    schemes.into_iter().flatten().any(|scheme| scheme.eq_ignore_ascii_case("https"))
}

/// Each name by which the browser may know the server, with any port.
pub(super) fn hosts(headers: &HeaderMap) -> impl Iterator<Item = String> {
    let hosts = [first(headers, HOST), first(headers, X_HOST), parameter(headers, "host")];
    let port = first(headers, X_PORT);
    let with_port = move |host| port.map(|port| format!("{host}:{port}"));
    hosts.into_iter().flatten().flat_map(move |it| [Some(it.to_owned()), with_port(it)]).flatten()
}

fn first(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()?.split(',').next().map(str::trim)
}

/// The first value that `Forwarded` has for `key`.
fn parameter<'h>(headers: &'h HeaderMap, key: &str) -> Option<&'h str> {
    let lines = headers.get_all(FORWARDED).into_iter().filter_map(|line| line.to_str().ok());
    let mut pairs = lines.flat_map(|it| it.split([',', ';'])).filter_map(|it| it.split_once('='));
    let (_, value) = pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case(key))?;
    Some(value.trim().trim_matches('"'))
}
