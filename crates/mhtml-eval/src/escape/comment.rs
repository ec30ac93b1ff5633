//! Comments, CDATA sections and declarations, which only their closer ends.

use super::quoting::Quoter;
use crate::Result;

/// The last few bytes that were read.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Recent(u64);

impl Recent {
    #[inline]
    pub(super) fn push(&mut self, byte: u8) {
        self.0 = self.0 << 8 | u64::from(byte);
    }

    #[inline]
    pub(super) fn ends_with(self, end: &[u8]) -> bool {
        self.0.to_be_bytes().ends_with(end)
    }
}

#[derive(Debug, Default)]
pub(super) struct Comment {
    /// What may stand before the closing `>`.
    closers: &'static [&'static [u8]],
    /// The end of what was written.
    written: Recent,
    /// The end of the source since the last data.
    source: Recent,
}

impl Comment {
    /// After `<!--`. The NULs stand for the start, where `>` and `->` close it too.
    pub(super) fn ordinary() -> Self {
        Self { closers: &[b"--", b"--!", &[0; 8], b"\0\0\0\0\0\0\0-"], ..Self::default() }
    }

    pub(super) fn cdata() -> Self {
        Self { closers: &[b"]]"], ..Self::default() }
    }

    /// A doctype, or anything else that the first `>` ends.
    pub(super) fn bogus() -> Self {
        Self { closers: &[b""], ..Self::default() }
    }

    pub(super) fn read(&mut self, byte: u8) {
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

    pub(super) fn write(&mut self, data: &str, mut out: Quoter<'_>) -> Result<()> {
        // XML allows no `--` inside a comment.
        if out.is_xml && self.closers.contains(&&b"--"[..]) {
            out.quoting = out.quoting.and(b"-");
        }
        let start = out.written().len();
        out.put(data)?;
        out.written()[start..].bytes().for_each(|byte| self.read(byte));
        self.source.push(b'?');
        Ok(())
    }
}
