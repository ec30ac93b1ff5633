//! The last step of escaping: character references, as the HTML around the data asks.

use percent_encoding::percent_encode_byte;
use wide::u8x16;

use crate::error::Result;
use crate::value::{Buffer, Kind, short_window};

/// The ASCII characters that must be written as references.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Quoting(u128);

impl Quoting {
    /// For a script or a style, where references mean nothing.
    pub(super) const NONE: Self = Self(0);
    pub(super) const TEXT: Self = Self::NONE.and(b"&<>\"'");
    pub(super) const UNQUOTED: Self = Self::TEXT.and(b" \t\n\x0b\x0c\r=`");
    const ESCAPED: Self = Self::NONE.and(b"<>\"'");
    const JSON: Self = Self::NONE.and(b"&<>");
    /// XML has no way to write these.
    const NOT_XML: Self = Self(u32::MAX as u128 & !Self::NONE.and(b"\t\n\r").0);

    /// For text outside any tag.
    pub(super) fn of_text(kind: Kind) -> Self {
        match kind {
            Kind::HtmlEscaped => Self::ESCAPED,
            Kind::Json => Self::JSON,
            _ => Self::TEXT,
        }
    }

    pub(super) const fn and(self, bytes: &[u8]) -> Self {
        match bytes {
            [first, rest @ ..] => Self(self.0 | 1 << *first).and(rest),
            [] => self,
        }
    }

    fn has(self, byte: u8) -> bool {
        byte.is_ascii() && self.0 >> byte & 1 == 1
    }
}

/// Writes one piece of data.
pub(super) struct Quoter<'a> {
    out: &'a mut Buffer,
    pub(super) quoting: Quoting,
    pub(super) is_xml: bool,
    /// Whether the first character could complete a reference or a closer that source began.
    pub(super) hides_first: bool,
}

impl<'a> Quoter<'a> {
    pub(super) fn new(out: &'a mut Buffer, is_xml: bool) -> Self {
        Self { out, quoting: Quoting::TEXT, is_xml, hides_first: false }
    }

    pub(super) fn quoting(self, quoting: Quoting) -> Self {
        Self { quoting, ..self }
    }

    /// All the output so far.
    pub(super) fn written(&self) -> &str {
        self.out.as_str()
    }

    pub(super) fn put(&mut self, mut text: &str) -> Result<()> {
        if let Some(first) = text.bytes().next()
            && std::mem::take(&mut self.hides_first)
            && first.is_ascii()
        {
            self.reference(first)?;
            text = &text[1..];
        }
        match self.quoting {
            Quoting::TEXT if !self.is_xml => return push_quoted(text, self.out),
            quoting if !self.is_xml => return self.put_quoted(text, quoting),
            _ => {}
        }
        // XML reads a carriage return as a newline, and lacks these two characters too.
        let special = Quoting(self.quoting.0 | Quoting::NOT_XML.0);
        let special = if self.quoting == Quoting::NONE { special } else { special.and(b"\r") };
        for (index, piece) in text.split(['\u{fffe}', '\u{ffff}']).enumerate() {
            self.out.push(Kind::Source, if index == 0 { "" } else { "\u{fffd}" })?;
            self.put_quoted(piece, special)?;
        }
        Ok(())
    }

    fn put_quoted(&mut self, mut text: &str, special: Quoting) -> Result<()> {
        while let Some(at) = text.bytes().position(|byte| special.has(byte)) {
            self.out.push(Kind::Source, &text[..at])?;
            self.reference(text.as_bytes()[at])?;
            text = &text[at + 1..];
        }
        self.out.push(Kind::Source, text)
    }

    /// Writes `text`, with what `escape` writes in place of each character that `is_special` picks
    /// by its offset and itself.
    pub(super) fn put_escaped(
        &mut self,
        text: &str,
        is_special: impl Fn(usize, char) -> bool,
        escape: impl Fn(&mut Self, char) -> Result<()>,
    ) -> Result<()> {
        let mut from = 0;
        for (at, character) in text.char_indices().filter(|&(at, it)| is_special(at, it)) {
            self.put(&text[from..at])?;
            escape(self, character)?;
            from = at + character.len_utf8();
        }
        self.put(&text[from..])
    }

    /// Writes `prefix` and then a byte as two hexadecimal digits.
    pub(super) fn put_hex(&mut self, prefix: &str, byte: u8) -> Result<()> {
        let digit = |value: u8| &"0123456789ABCDEF"[usize::from(value)..][..1];
        [prefix, digit(byte >> 4), digit(byte & 15)].iter().try_for_each(|it| self.put(it))
    }

    pub(super) fn put_percent_encoded(&mut self, character: char) -> Result<()> {
        character
            .encode_utf8(&mut [0; 4])
            .bytes()
            .try_for_each(|byte| self.put(percent_encode_byte(byte)))
    }

    fn reference(&mut self, byte: u8) -> Result<()> {
        let mut push = |text: &str| self.out.push(Kind::Source, text);
        match byte {
            b'&' if self.quoting == Quoting::ESCAPED => push("&"),
            b'&' | b'<' | b'>' | b'"' => push_reference(byte, self.out),
            _ if self.is_xml && Quoting::NOT_XML.has(byte) => push("\u{fffd}"),
            _ => ["&#", itoa::Buffer::new().format(byte), ";"].into_iter().try_for_each(push),
        }
    }
}

/// Appends `text` with a reference for each character of [`Quoting::TEXT`].
pub(super) fn push_quoted(text: &str, out: &mut Buffer) -> Result<()> {
    if is_surely_clean(text) {
        out.push(Kind::Source, text)
    } else {
        push_with_references(text, out)
    }
}

#[inline(never)]
fn push_with_references(text: &str, out: &mut Buffer) -> Result<()> {
    let (bytes, mut done) = (text.as_bytes(), 0);
    for start in (0..bytes.len()).step_by(16) {
        let mut found = specials_from(bytes, start);
        while found != 0 {
            let at = start + found.trailing_zeros() as usize;
            out.push(Kind::Source, &text[done..at])?;
            push_reference(bytes[at], out)?;
            (done, found) = (at + 1, found & (found - 1));
        }
    }
    out.push(Kind::Source, &text[done..])
}

/// Each arm copies a constant, which takes no call.
#[inline(always)]
fn push_reference(special: u8, out: &mut Buffer) -> Result<()> {
    match special {
        b'&' => out.push(Kind::Source, "&amp;"),
        b'<' => out.push(Kind::Source, "&lt;"),
        b'>' => out.push(Kind::Source, "&gt;"),
        b'"' => out.push(Kind::Source, "&quot;"),
        _ => out.push(Kind::Source, "&#39;"),
    }
}

fn is_surely_clean(text: &str) -> bool {
    short_window(text.as_bytes()).is_some_and(|window| specials(window) == 0)
}

/// Whether `text` has none of the characters of [`Quoting::TEXT`].
pub(super) fn is_clean(text: &str) -> bool {
    let bytes = text.as_bytes();
    is_surely_clean(text) || (0..bytes.len()).step_by(16).all(|at| specials_from(bytes, at) == 0)
}

/// A bit for each of the 16 bytes from `start` on that needs a reference.
#[inline(always)]
fn specials_from(bytes: &[u8], start: usize) -> u32 {
    match (bytes[start..].first_chunk(), bytes.last_chunk()) {
        (Some(window), _) => specials((*window).into()),
        (None, Some(last)) => specials((*last).into()) >> (start + 16 - bytes.len()),
        (None, None) => bytes.iter().rfold(0, |found, &byte| {
            found << 1 | u32::from(matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\''))
        }),
    }
}

fn specials(window: u8x16) -> u32 {
    // Each pair differs in one bit.
    let angles = (window | u8x16::splat(2)).simd_eq(u8x16::splat(b'>'));
    let others = (window | u8x16::splat(1)).simd_eq(u8x16::splat(b'\''));
    (angles | others | window.simd_eq(u8x16::splat(b'"'))).to_bitmask()
}
