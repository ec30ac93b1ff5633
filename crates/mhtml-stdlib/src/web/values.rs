//! The values of headers that have a syntax of their own.

use std::ops::Range;

use http::header::{self, HeaderName};
use mhtml_eval::{Result, Text};

use super::head::is_token;
use super::set_cookie;
use crate::shared::url;

const FILENAME: &[u8] = b"filename=";

const QUOTES: [char; 2] = ['"', '\''];

/// `value` as the header `name` is sent.
pub(super) fn written(name: &HeaderName, value: &Text) -> Result<String> {
    if name == header::LOCATION || name == header::CONTENT_LOCATION {
        url::for_header(&value.trimmed()).map(|url| without_dots(&url))
    } else if name == header::CONTENT_DISPOSITION {
        Ok(disposition(value))
    } else if name == header::REFRESH {
        refresh(value)
    } else if name == header::LINK {
        links(value)
    } else if name == header::SET_COOKIE {
        set_cookie::written(value)
    } else {
        Ok(value.to_string())
    }
}

/// The URL that a header sends the browser to.
pub(super) fn destination(name: &HeaderName, value: &Text) -> Option<Text> {
    match *name {
        header::LOCATION => Some(value.clone()),
        header::REFRESH => Some(value.slice(url_of_refresh(value))),
        _ => None,
    }
}

fn refresh(value: &Text) -> Result<String> {
    let Range { start, end } = url_of_refresh(value);
    Ok([&value[..start], &url::for_header(&value.slice(start..end))?, &value[end..]].concat())
}

/// Where the URL is that follows the delay. It may stand in quotes.
fn url_of_refresh(value: &str) -> Range<usize> {
    let after_delay = value.trim_start_matches(|it: char| "0123456789.;, \t".contains(it));
    let (key, after_key) = after_delay.split_once('=').unwrap_or_default();
    let quoted =
        if key.trim().eq_ignore_ascii_case("url") { after_key.trim_start() } else { after_delay };
    let start = value.len() - quoted.trim_start_matches(QUOTES).len();
    let closes = |it: char| QUOTES.contains(&it) && quoted.starts_with(it);
    start..value.trim_end().trim_end_matches(closes).len().max(start)
}

/// Encodes the URL between each pair of angle brackets that the source has.
fn links(value: &Text) -> Result<String> {
    let mask = value.masked();
    let find = |bracket, from| (from..mask.len()).find(|&at| mask[at] == bracket);
    let (mut written, mut copied) = (String::new(), 0);
    while let Some((open, close)) = find(b'<', copied).and_then(|at| Some((at, find(b'>', at)?))) {
        written += &value[copied..=open];
        written += &url::for_header(&value.slice(open + 1..close))?;
        copied = close;
    }
    Ok(written + &value[copied..])
}

/// A whole URL, with the `.` and `..` of its path resolved.
fn without_dots(url: &str) -> String {
    let (before, after) = url.split_at(url.find(['?', '#']).unwrap_or(url.len()));
    let host = url::scheme(before).map(|it| it.len() + "://".len());
    let start = host.filter(|&at| before.get(..at).is_some_and(|it| it.ends_with("//")));
    let Some(start) = start.and_then(|at| Some(at + before[at..].find('/')?)) else {
        return url.to_owned();
    };
    let mut kept = Vec::new();
    let mut segments = before[start + 1..].split('/').peekable();
    while let Some(segment) = segments.next() {
        match segment {
            "." | ".." => {
                kept.truncate(kept.len().saturating_sub(segment.len() - 1));
                kept.extend(segments.peek().is_none().then_some(""));
            }
            _ => kept.push(segment),
        }
    }
    format!("{}/{}{after}", &before[..start], kept.join("/"))
}

/// Writes the file's name anew if it is data, or is not ASCII.
fn disposition(value: &Text) -> String {
    let mask = value.masked().to_ascii_lowercase();
    let Some(key) = mask.windows(FILENAME.len()).position(|it| it == FILENAME) else {
        return value.to_string();
    };
    let is_quoted = mask.get(key + FILENAME.len()) == Some(&b'"');
    let start = key + FILENAME.len() + usize::from(is_quoted);
    let closer = if is_quoted { b'"' } else { b';' };
    let end = mask[start..].iter().position(|&it| it == closer).map_or(mask.len(), |it| start + it);
    let name = value.slice(start..end);
    if (name.is_ascii() && !name.has_data()) || value.contains("filename*=") {
        return value.to_string();
    }
    let rest = &value[mask.len().min(end + usize::from(is_quoted))..];
    [&value[..key], &file_name(name.trim()), rest].concat()
}

/// The parameters that name a file, as RFC 6266 has them: one in ASCII, and one in full.
pub(super) fn file_name(name: &str) -> String {
    if is_token(name) {
        return format!("filename={name}");
    }
    let name = name.replace(char::is_control, "");
    let plain = name.replace(|it: char| !it.is_ascii(), "_");
    let quoted = format!("filename=\"{}\"", plain.replace('\\', "\\\\").replace('"', "\\\""));
    if name.is_ascii() {
        return quoted;
    }
    format!("{quoted}; filename*=UTF-8''{}", url::encode(&name, const { &url::all_but(b"-._") }))
}
