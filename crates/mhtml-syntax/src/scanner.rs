//! A text together with the settings that change how it reads.

use crate::{Budget, is_space};

/// A text to be read. It ends where the slice ends; spans count from the slice's start.
#[derive(Debug, Clone, Copy)]
pub struct Scanner<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) comments: bool,
    pub(crate) budget: Budget,
}

impl<'a> Scanner<'a> {
    /// A scanner with comments on.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, comments: true, budget: |_| Some(Box::new(())) }
    }

    /// Sets whether `;;;` starts a comment.
    #[inline]
    #[must_use]
    pub fn comments(self, comments: bool) -> Self {
        Self { comments, ..self }
    }

    /// Sets what is asked before a [`Memo`](crate::Memo) grows. By default there is no bound.
    #[inline]
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    #[inline]
    pub(crate) fn is_comment(&self, at: usize) -> bool {
        self.comments && self.bytes[at..].starts_with(b";;;")
    }

    /// The offset of the next newline, or the end of the text.
    pub(crate) fn line_end(&self, from: usize) -> usize {
        memchr::memchr(b'\n', &self.bytes[from..]).map_or(self.bytes.len(), |found| from + found)
    }

    /// The offset of the first white space or `>`, or the end of the text.
    #[inline]
    pub(crate) fn name_end(&self, from: usize) -> usize {
        let length = self.bytes[from..].iter().position(|&byte| ends_name(byte));
        length.map_or(self.bytes.len(), |length| from + length)
    }

    /// The next `<` or comment.
    #[inline]
    pub(crate) fn next_stop(&self, mut from: usize) -> Option<usize> {
        loop {
            let at = from + memchr::memchr2(b'<', b';', &self.bytes[from..])?;
            if self.bytes[at] == b'<' || self.is_comment(at) {
                return Some(at);
            }
            from = at + 1;
        }
    }
}

#[inline]
pub(crate) fn ends_name(byte: u8) -> bool {
    byte <= b'>' && (byte == b'>' || is_space(byte))
}
