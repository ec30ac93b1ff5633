//! Where the expressions of a text are. Their quotes and signs are no markup, and no script's.

use std::borrow::Cow;

use mhtml_syntax::{Scanner, Span, is_space};

const OPENER: &str = "<$ ";

/// The offset after the expression that `text` starts with, if it starts with one.
pub(crate) fn end_of_first(text: &str) -> Option<usize> {
    let scanner = Scanner::new(text.as_bytes());
    scanner.opens_expression(0).then(|| scanner.tag_end(0))?.ok().map(|last| last + 1)
}

/// `text` with a name of the same length in place of what each of its expressions says.
pub(crate) fn blanked(text: &str) -> Cow<'_, str> {
    let mut blanked = Cow::Borrowed(text);
    for span in spans(text).map_while(|span| span) {
        let inside = span.start + OPENER.len()..span.end - 1;
        blanked.to_mut().replace_range(inside.clone(), &"_".repeat(inside.len()));
    }
    blanked
}

/// Why the tag that starts `line` has no end, if an expression on that line may be the cause.
pub(crate) fn why_unclosed(line: &str) -> Option<&'static str> {
    let compares = |it: &[u8]| it.windows(2).any(|pair| is_space(pair[0]) && pair[1] == b'>');
    let ends = |comments| Scanner::new(line.as_bytes()).comments(comments).tag_end(0).is_ok();
    if !spans(line).any(|span| span.is_none_or(|span| compares(&line.as_bytes()[span]))) {
        None
    } else if ends(false) && !ends(true) {
        Some("`;;;` starts a comment even in quotes; in a text, write `;\\;;`")
    } else {
        Some(
            "in an expression, a `>` after white space compares; to end one, write it as in <$ n>, \
             and see that each quote has a partner",
        )
    }
}

/// The outermost expressions. The last is `None` if nothing ends it.
fn spans(text: &str) -> impl Iterator<Item = Option<Span>> {
    let (scanner, mut from) = (Scanner::new(text.as_bytes()), 0);
    std::iter::from_fn(move || {
        let mut starts = text[from..].match_indices("<$").map(|(at, _)| from + at);
        let start = starts.find(|&at| scanner.opens_expression(at))?;
        let span = scanner.tag_end(start).ok().map(|last| start..last + 1);
        from = span.as_ref().map_or(text.len(), |span| span.end);
        Some(span)
    })
}
