//! The text of a definition: what is stored of it, and where a call pastes into it.

use crate::{Scanner, Span, is_space};

/// A `%` sequence that a call replaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placeholder {
    /// `%0` to `%9`.
    Word(usize),
    /// The same before a hex digit, as in `%20`. It may be a part of a URL instead.
    WordOrEscape(usize),
    /// `%body`.
    Body,
    /// `%qbody`.
    QuotedBody,
    /// `%xbody`.
    EvaluatedBody,
    /// `%attributes`.
    Attributes,
    /// `%\`, which stands for `%`.
    Percent,
}

const NAMED: [(&[u8], Placeholder); 5] = [
    (b"body", Placeholder::Body),
    (b"qbody", Placeholder::QuotedBody),
    (b"xbody", Placeholder::EvaluatedBody),
    (b"attributes", Placeholder::Attributes),
    (b"\\", Placeholder::Percent),
];

impl Scanner<'_> {
    /// The comments from `from` on, each without its newline.
    pub fn comment_spans(self, mut from: usize) -> impl Iterator<Item = Span> {
        std::iter::from_fn(move || {
            let rest = self.bytes.get(from..).filter(|_| self.comments)?;
            let start =
                from + memchr::memchr_iter(b';', rest).find(|at| self.is_comment(from + at))?;
            from = self.line_end(start);
            Some(start..from)
        })
    }

    /// What `whitespace=delete` removes from `from` on: leading white space, and each newline
    /// outside brackets and quotes with the white space after it. Comments must be gone already.
    pub fn layout_spans(self, from: usize) -> impl Iterator<Item = Span> {
        let (mut at, mut depth, mut quoted) = (from, 0_isize, false);
        std::iter::from_fn(move || {
            loop {
                let (start, byte) = (at, *self.bytes.get(at)?);
                if (at == from && is_space(byte)) || (byte == b'\n' && depth == 0 && !quoted) {
                    at += self.bytes[at..].iter().take_while(|&&byte| is_space(byte)).count();
                    return Some(start..at);
                }
                at += 1;
                match byte {
                    b'\\' => at += 1,
                    b'"' => quoted = !quoted,
                    b'<' if self.opens_expression(start) => {
                        at = self.pass_expression(start, quoted).unwrap_or(self.bytes.len());
                    }
                    b'<' if !quoted => depth += 1,
                    b'>' if !quoted => depth -= 1,
                    _ => {}
                }
            }
        })
    }

    /// The placeholders from `from` on. The search is blind to quotes and tags.
    pub fn placeholders(self, mut from: usize) -> impl Iterator<Item = (Span, Placeholder)> {
        std::iter::from_fn(move || {
            loop {
                let start = from + memchr::memchr(b'%', self.bytes.get(from..)?)?;
                let found = placeholder(&self.bytes[start + 1..]);
                from = start + 1 + found.map_or(1, |(length, _)| length);
                if let Some((_, placeholder)) = found {
                    return Some((start..from, placeholder));
                }
            }
        })
    }
}

/// The placeholder whose name `text` starts with, and the length of that name.
fn placeholder(text: &[u8]) -> Option<(usize, Placeholder)> {
    if let Some(digit @ b'0'..=b'9') = text.first() {
        let is_escape = text.get(1).is_some_and(u8::is_ascii_hexdigit);
        let word = if is_escape { Placeholder::WordOrEscape } else { Placeholder::Word };
        return Some((1, word(usize::from(digit - b'0'))));
    }
    NAMED.iter().find_map(|&(name, placeholder)| {
        text.get(..name.len())?.eq_ignore_ascii_case(name).then_some((name.len(), placeholder))
    })
}
