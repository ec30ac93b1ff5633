//! Tags that share their name with an HTML element, as `div` does.

use crate::{Argument, INERT, MAX_NESTING, Memo, Scanner, SyntaxError, is_space};

/// How to tell a call from the HTML element of the same name, before anything is evaluated.
#[derive(Debug, Clone, Copy)]
pub struct Homonym {
    keywords: &'static [&'static str],
    is_element: fn(&Opener<'_>) -> bool,
}

/// A tag as written, for a [`Homonym`] to judge.
#[derive(Debug)]
pub struct Opener<'a> {
    arguments: Scanner<'a>,
    following: &'a [u8],
}

impl Homonym {
    /// A tag with an `=` of its own that belongs to none of `keywords` is the element. For any
    /// other, `is_element` decides.
    pub const fn new(
        keywords: &'static [&'static str],
        is_element: fn(&Opener<'_>) -> bool,
    ) -> Self {
        Self { keywords, is_element }
    }

    pub(crate) fn is_element(
        &self,
        scanner: &Scanner<'_>,
        start: usize,
        name_end: usize,
        memo: &Memo,
    ) -> bool {
        let (mut depth, mut passed) = (0, 0);
        for (at, byte) in scanner.punctuation(name_end) {
            passed += usize::from(matches!(byte, b'<' | INERT));
            match byte {
                // Each of those may start the same search. Read as a call, this tag covers them.
                _ if passed > MAX_NESTING => return false,
                b'<' => depth += 1,
                b'>' if depth == 0 => break,
                b'>' => depth -= 1,
                b'=' if depth == 0 && !self.ends_in_keyword(&scanner.bytes[name_end..at]) => {
                    return true;
                }
                _ => {}
            }
        }
        let end = match memo.tag_end(scanner, start) {
            Ok(end) => end,
            Err(SyntaxError::NoEnd) => scanner.bytes.len(),
            Err(_) => return false,
        };
        (self.is_element)(&Opener {
            arguments: Scanner { bytes: &scanner.bytes[name_end.min(end)..end], ..*scanner },
            following: scanner.bytes.get(end + 1..).unwrap_or_default(),
        })
    }

    fn ends_in_keyword(&self, text: &[u8]) -> bool {
        let word = text.trim_ascii_end().rsplit(|&byte| is_space(byte)).next().unwrap_or_default();
        self.keywords.iter().any(|keyword| keyword.as_bytes().eq_ignore_ascii_case(word))
    }
}

impl<'a> Opener<'a> {
    /// The positional arguments as written, quotes included.
    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> {
        let bytes = self.arguments.bytes;
        self.arguments.arguments(0..bytes.len(), true).filter_map(|argument| match argument {
            Argument::Positional(word) => Some(&bytes[word.span()]),
            Argument::Keyword(..) => None,
        })
    }

    /// The rest of the page, body or argument, after the tag's `>`.
    pub fn following(&self) -> &'a [u8] {
        self.following
    }
}
