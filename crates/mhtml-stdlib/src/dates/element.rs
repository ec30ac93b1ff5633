//! Tells a call of `time` from the HTML element.

use mhtml_eval::{Homonym, Opener};

pub(super) const ELEMENT: Homonym = Homonym::new(&["zone", "order"], is_closed);

/// Each `time` inside another tag may start a search of its own, so giving up after this many keeps
/// reading linear.
const MOST_INNER: usize = 32;

/// Whether `</time>` comes before the next `time` tag and before any unmatched `>`.
fn is_closed(opener: &Opener<'_>) -> bool {
    let (mut rest, mut patience) = (opener.following(), MOST_INNER);
    while let Some(at) = rest.iter().position(|byte| matches!(byte, b'<' | b'>')) {
        rest = &rest[at..];
        if starts_tag(rest, b"</time") {
            return true;
        }
        if starts_tag(rest, b"<time") {
            break;
        }
        let Some(after) = after_tag(rest, &mut patience) else { break };
        rest = after;
    }
    false
}

fn starts_tag(text: &[u8], start: &[u8]) -> bool {
    text.split_at_checked(start.len()).is_some_and(|(head, rest)| {
        head.eq_ignore_ascii_case(start)
            && rest.first().is_some_and(|&next| next == b'>' || next.is_ascii_whitespace())
    })
}

/// What follows the `<...>` that `text` starts with, if it starts with a whole one.
fn after_tag<'a>(text: &'a [u8], patience: &mut usize) -> Option<&'a [u8]> {
    let (mut bytes, mut depth, mut quoted) = (text.strip_prefix(b"<")?.iter(), 1, false);
    while depth > 0 {
        match bytes.next()? {
            b'\\' if quoted && !bytes.as_slice().starts_with(b"<") => _ = bytes.next(),
            b'"' => quoted = !quoted,
            b'<' => {
                *patience = patience.checked_sub(starts_tag(bytes.as_slice(), b"time").into())?;
                depth += usize::from(!quoted);
            }
            b'>' if !quoted => depth -= 1,
            _ => {}
        }
    }
    Some(bytes.as_slice())
}
