//! Comments, CDATA sections and declarations, which only their closer ends.

use super::quoting::{Quoter, Quoting};
use crate::error::Result;
use crate::value::Kind;

/// Ends a CDATA section, and starts the next.
pub(super) const CDATA_BREAK: [&str; 2] = ["]]>", "<![CDATA["];

/// The last few bytes that were read.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LastBytes(u64);

impl LastBytes {
    pub(super) fn push(&mut self, byte: u8) {
        self.0 = self.0 << 8 | u64::from(byte);
    }

    pub(super) fn ends_with(self, end: &[u8]) -> bool {
        self.0.to_be_bytes().ends_with(end)
    }
}

#[derive(Debug, Default)]
pub(super) struct Comment {
    /// What may stand before the closing `>`.
    closers: &'static [&'static [u8]],
    /// The end of what was written.
    written: LastBytes,
    /// The end of the source since the last data.
    source: LastBytes,
    /// Whether it is a CDATA section that may be read as HTML, where a `<` could start a tag.
    is_wary: bool,
    has_markup: bool,
}

impl Comment {
    /// After `<!--`. The NULs stand for the start, where `>` and `->` close it too.
    pub(super) fn ordinary() -> Self {
        Self { closers: &[b"--", b"--!", &[0; 8], b"\0\0\0\0\0\0\0-"], ..Self::default() }
    }

    pub(super) fn cdata(is_wary: bool) -> Self {
        Self { closers: &[b"]]"], is_wary, ..Self::default() }
    }

    /// A doctype, or anything else that the first `>` ends.
    pub(super) fn bogus() -> Self {
        Self { closers: &[b""], ..Self::default() }
    }

    pub(super) fn read(&mut self, byte: u8) {
        self.has_markup |= byte == b'<';
        self.written.push(byte.max(1));
        self.source.push(byte.max(1));
    }

    /// Whether a `>` would close it.
    pub(super) fn may_end(&self) -> bool {
        self.closers.iter().any(|closer| self.written.ends_with(closer))
    }

    /// Whether a `>` would close it, whatever the data was.
    pub(super) fn source_may_end(&self) -> bool {
        self.closers.iter().any(|closer| self.source.ends_with(closer))
    }

    pub(super) fn is_cdata(&self) -> bool {
        self.closers == [b"]]"]
    }

    /// Gives what to write before a `>` of the source, so that data does not make a closer of it.
    pub(super) fn part_from_data(&mut self) -> &'static str {
        self.read(b' ');
        if self.is_cdata() { "]]><![CDATA[" } else { " " }
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: Quoter<'_>) -> Result<()> {
        if self.is_cdata() {
            self.write_cdata(data, out.quoting(Quoting::NONE))?;
        } else {
            let mut out = out.quoting(Quoting::of_text(kind));
            // XML allows no `--` inside a comment.
            if out.is_xml && self.closers.contains(&&b"--"[..]) {
                out.quoting = out.quoting.and(b"-");
            }
            let start = out.written().len();
            out.put(data)?;
            out.written()[start..].bytes().for_each(|byte| self.read(byte));
        }
        self.source.push(b'?');
        Ok(())
    }

    /// Nothing is decoded in a CDATA section, so it is broken off for what it cannot hold.
    fn write_cdata(&mut self, data: &str, mut out: Quoter<'_>) -> Result<()> {
        let ([end, start], mut from) = (CDATA_BREAK, 0);
        for (at, byte) in data.bytes().enumerate() {
            let outside = match byte {
                b'>' if self.may_end() => Some(("", at)),
                // XML would read it as a newline.
                b'\r' if out.is_xml => Some(("&#13;", at + 1)),
                b'<' if self.is_wary => Some(("&lt;", at + 1)),
                // In HTML this could end the value of an attribute that the source began.
                b'"' | b'\'' if self.is_wary && self.has_markup => {
                    Some((if byte == b'"' { "&quot;" } else { "&#39;" }, at + 1))
                }
                _ => None,
            };
            if let Some((reference, next)) = outside {
                [&data[from..at], end, reference, start].iter().try_for_each(|it| out.put(it))?;
                from = next;
            }
            self.read(byte);
        }
        out.put(&data[from..])
    }
}
