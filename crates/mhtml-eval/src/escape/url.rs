//! Data in a URL: percent-encoded in its query, and never the cause of a harmful scheme.

use super::element::{Word, is_among, spell};
use super::is_digits;
use super::quoting::Quoter;
use crate::{Kind, Result};

/// The schemes that data may choose.
const SAFE_SCHEMES: &str = "http https mailto tel";

/// Whether an attribute holds several URLs, and what is between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    No,
    /// White space, with the commas and sizes of `srcset`.
    Spaces,
    Semicolons,
}

#[derive(Debug)]
pub(super) struct Url {
    list: List,
    part: Part,
    /// The scheme or the media type so far.
    word: Word,
    scheme_has_data: bool,
    /// Whether this is the size after a URL of `srcset`, which a comma ends.
    in_size: bool,
    has_source: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    /// The start, for as long as it could be a scheme.
    Scheme,
    /// After a `data:` that is source.
    MediaType,
    Path,
    /// After a `?` or `#` that is source.
    Query,
    /// The rest is a program or a document. Even a string is unsafe there, since the one that a
    /// `javascript:` URL gives is shown as HTML.
    Code,
    Bad,
}

impl Url {
    pub(super) fn new(list: List) -> Self {
        let (part, word) = (Part::Scheme, Word::new());
        Self { list, part, word, scheme_has_data: false, in_size: false, has_source: false }
    }

    /// Whether the whole value must be replaced.
    pub(super) fn is_bad(&self) -> bool {
        self.part == Part::Bad
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: &mut Quoter<'_>) -> Result<()> {
        if matches!(self.part, Part::MediaType | Part::Code) && !is_digits(data) {
            self.part = Part::Bad;
        }
        let encodes_all = self.part == Part::Query && kind != Kind::UrlEncoded;
        // Data may be a whole list, but it adds no URL to one that source has begun.
        let encodes_gaps = self.list == List::Spaces && self.has_source;
        let is_special = |_, it: char| {
            (encodes_all && !it.is_ascii_alphanumeric() && !"-._~".contains(it))
                || (encodes_gaps && (it.is_ascii_whitespace() || it == ','))
        };
        for byte in data.bytes() {
            self.read(if is_special(0, byte.into()) { b'%' } else { byte }, true);
        }
        out.put_escaped(data, is_special, |out, character| {
            character.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| out.put_hex("%", byte))
        })
    }

    pub(super) fn read(&mut self, byte: u8, is_data: bool) {
        self.has_source |= !is_data && !byte.is_ascii_whitespace();
        if self.list != List::No && !self.is_bad() && self.separates(byte) {
            let in_size = byte != b',' && (self.in_size || !self.is_at_start());
            *self = Self { in_size, has_source: self.has_source, ..Self::new(self.list) };
            return;
        }
        self.part = match self.part {
            // A browser drops these wherever they stand.
            part if matches!(byte, b'\t' | b'\n' | b'\r') => part,
            Part::Scheme | Part::Path if !is_data && matches!(byte, b'?' | b'#') => Part::Query,
            Part::Scheme => self.read_scheme(byte, is_data),
            Part::MediaType => self.read_media_type(byte),
            part => part,
        };
    }

    fn is_at_start(&self) -> bool {
        self.part == Part::Scheme && self.word.is_empty()
    }

    fn separates(&self, byte: u8) -> bool {
        match self.list {
            List::Spaces if byte == b',' => self.in_size || self.is_at_start(),
            List::Spaces => byte.is_ascii_whitespace(),
            List::Semicolons => byte == b';',
            List::No => false,
        }
    }

    fn read_scheme(&mut self, byte: u8, is_data: bool) -> Part {
        match (byte, self.word.is_empty()) {
            (..=b' ', true) => return Part::Scheme,
            (b'a'..=b'z' | b'A'..=b'Z', _) | (b'0'..=b'9' | b'+' | b'-' | b'.', false) => {
                self.scheme_has_data |= is_data;
                spell(&mut self.word, byte);
                return Part::Scheme;
            }
            (b':', false) => {}
            _ => return Part::Path,
        }
        match &std::mem::take(&mut self.word)[..] {
            scheme if is_among(scheme, SAFE_SCHEMES) => Part::Path,
            _ if is_data || self.scheme_has_data => Part::Bad,
            b"javascript" | b"vbscript" => Part::Code,
            b"data" => Part::MediaType,
            _ => Part::Path,
        }
    }

    fn read_media_type(&mut self, byte: u8) -> Part {
        if !matches!(byte, b';' | b',') {
            spell(&mut self.word, byte);
            return Part::MediaType;
        }
        let family = self.word.split(|&byte| byte == b'/').next().unwrap_or_default();
        let is_media = is_among(family, "audio font image video") && !self.word.contains(&b'+');
        let is_inert = is_media || is_among(&self.word, "text/csv text/plain application/json");
        if is_inert { Part::Path } else { Part::Code }
    }
}
