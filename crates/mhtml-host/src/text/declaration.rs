//! Finds the charset that a file declares. The whole file is searched, since a page's `<meta>` may
//! come after any number of definitions.

use memchr::{memchr, memchr2, memchr2_iter, memmem};

/// How far a browser looks for a declaration.
pub(super) const PRESCAN: usize = 1024;

/// The labels in the XML declaration and the `<meta>` elements, in order. Comments are skipped.
pub(super) fn labels(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut resume = 0;
    memchr2_iter(b'<', b';', bytes).filter_map(move |start| {
        let rest = bytes.get(start..).filter(|_| start >= resume)?;
        let end = if rest.starts_with(b";;;") {
            memchr(b'\n', rest)
        } else if rest.starts_with(b"<!--") {
            memmem::find(rest, b"-->")
        } else {
            return label(rest);
        };
        resume = start + end.unwrap_or(rest.len());
        None
    })
}

/// Makes the declaration at the start of `text` say `name`, if a reader would otherwise take the
/// text for another charset. `is_it` says whether a label means that one.
pub(super) fn relabel(text: &mut String, name: &str, is_it: impl Fn(&[u8]) -> bool) {
    let start = &text.as_bytes()[..text.len().min(PRESCAN)];
    let offset = |part: &[u8]| part.as_ptr().addr() - start.as_ptr().addr();
    let (range, label) = match labels(start).next() {
        Some(label) if is_it(label) || !label.is_ascii() => return,
        Some(label) => (offset(label)..offset(label) + label.len(), name.to_owned()),
        // XML that names no encoding is UTF-8, or has a byte-order mark.
        None if start.starts_with(b"<?xml ") && !name.starts_with("UTF") => {
            let Some(version) = value(start, b"version").filter(|it| it.is_ascii()) else { return };
            let end = offset(version) + version.len();
            if !matches!(start.get(end), Some(b'"' | b'\'')) {
                return;
            }
            (end + 1..end + 1, format!(" encoding=\"{name}\""))
        }
        None => return,
    };
    text.replace_range(range, &label);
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
