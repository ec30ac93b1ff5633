//! The values of headers that have a syntax of their own.

use http::header::{self, HeaderName};
use mhtml_eval::{Result, Text};

use super::head::is_token;
use crate::shared::url;

const FILENAME: &[u8] = b"filename=";

/// `value` as the header `name` is sent.
pub(super) fn written(name: &HeaderName, value: &Text) -> Result<String> {
    if name == header::LOCATION || name == header::CONTENT_LOCATION {
        url::for_header(&value.trimmed()).map(|url| without_dots(&url))
    } else if name == header::CONTENT_DISPOSITION {
        Ok(disposition(value))
    } else {
        Ok(value.to_string())
    }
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
    format!("{quoted}; filename*=UTF-8''{}", url::encode(&name, b"-._"))
}
