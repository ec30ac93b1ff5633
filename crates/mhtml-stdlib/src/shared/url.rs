//! Percent-encoding and query strings.

use mhtml_eval::{Error, ErrorKind, Kind, Result, Text, excerpt};

/// The punctuation that stands for itself in one value of a query.
pub(crate) const UNRESERVED: &[u8] = b"-._~";

/// The same, in a path.
pub(crate) const IN_PATH: &[u8] = b"/-._~";

/// The punctuation that is left alone in a whole URL. A browser would take `\` for `/`.
const IN_URL: &[u8] = b"!#$%&'()*+,-./:;=?@[]^_`{|}~";

/// `text` with each byte as `%XX`, except ASCII letters, digits and the characters in `kept`.
pub(crate) fn encode(text: &str, kept: &[u8]) -> String {
    let mut encoded = String::with_capacity(text.len());
    encode_into(text, kept, &mut encoded);
    encoded
}

/// As [`encode`], at the end of `encoded`.
#[inline]
pub(crate) fn encode_into(text: &str, kept: &[u8], encoded: &mut String) {
    let stays = |byte: &u8| byte.is_ascii_alphanumeric() || kept.iter().any(|it| it == byte);
    let (plain, rest) = text.split_at(text.bytes().take_while(stays).count());
    encoded.push_str(plain);
    for byte in rest.bytes() {
        if stays(&byte) {
            encoded.push(char::from(byte));
        } else {
            let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
            encoded.extend(['%', digit(byte >> 4), digit(byte & 15)]);
        }
    }
}

/// `text` with each `%XX` as that byte, read as UTF-8. Any other `%` stays.
pub(crate) fn decode(text: &[u8]) -> String {
    lossy(decode_to_bytes(text))
}

pub(crate) fn lossy(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into())
}

pub(crate) fn decode_to_bytes(text: &[u8]) -> Vec<u8> {
    let digit =
        |byte: &u8| char::from(*byte).to_digit(16).and_then(|digit| u8::try_from(digit).ok());
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text);
    while let [first, tail @ ..] = rest {
        rest = tail;
        if let (b'%', [high, low, tail @ ..]) = (first, tail)
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            bytes.push(high << 4 | low);
            rest = tail;
        } else {
            bytes.push(*first);
        }
    }
    bytes
}

/// The names and values of a query string, as UTF-8. A piece without `=` is skipped.
pub(crate) fn fields(query: &[u8]) -> impl Iterator<Item = (String, String)> {
    pieces(query).filter_map(|(name, value)| Some((lossy(name), lossy(value?))))
}

/// The decoded name of each piece of a query string, and its value if it has an `=`.
pub(crate) fn pieces(query: &[u8]) -> impl Iterator<Item = (Vec<u8>, Option<Vec<u8>>)> {
    let half = |text: &[u8]| {
        let spaced = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte });
        decode_to_bytes(&Vec::from_iter(spaced))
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
