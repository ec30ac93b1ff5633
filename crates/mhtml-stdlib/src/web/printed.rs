//! Headers that a page prints at the start of its output.

use http::HeaderName;
use mhtml_eval::{Error, Kind, Result, Text};

use super::head::{self, Head};

/// The head that `output` starts with, and its length, with the empty line after it if there is one.
pub(super) fn read(output: &Text) -> Result<(Head, usize)> {
    let mut head = Head::default();
    // Most pages start with a tag, and are spared the mask.
    if !output.starts_with(is_name) {
        return Ok((head, 0));
    }
    let mask = output.masked();
    let mut at = 0;
    if mask.starts_with(b"HTTP/") {
        at = line_end(&mask, 0);
        head.status = output[..at].split_ascii_whitespace().nth(1).and_then(head::status);
    }
    while let Some(colon) = colon(&mask, at) {
        let name = HeaderName::try_from(&output[at..colon]);
        let name = name.map_err(|_| Error::new("the name of a printed header is too long"))?;
        let value;
        (value, at) = unfolded(output, &mask, colon + 1);
        head.append(name, &value)?;
    }
    let empty_line = match mask[at..] {
        [b'\n', ..] if at > 0 => 1,
        [b'\r', b'\n', ..] if at > 0 => 2,
        _ => 0,
    };
    Ok((head, at + empty_line))
}

/// A head as it was printed, but that its data has lost its line breaks.
pub(super) fn as_written(head: &Text) -> String {
    let clean = |(kind, part): (Kind, &str)| match kind {
        Kind::Source => part.to_owned(),
        _ => part.replace(head::is_control, ""),
    };
    head.parts().map(clean).collect()
}

fn is_name(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '-'
}

/// Where the colon is, if the line at `start` is a header.
fn colon(mask: &[u8], start: usize) -> Option<usize> {
    let length = mask[start..].iter().position(|&byte| !is_name(byte.into()))?;
    (length > 0 && mask[start + length] == b':').then_some(start + length)
}

/// The value at `start` with the lines that continue it, and where the next line starts.
fn unfolded(output: &str, mask: &[u8], mut start: usize) -> (String, usize) {
    let mut lines = Vec::new();
    loop {
        let end = line_end(mask, start);
        lines.push(output[start..end].trim_ascii());
        if !matches!(mask.get(end), Some(b' ' | b'\t')) {
            return (lines.join(" "), end);
        }
        start = end;
    }
}

fn line_end(mask: &[u8], start: usize) -> usize {
    mask[start..].iter().position(|&byte| byte == b'\n').map_or(mask.len(), |at| start + at + 1)
}
