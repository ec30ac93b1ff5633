//! Headers that a page prints at the start of its output.

use http::HeaderName;
use mhtml_eval::{Error, Escape, Kind, Output, Result, Session, Text};

use super::head::{self, Head};

/// The ways in which a head starts, and no file of text does.
const SURE_STARTS: [&str; 7] = [
    "http/",
    "status:",
    "location:",
    "content-type:",
    "content-disposition:",
    "cache-control:",
    "set-cookie:",
];

/// Finishes a session whose output may start with a head. Without one it `is_html`, or not.
pub(super) fn finish(
    session: &mut Session,
    is_html: bool,
    read_head: impl FnOnce(&Text) -> Result<(usize, Escape)>,
) -> Result<Output> {
    if is_html {
        session.finish_html_after_head(read_head)
    } else {
        session.finish_after_head(read_head)
    }
}

/// Whether `output` starts with a head beyond doubt.
pub(super) fn has_sure_head(output: &str) -> bool {
    let starts = |it: &&str| output.get(..it.len()).is_some_and(|own| own.eq_ignore_ascii_case(it));
    SURE_STARTS.iter().any(starts)
}

/// As [`read`], unless what the page's name and tags have put in `set` shows the start to be text.
pub(super) fn read_beside(output: &Text, set: &Head) -> Result<Option<(Head, usize)>> {
    let is_sure = has_sure_head(output);
    // `User-agent: *` starts a `robots.txt`.
    if set.is_complete || (set.named_type.is_some() && !is_sure) {
        return Ok(None);
    }
    let (head, length) = read(output)?;
    // `Total: 12` may be all of a plain text.
    let is_closed = ["\n\n", "\n\r\n"].iter().any(|end| output[..length].ends_with(end));
    Ok((is_sure || is_closed || set.content_type().is_none()).then_some((head, length)))
}

/// The head that `output` starts with, and its length, with the empty line after it if there is one.
pub(super) fn read(output: &Text) -> Result<(Head, usize)> {
    let mut head = Head::default();
    // Most pages start with a tag, and are spared the mask.
    if !output.starts_with(starts_name) {
        return Ok((head, 0));
    }
    let mask = output.masked();
    let mut at = 0;
    if mask.starts_with(b"HTTP/") {
        at = line_end(&mask, 0);
        head.status = output[..at].split_ascii_whitespace().nth(1).map(head::status).transpose()?;
    }
    while let Some(colon) = colon(&mask, at) {
        let name = HeaderName::try_from(&output[at..colon]);
        let name = name.map_err(|_| Error::new("the name of a printed header is too long"))?;
        let value;
        (value, at) = unfolded(output, &mask, colon + 1)?;
        head.append(name, &value)?;
    }
    let empty_line = match mask[at..] {
        [b'\n', ..] if at > 0 => 1,
        [b'\r', b'\n', ..] if at > 0 => 2,
        _ => 0,
    };
    Ok((head, at + empty_line))
}

/// A head as it was printed, but with each value as it is in `sent`.
pub(super) fn rewritten(printed: &Text, sent: &Head) -> Result<String> {
    let (mask, mut lines, mut at) = (printed.masked(), String::new(), 0);
    while at < mask.len() {
        let (start, colon) = (at, colon(&mask, at));
        at = unfolded(printed, &mask, at)?.1;
        let name = colon.map_or("", |colon| &printed[start..colon]);
        match sent.headers.get(name).filter(|_| is_rewritten(name)) {
            Some(value) => {
                let end = if printed[..at].ends_with("\r\n") { "\r\n" } else { "\n" };
                lines.extend([name, ": ", &String::from_utf8_lossy(value.as_bytes()), end]);
            }
            None => lines.extend(printed.slice(start..at).parts().map(|(kind, part)| match kind {
                Kind::Source => part.to_owned(),
                _ => part.replace(head::is_control, ""),
            })),
        }
    }
    Ok(lines)
}

/// Whether the header's value may be sent in another form than it was given in.
fn is_rewritten(name: &str) -> bool {
    let names = ["content-type", "content-disposition", "content-location", "location"];
    names.iter().any(|it| it.eq_ignore_ascii_case(name))
}

fn starts_name(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '-'
}

/// Where the colon is, if the line at `start` is a header.
fn colon(mask: &[u8], start: usize) -> Option<usize> {
    let length = mask[start..].iter().position(|&it| !it.is_ascii_alphanumeric() && it != b'-')?;
    let name = &mask[start..start + length];
    // `Q1:` starts a line of text. Only one header has a digit and no hyphen.
    let is_word = !name.iter().any(u8::is_ascii_digit);
    let is_name = is_word || name.contains(&b'-') || name.eq_ignore_ascii_case(b"p3p");
    // Nor is a URL a header.
    let has_colon = mask[start + length] == b':' && !mask[start + length..].starts_with(b"://");
    (is_name && starts_name(mask[start].into()) && has_colon).then_some(start + length)
}

/// The value at `start` with the lines that continue it, and where the next line starts.
fn unfolded(output: &Text, mask: &[u8], mut start: usize) -> Result<(Text, usize)> {
    let mut value = Text::new();
    loop {
        let end = line_end(mask, start);
        value.push(&output.subtext(output[start..end].trim_ascii()))?;
        if !matches!(mask.get(end), Some(b' ' | b'\t')) {
            return Ok((value, end));
        }
        value.push_str(" ")?;
        start = end;
    }
}

fn line_end(mask: &[u8], start: usize) -> usize {
    mask[start..].iter().position(|&byte| byte == b'\n').map_or(mask.len(), |at| start + at + 1)
}
