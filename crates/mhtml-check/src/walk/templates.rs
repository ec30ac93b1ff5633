//! What a definition does to its own text, where the author may not have meant it.

use mhtml_syntax::{Placeholder, Scanner, Span};

use super::{Context, Walk, warning};
use crate::expressions::blanked;
use crate::passage::Passage;

/// What stands for the bytes of a comment.
const BLANK: u8 = 0;

/// The elements and the tags that stand inside a sentence.
const INLINE: [&str; 15] = [
    "$",
    "a",
    "abbr",
    "b",
    "cite",
    "code",
    "em",
    "get-var",
    "get-var-once",
    "i",
    "kbd",
    "mark",
    "q",
    "small",
    "strong",
];

/// So far back is the start of a tag looked for.
const REACH: usize = 256;

impl Walk<'_> {
    /// Looks at the `body` of a definition. A function `drops_lines`, unless it says otherwise.
    pub(super) fn template(
        &mut self,
        passage: &Passage<'_>,
        body: &Span,
        parameters: usize,
        drops_lines: bool,
        context: Context,
    ) {
        let written = &passage.text[body.clone()];
        if parameters == 0 {
            self.placeholders(passage, body, &self.without_comments(written), context);
        }
        if drops_lines {
            let text = self.without_comments(&blanked(written));
            self.wrapped_prose(passage, body, &text, context);
        }
    }

    /// Finds each `%20` and the like that a call would replace, since it has so many arguments.
    fn placeholders(&mut self, passage: &Passage<'_>, body: &Span, text: &[u8], context: Context) {
        let placeholders = || Scanner::new(text).placeholders(0);
        let is_used: [bool; 10] =
            std::array::from_fn(|word| placeholders().any(|it| it.1 == Placeholder::Word(word)));
        for (span, placeholder) in placeholders() {
            if let Placeholder::WordOrEscape(number) = placeholder
                && is_used[number]
                && !text[span.end].is_ascii_lowercase()
            {
                let place = passage.location(body.start + span.start..body.start + span.end);
                let message = format!("in a definition, `%{number}` stands for an argument");
                let hint = format!("write `%\\{number}` for a percent sign and the digit");
                self.find(context, warning(message, place).with_hint(hint));
            }
        }
    }

    /// Finds the first line break of a function that is dropped from between two words.
    fn wrapped_prose(&mut self, passage: &Passage<'_>, body: &Span, text: &[u8], context: Context) {
        let lower = blanked(&passage.text[body.clone()]).to_lowercase();
        // In code, a line that ends in punctuation loses nothing.
        let ends: &[u8] =
            if lower.contains("<script") || lower.contains("<style") { b"" } else { b",.:!?" };
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let joins = |gap: &Span| {
            let (before, after) = (&text[..gap.start], &text[gap.end..]);
            let ends_word = before.last().is_some_and(|it| is_letter(it) || ends.contains(it));
            let starts_word = after.first().is_some_and(is_letter);
            (ends_word && (starts_word || starts_inline(after)))
                || (starts_word && ends_inline(before))
        };
        if let Some(gap) = Scanner::new(text).layout_spans(0).find(joins) {
            let place = passage.location(body.start + gap.end..body.start + gap.end + 1);
            let message =
                "a function drops its line breaks, so this is joined to the word before it";
            let hint = "give the definition whitespace=keep, or whitespace=delete if that is meant";
            self.find(context, warning(message, place).with_hint(hint));
        }
    }

    /// The bytes of a body, with those of its comments of both sorts made blank.
    fn without_comments(&self, written: &str) -> Vec<u8> {
        let (mut text, lower) =
            (written.as_bytes().to_vec(), blanked(written).to_ascii_lowercase());
        for span in Scanner::new(written.as_bytes()).comments(self.comments).comment_spans(0) {
            text[span].fill(BLANK);
        }
        let mut from = 0;
        while let Some(start) = lower[from..].find("<comment>").map(|at| from + at)
            && let Some(length) = lower[start..].find("</comment>")
        {
            from = start + length + "</comment>".len();
            text[start..from].fill(BLANK);
        }
        text
    }
}

fn starts_inline(text: &[u8]) -> bool {
    text.strip_prefix(b"<").is_some_and(is_inline)
}

fn ends_inline(text: &[u8]) -> bool {
    let near = &text[text.len().saturating_sub(REACH)..];
    let tag = near.iter().rposition(|&byte| byte == b'<').map(|at| &near[at + 1..]);
    match tag.filter(|_| text.ends_with(b">")) {
        Some([b'/', name @ ..]) => is_inline(name),
        Some(call) => {
            (call.starts_with(b"get-var") || call.starts_with(b"$ "))
                && call.iter().filter(|it| **it == b'>').count() == 1
        }
        None => false,
    }
}

/// Whether `text` starts with one of the [`INLINE`] names.
fn is_inline(text: &[u8]) -> bool {
    let name = text.split(|byte| *byte == b'>' || byte.is_ascii_whitespace()).next();
    INLINE.iter().any(|it| name.is_some_and(|name| name.eq_ignore_ascii_case(it.as_bytes())))
}
