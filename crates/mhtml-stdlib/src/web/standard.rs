//! Which lines are headers of a response, and not text that has a colon.

const PREFIXES: [&str; 3] = ["x-", "access-control-", "cross-origin-"];

/// The names that no line of text starts with.
const NAMES: [&str; 38] = [
    "accept-ch",
    "accept-patch",
    "accept-post",
    "accept-ranges",
    "alt-svc",
    "cache-control",
    "cdn-cache-control",
    "clear-site-data",
    "content-digest",
    "content-disposition",
    "content-encoding",
    "content-language",
    "content-length",
    "content-location",
    "content-range",
    "content-security-policy",
    "content-security-policy-report-only",
    "content-type",
    "etag",
    "keep-alive",
    "last-modified",
    "location",
    "nel",
    "origin-agent-cluster",
    "p3p",
    "permissions-policy",
    "pragma",
    "proxy-authenticate",
    "referrer-policy",
    "reporting-endpoints",
    "retry-after",
    "server-timing",
    "set-cookie",
    "strict-transport-security",
    "timing-allow-origin",
    "transfer-encoding",
    "vary",
    "www-authenticate",
];

/// Whether this is a standard header or an `X-` one. A name that is also a plain word counts only
/// with such a value as the header takes, so `Status: open` and `Date: 9 April` are text.
pub(super) fn is_header(name: &str, value: &str) -> bool {
    let (name, value) = (name.to_ascii_lowercase(), value.trim());
    let is_number = value.starts_with(|it: char| it.is_ascii_digit());
    match &*name {
        "status" | "refresh" => is_number,
        "date" => value.ends_with("GMT"),
        "expires" => value.ends_with("GMT") || matches!(value, "0" | "-1"),
        "link" => value.starts_with('<'),
        "allow" => value.bytes().all(|it| it.is_ascii_uppercase() || b", ".contains(&it)),
        "connection" => ["close", "keep-alive"].iter().any(|it| value.eq_ignore_ascii_case(it)),
        name => NAMES.contains(&name) || PREFIXES.iter().any(|it| name.starts_with(it)),
    }
}
