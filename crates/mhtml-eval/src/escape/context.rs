//! The states of the escaper in which nearly all data lands.

use percent_encoding::percent_encode_byte;

use super::quoting::{is_clean, push_quoted};
use super::url::{is_reserved, starts_path};
use super::{Escape, Escaper};
use crate::error::Result;
use crate::value::{Buffer, Kind};

/// All that the escaper knows at some point of ordinary HTML, in one byte. Its low bits are the
/// part of the page, and the others describe the tag that an attribute is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct EscapeContext(u8);

const PART: u8 = 7;
const IN_MEDIA: u8 = 8;
const IN_APOSTROPHES: u8 = 16;

impl Default for EscapeContext {
    fn default() -> Self {
        Self::START
    }
}

impl EscapeContext {
    /// No context has this [number](Self::number) or a higher one.
    pub(crate) const COUNT: usize = 32;

    /// Before any tag.
    pub(crate) const START: Self = Self(1);
    pub(super) const TEXT: Self = Self(2);
    pub(super) const TITLE: Self = Self(3);
    /// In the quoted value of an attribute that holds text.
    pub(super) const VALUE: Self = Self(4);
    pub(super) const URL_START: Self = Self(5);
    pub(super) const URL_PATH: Self = Self(6);
    pub(super) const URL_QUERY: Self = Self(7);

    /// It is never a multiple of 8.
    pub(crate) const fn number(self) -> u8 {
        self.0
    }

    pub(crate) fn from_number(number: u8) -> Option<Self> {
        (number & PART != 0).then_some(Self(number))
    }

    pub(super) fn in_tag(self, is_media: bool, quote: u8) -> Self {
        Self(self.0 | (IN_MEDIA * u8::from(is_media)) | (IN_APOSTROPHES * u8::from(quote == b'\'')))
    }

    fn part(self) -> Self {
        Self(self.0 & PART)
    }

    fn moved_to(self, part: Self) -> Self {
        Self(self.0 & !PART | part.0)
    }

    /// An escaper in this context, which it reaches by reading the shortest HTML that leads here.
    pub(crate) fn escaper(self, is_declared: bool) -> Result<Escaper> {
        let tag = if self.0 & IN_MEDIA == 0 { "<a " } else { "<img " };
        let quote = if self.0 & IN_APOSTROPHES == 0 { "\"" } else { "'" };
        let lead = match self.part() {
            Self::TEXT => ["<a>", "", "", ""],
            Self::TITLE => ["<title>", "", "", ""],
            Self::VALUE => [tag, "id=", quote, ""],
            Self::URL_START => [tag, "src=", quote, ""],
            Self::URL_PATH => [tag, "src=", quote, "/"],
            Self::URL_QUERY => [tag, "src=", quote, "?"],
            _ => [""; 4],
        };
        let (mut escaper, mut out) = (Escaper::new(Escape::Html, is_declared), Buffer::default());
        out.reserve(16)?;
        lead.into_iter().try_for_each(|source| escaper.trusted(source, &mut out))?;
        escaper.hand_out(out).map(|_| escaper)
    }

    /// The context after a number, which is source.
    pub(crate) fn after_number(self) -> Self {
        if self.part() == Self::URL_START { self.moved_to(Self::URL_PATH) } else { self }
    }

    /// The context after `source`, if a glance shows it.
    pub(crate) fn after_source(self, source: &str) -> Option<Self> {
        /// A longer text is not looked through.
        const LONGEST: usize = 1024;

        let source = Some(source).filter(|it| it.len() <= LONGEST)?;
        let after = self.after_data(source).or((self == Self::START).then_some(self))?;
        let starts_query = after.part() == Self::URL_PATH && source.contains(['?', '#']);
        (!starts_query && is_clean(source)).then_some(after)
    }

    /// The context after `data`, if [`push_data`](Self::push_data) may write it.
    pub(crate) fn after_data(self, data: &str) -> Option<Self> {
        match self.part() {
            // The output may yet turn out not to be HTML.
            Self::START => None,
            Self::URL_START => starts_path(data).then(|| self.moved_to(Self::URL_PATH)),
            _ => Some(self),
        }
    }

    pub(crate) fn is_in_attribute(self) -> bool {
        self.part().0 >= Self::VALUE.0
    }

    /// Whether data is percent-encoded here. Elsewhere it gets character references.
    pub(crate) fn is_query(self) -> bool {
        self.part() == Self::URL_QUERY
    }

    /// Appends data that nothing has escaped yet.
    pub(crate) fn push_data(self, data: &str, out: &mut Buffer) -> Result<()> {
        if self.is_query() { push_encoded(data, out) } else { push_quoted(data, out) }
    }
}

fn push_encoded(mut data: &str, out: &mut Buffer) -> Result<()> {
    while let Some(at) = data.bytes().position(|byte| is_reserved(byte.into())) {
        let end = data.ceil_char_boundary(at + 1);
        out.push(Kind::Source, &data[..at])?;
        for byte in data[at..end].bytes() {
            out.push(Kind::Source, percent_encode_byte(byte))?;
        }
        data = &data[end..];
    }
    out.push(Kind::Source, data)
}

impl Escaper {
    /// The context after what has been written, if it is one and there is nothing to warn of. So
    /// many bytes of that are `held`, and not handed out.
    pub(crate) fn context(&self, held: usize) -> Option<EscapeContext> {
        let is_clean = self.reference == super::Unfinished::No && self.replaced.is_empty();
        let context = self.html.context().filter(|_| is_clean)?;
        // White space before a URL would be replaced with it.
        (context.part() != EscapeContext::URL_START || self.url_start == Some(held))
            .then_some(context)
    }

    /// Whether more source could still lead to a context.
    pub(crate) fn may_reach_context(&self) -> bool {
        self.replaced.is_empty() && !self.html.is_xml()
    }
}
