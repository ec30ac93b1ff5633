//! Makes the charset that an output declares agree with its bytes.

use std::ops::Range;

use memchr::{memchr_iter, memchr2};

/// How far a browser looks for a declaration.
const PRESCAN: usize = 1024;

/// What to replace at the start of `text`, and with what, if a reader would take it for another
/// charset than `name`. `is_it` says whether a label means that one.
pub(super) fn correction(
    text: &str,
    name: &str,
    is_it: impl Fn(&[u8]) -> bool,
) -> Option<(Range<usize>, String)> {
    let start = &text.as_bytes()[..text.len().min(PRESCAN)];
    let offset = |part: &[u8]| part.as_ptr().addr() - start.as_ptr().addr();
    let mut labels = memchr_iter(b'<', start).filter_map(|at| label(&start[at..]));
    match labels.find(|label| !is_commented_out(&start[..offset(label)])) {
        Some(label) if is_it(label) || !label.is_ascii() => None,
        Some(label) => Some((offset(label)..offset(label) + label.len(), name.to_owned())),
        // XML that names no encoding is UTF-8, or has a byte-order mark.
        None if start.starts_with(b"<?xml ") && !name.starts_with("UTF") => {
            let version = value(start, b"version").filter(|it| it.is_ascii())?;
            let end = offset(version) + version.len();
            let is_quoted = matches!(start.get(end), Some(b'"' | b'\''));
            is_quoted.then(|| (end + 1..end + 1, format!(" encoding=\"{name}\"")))
        }
        None => None,
    }
}

fn is_commented_out(before: &[u8]) -> bool {
    memchr::memmem::rfind(before, b"<!--") > memchr::memmem::rfind(before, b"-->")
}

/// The label in the tag at the start of `rest`.
fn label(rest: &[u8]) -> Option<&[u8]> {
    let (name, rest) = rest.split_at_checked(5).filter(|(name, _)| name[0] == b'<')?;
    let tag = || &rest[..memchr2(b'<', b'>', rest).unwrap_or(rest.len())];
    if !rest.first()?.is_ascii_whitespace() {
        None
    } else if name == b"<?xml" {
        value(tag(), b"encoding")
    } else if name.eq_ignore_ascii_case(b"<meta") {
        // In the content of any other `<meta>`, a charset is only being talked about.
        let declares = after(tag(), b"content").is_none() || after(tag(), b"http-equiv").is_some();
        value(tag(), b"charset").filter(|_| declares)
    } else {
        None
    }
}

fn value<'a>(tag: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let rest = after(tag, name)?.trim_ascii_start().strip_prefix(b"=")?;
    rest.split(|byte| b"\"';/ \t\r\n".contains(byte)).find(|word| !word.is_empty())
}

/// What follows the first `word` in `text`, in any letter case.
fn after<'a>(text: &'a [u8], word: &[u8]) -> Option<&'a [u8]> {
    let start = text.windows(word.len()).position(|it| it.eq_ignore_ascii_case(word))?;
    Some(&text[start + word.len()..])
}
