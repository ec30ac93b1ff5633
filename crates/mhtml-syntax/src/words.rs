//! Cuts an argument text into words and keywords.

use crate::{Scanner, Span, is_space};

/// One argument of a call.
#[derive(Debug, Clone)]
pub enum Argument<'a> {
    /// A word on its own.
    Positional(Word<'a>),
    /// The two sides of `name=value`.
    Keyword(Word<'a>, Word<'a>),
}

/// A word, with its outer quotes and escapes resolved.
#[derive(Debug, Clone)]
pub struct Word<'a> {
    scanner: Scanner<'a>,
    span: Span,
    /// Whether it has nothing to resolve.
    is_verbatim: bool,
}

/// A part of a [`Word`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    /// A stretch of the text.
    Copied(Span),
    /// What `\n`, `\t`, `\r` or `\f` stands for.
    Escaped(&'static str),
}

impl<'a> Word<'a> {
    /// Where the word is written, quotes included.
    pub fn span(&self) -> Span {
        self.span.clone()
    }

    /// The parts that, joined, make the word. Most words have one, and `""` has none.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> + use<'a> {
        let Span { start, end } = self.span;
        let whole = self.is_verbatim.then_some(Piece::Copied(start..end));
        let mut speller = Speller::new(self.scanner, if self.is_verbatim { end } else { start });
        let bits = std::iter::from_fn(move || (speller.at < end).then(|| speller.advance()));
        let mut bits = whole.into_iter().chain(bits.flatten()).peekable();
        std::iter::from_fn(move || {
            let mut piece = bits.next()?;
            while let (Piece::Copied(span), Some(Piece::Copied(next))) = (&mut piece, bits.peek())
                && span.end == next.start
            {
                span.end = next.end;
                bits.next();
            }
            Some(piece)
        })
    }
}

impl<'a> Scanner<'a> {
    /// The arguments in `span`. Without `keywords`, `=` is an ordinary character.
    ///
    /// # Panics
    /// If `span` reaches past the end of the text.
    pub fn arguments(
        &self,
        span: Span,
        keywords: bool,
    ) -> impl Iterator<Item = Argument<'a>> + use<'a> {
        let scanner = Scanner { bytes: &self.bytes[..span.end], ..*self };
        let mut cutter = Cutter { scanner, at: span.start };
        std::iter::from_fn(move || {
            if keywords { cutter.argument() } else { cutter.word(false).map(Argument::Positional) }
        })
    }
}

struct Cutter<'a> {
    scanner: Scanner<'a>,
    at: usize,
}

impl<'a> Cutter<'a> {
    fn argument(&mut self) -> Option<Argument<'a>> {
        while self.eat_equals() {}
        let word = self.word(true)?;
        let value = if self.eat_equals() { self.word(false) } else { None };
        Some(match value {
            Some(value) => Argument::Keyword(word, value),
            None => Argument::Positional(word),
        })
    }

    fn eat_equals(&mut self) -> bool {
        let found = self.peek() == Some(b'=');
        self.at += usize::from(found);
        found
    }

    /// Skips white space and comments, and gives the byte after them.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.scanner.bytes.get(self.at)? {
                byte if is_space(byte) => self.at += 1,
                b';' if self.scanner.is_comment(self.at) => {
                    self.at = self.scanner.line_end(self.at);
                }
                byte => return Some(byte),
            }
        }
    }

    fn word(&mut self, ends_at_equals: bool) -> Option<Word<'a>> {
        self.peek()?;
        let (mut speller, mut is_verbatim) = (Speller::new(self.scanner, self.at), true);
        while let Some(&byte) = self.scanner.bytes.get(speller.at)
            && (speller.is_enclosed() || !(is_space(byte) || (byte == b'=' && ends_at_equals)))
        {
            let start = speller.at;
            is_verbatim &= speller.advance() == Some(Piece::Copied(start..speller.at));
        }
        let start = std::mem::replace(&mut self.at, speller.at);
        Some(Word { scanner: self.scanner, span: start..self.at, is_verbatim })
    }
}

/// Goes through one word. A word is spelled anew whenever its pieces are wanted, since a list of
/// them could take twelve times the memory of the text.
struct Speller<'a> {
    scanner: Scanner<'a>,
    at: usize,
    depth: usize,
    quoted: bool,
}

impl<'a> Speller<'a> {
    fn new(scanner: Scanner<'a>, at: usize) -> Self {
        Self { scanner, at, depth: 0, quoted: false }
    }

    fn is_enclosed(&self) -> bool {
        self.quoted || self.depth > 0
    }

    /// Passes a byte, an escape, a comment or an expression, and gives what that adds to the word.
    #[inline]
    fn advance(&mut self) -> Option<Piece> {
        let (bytes, start) = (self.scanner.bytes, self.at);
        self.at += 1;
        match bytes[start] {
            b'\\' if self.at < bytes.len() => {
                self.at += 1;
                if self.depth == 0 {
                    return Some(escape(bytes, start, self.quoted));
                }
            }
            b'"' => {
                self.quoted = !self.quoted;
                if self.depth == 0 {
                    return None;
                }
            }
            b';' if self.scanner.is_comment(start) => {
                self.at = self.scanner.line_end(start);
                if !self.quoted {
                    return None;
                }
            }
            b'<' if self.scanner.opens_expression(start) => {
                self.at = self.scanner.pass_expression(start, self.quoted).unwrap_or(bytes.len());
            }
            b'<' if !self.quoted => self.depth += 1,
            b'>' if !self.quoted => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        Some(Piece::Copied(start..self.at))
    }
}

/// What the backslash at `at` and the byte after it stand for.
///
/// A backslash that is for a pattern or its replacement stays. A pattern may reach its tag through a
/// variable, so this holds in any argument.
///
/// # Panics
/// If no byte follows.
pub fn escape(bytes: &[u8], at: usize, is_quoted: bool) -> Piece {
    match bytes[at + 1] {
        b'n' => Piece::Escaped("\n"),
        b't' => Piece::Escaped("\t"),
        b'r' => Piece::Escaped("\r"),
        b'f' => Piece::Escaped("\x0C"),
        next if b"dDsSwWbB.()[]{}*+?|^$-".contains(&next) => Piece::Copied(at..at + 2),
        next if is_quoted && next.is_ascii_alphanumeric() => Piece::Copied(at..at + 2),
        _ => Piece::Copied(at + 1..at + 2),
    }
}
