//! Reads a text up to its next call or comment.

use crate::{Homonym, LONGEST_NAME, Memo, Scanner, Span, is_space};

/// Reading [pauses](Token::Pause) after so many names that took a search to rule out.
const MOST_MISSES: usize = 64;

/// What a known name starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// One `<name ...>`.
    Simple,
    /// An opener, a body and a closer.
    Container,
    /// A container if it has a closer, and otherwise just the opener.
    Weak,
    /// Nothing: the name is copied like an unknown one, but reported as a [`Token::Mention`].
    Mention,
}

/// The names that are known at one moment. Any `Fn(&[u8]) -> Option<(Tag, Shape)>` is one.
pub trait Vocabulary {
    /// What the caller wants back for a known name.
    type Tag;

    /// The meaning of `name`, which is spelled as in the text.
    fn lookup(&self, name: &[u8]) -> Option<(Self::Tag, Shape)>;

    /// False if no known name stands where these two bytes do, which saves finding where the name
    /// ends. The second may lie after the name.
    fn may_start_with(&self, _start: [u8; 2]) -> bool {
        true
    }

    /// The rule for a tag that shares its name with an HTML element.
    fn homonym(&self, _tag: &Self::Tag) -> Option<Homonym> {
        None
    }
}

impl<Tag, F: Fn(&[u8]) -> Option<(Tag, Shape)>> Vocabulary for F {
    type Tag = Tag;

    fn lookup(&self, name: &[u8]) -> Option<(Tag, Shape)> {
        self(name)
    }
}

/// A stretch of text to copy, and what ended it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item<Tag> {
    /// The text to copy, possibly empty.
    pub text: Span,
    /// What follows the text.
    pub token: Token<Tag>,
    /// Where reading goes on.
    pub end: usize,
}

/// What ends a stretch of text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token<Tag> {
    /// The end of the text.
    End,
    /// A comment, with its newline.
    Comment,
    /// Nothing. The text so far may have taken long to read, so this is a time to check a limit.
    Pause,
    /// A complete call.
    Call(CallParts<Tag>),
    /// A name of [`Shape::Mention`]. The text ends with its `<`.
    Mention(Tag, Span),
    /// A call, with the span of its name, that cannot be read. Reading may go on after its `<`.
    Fault(SyntaxError, Span),
}

/// The parts of a call.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallParts<Tag> {
    /// What the vocabulary gave for the name.
    pub tag: Tag,
    /// The name.
    pub name: Span,
    /// All that stands between the name and the opener's `>`.
    pub arguments: Span,
    /// The text between opener and closer, less one newline at each end.
    pub body: Option<Span>,
}

/// Why a call cannot be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxError {
    /// No `>` ends the tag.
    NoEnd,
    /// The container has no closer.
    NoCloser,
    /// Tags nest deeper than [`MAX_NESTING`](crate::MAX_NESTING).
    TooDeep,
    /// The scanner's [`budget`](Scanner::budget) has no room for what reading on would need.
    NoRoom,
}

impl Scanner<'_> {
    /// Reads from `from` through the next call or comment, or to the end.
    ///
    /// # Panics
    /// If `from` is past the end of the text.
    pub fn read<V: Vocabulary>(&self, from: usize, vocabulary: &V, memo: &Memo) -> Item<V::Tag> {
        let item = |text_end, token, end| Item { text: from..text_end, token, end };
        let (mut name_end, mut misses) = (from, 0);
        for at in self.stops(from) {
            if self.bytes[at] == b';' {
                return item(at, Token::Comment, self.bytes.len().min(self.line_end(at) + 1));
            }
            if misses >= MOST_MISSES {
                return item(at, Token::Pause, at);
            }
            let next = at + 1;
            if self.bytes[next..].first_chunk().is_some_and(|&it| !vocabulary.may_start_with(it)) {
                continue;
            }
            // All the names in `<<<<a` end in one place, which is looked for once.
            let is_inner = name_end >= next;
            if !is_inner {
                name_end = self.name_end(next);
            }
            let name = next..name_end;
            if name.len() > LONGEST_NAME {
                continue;
            }
            misses += usize::from(is_inner);
            let Some((tag, shape)) = vocabulary.lookup(&self.bytes[name.clone()]) else { continue };
            if self.is_comparison(at, name_end) || self.bytes[at..].starts_with(b"<$>") {
                continue;
            }
            if shape == Shape::Mention {
                return item(next, Token::Mention(tag, name), next);
            }
            misses += 1;
            if vocabulary.homonym(&tag).is_some_and(|it| it.is_element(self, at, name_end, memo)) {
                continue;
            }
            return match self.call(tag, shape, name.clone(), memo) {
                Ok((call, end)) => item(at, Token::Call(call), end),
                Err(fault) => item(at, Token::Fault(fault, name), next),
            };
        }
        item(self.bytes.len(), Token::End, self.bytes.len())
    }

    /// Whether the `<` at `start` is a script's, as in `n<max && ok`: it follows an operand, and an
    /// operator follows the name.
    fn is_comparison(&self, start: usize, name_end: usize) -> bool {
        let ends_operand =
            |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_$)]}".contains(byte);
        self.bytes[..start].last().is_some_and(ends_operand)
            && match self.bytes[name_end..].trim_ascii_start() {
                [b'&', b'&', ..] | [b'|', b'|', ..] => true,
                [b'?', next, ..] => is_space(*next),
                _ => false,
            }
    }

    /// Delimits a call, and gives the offset after it.
    fn call<Tag>(
        &self,
        tag: Tag,
        shape: Shape,
        name: Span,
        memo: &Memo,
    ) -> Result<(CallParts<Tag>, usize), SyntaxError> {
        let opener_end = memo.tag_end(self, name.start - 1)?;
        let (body, end) = match shape {
            Shape::Simple | Shape::Mention => (None, opener_end),
            Shape::Container | Shape::Weak => match self.body(&name, opener_end + 1, memo) {
                Ok((body, closer_end)) => (Some(body), closer_end),
                Err(SyntaxError::NoCloser) if shape == Shape::Weak => (None, opener_end),
                Err(fault) => return Err(fault),
            },
        };
        Ok((
            CallParts { tag, arguments: name.end.min(opener_end)..opener_end, name, body },
            end + 1,
        ))
    }

    /// The body that starts at `start`, and the offset of its closer's `>`.
    fn body(&self, name: &Span, start: usize, memo: &Memo) -> Result<(Span, usize), SyntaxError> {
        let closer = memo.closer(self, &self.bytes[name.clone()], start)?;
        let closer_end = memo.tag_end(self, closer).map_err(|fault| {
            if fault == SyntaxError::NoRoom { fault } else { SyntaxError::NoCloser }
        })?;
        let start = start + usize::from(self.bytes[start..closer].starts_with(b"\n"));
        let end = closer - usize::from(self.bytes[start..closer].ends_with(b"\n"));
        Ok((start..end, closer_end))
    }
}
