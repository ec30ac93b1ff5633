//! Percent-encoding and query strings.

use mhtml_eval::{Error, ErrorKind, Kind, Result, Text, excerpt};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};

/// Leaves the punctuation that stands for itself in one value of a query.
pub(crate) const UNRESERVED: &AsciiSet = &all_but(b"-._~");

/// The same, in a path.
pub(crate) const IN_PATH: &AsciiSet = &UNRESERVED.remove(b'/');

/// Leaves the punctuation of a whole URL. A browser would take `\` for `/`.
const IN_URL: &AsciiSet = &all_but(b"!#$%&'()*+,-./:;=?@[]^_`{|}~");

/// Every byte except ASCII letters, digits and `punctuation`.
pub(crate) const fn all_but(punctuation: &[u8]) -> AsciiSet {
    match punctuation {
        [] => NON_ALPHANUMERIC.union(AsciiSet::EMPTY),
        [first, rest @ ..] => all_but(rest).remove(*first),
    }
}

/// `text` with each byte of `set` as `%XX`.
pub(crate) fn encode(text: &str, set: &'static AsciiSet) -> String {
    utf8_percent_encode(text, set).collect()
}

/// `text` with each `%XX` as that byte, read as UTF-8. Any other `%` stays.
pub(crate) fn decode(text: &[u8]) -> String {
    percent_decode(text).decode_utf8_lossy().into()
}

pub(crate) fn lossy(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into())
}

/// The names and values of a query string, as UTF-8. A piece without `=` is skipped.
pub(crate) fn fields(query: &[u8]) -> impl Iterator<Item = (String, String)> {
    pieces(query).filter_map(|(name, value)| Some((lossy(name), lossy(value?))))
}

/// The decoded name of each piece of a query string, and its value if it has an `=`.
/// They are bytes, since a form may be in any charset.
pub(crate) fn pieces(query: &[u8]) -> impl Iterator<Item = (Vec<u8>, Option<Vec<u8>>)> {
    let half = |text: &[u8]| {
        let spaced = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte });
        percent_decode(&Vec::from_iter(spaced)).collect()
    };
    query.split(|&byte| byte == b'&').map(move |piece| {
        let mut halves = piece.splitn(2, |&byte| byte == b'=').map(half);
        (halves.next().unwrap_or_default(), halves.next())
    })
}

/// The scheme that `url` starts with, if it has one.
pub(crate) fn scheme(url: &str) -> Option<&str> {
    let rest = url.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "+-.".contains(it));
    let has_one = url.starts_with(|it: char| it.is_ascii_alphabetic()) && rest.starts_with(':');
    has_one.then(|| &url[..url.len() - rest.len()])
}

/// `url` as a header may hold it: in ASCII, without spaces or line breaks. As in a link, data
/// after a `?` or `#` of the source is one value, and it may not make the URL a program.
pub(crate) fn for_header(url: &Text) -> Result<String> {
    let (mut encoded, mut in_query, mut has_data) = (String::new(), false, false);
    for (kind, part) in url.parts() {
        let is_data = !kind.is_trusted();
        // Data that has `=` directly after the `?` is a whole query, as `env::query_string` is.
        let is_query = encoded.ends_with('?') && part.contains('=');
        if in_query && is_data && kind != Kind::UrlEncoded && !is_query {
            encoded += &encode(part, UNRESERVED);
        } else {
            encoded.extend(part.split(['\r', '\n']).map(|piece| encode(piece, IN_URL)));
        }
        in_query |= kind == Kind::Source && part.contains(['?', '#']);
        has_data |= is_data;
    }
    let runs = |name: &str| ["javascript", "vbscript", "data"].contains(&&*name.to_lowercase());
    if has_data && scheme(&encoded).is_some_and(runs) {
        let message = format!("data cannot send the browser to `{}`", excerpt(url));
        return Err(Error::with_kind(ErrorKind::UnsafeData, message)
            .with_hint("write the scheme in the page, or use <raw> if you trust the data"));
    }
    Ok(encoded)
}
