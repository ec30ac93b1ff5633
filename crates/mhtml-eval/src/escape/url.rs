//! Data in a URL: percent-encoded in its query, and never the cause of a harmful scheme.

use super::EscapeContext;
use super::element::{Word, is_among, spell};
use super::quoting::Quoter;
use crate::error::Result;
use crate::value::{Kind, is_digits};

/// The schemes that data may choose.
const SAFE_SCHEMES: &str = "bitcoin callto cid doi facetime ftp ftps geo http https irc ircs \
    magnet mailto matrix mms news nntp sftp sip sips skype sms tag tel tg urn webcal whatsapp ws \
    wss xmpp";

/// Whether an attribute holds several URLs, and what is between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UrlList {
    No,
    /// One, which may stand in quotes.
    Refresh,
    Spaces,
    /// White space, with the commas and sizes of `srcset`.
    Pictures,
    Semicolons,
}

#[derive(Debug)]
pub(super) struct Url {
    list: UrlList,
    part: UrlPart,
    /// The scheme or the media type so far.
    word: Word,
    scheme_has_data: bool,
    /// Whether this is the size after a URL of `srcset`, which a comma ends.
    in_size: bool,
    has_source: bool,
    /// Whether the element only shows or plays it, so that data may be a whole `data:` URL.
    is_media: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum UrlPart {
    /// The start, for as long as it could be a scheme.
    Scheme,
    /// After a `data:` that is source.
    MediaType,
    /// After a `data:` in which data has a part.
    ChosenMediaType,
    Path,
    /// After a `?` or `#` that is source.
    Query,
    /// The rest is a program or a document. Even a string is unsafe there, since the one that a
    /// `javascript:` URL gives is shown as HTML.
    Code,
    Bad,
}

impl Url {
    pub(super) fn new(list: UrlList, is_media: bool) -> Self {
        Self {
            list,
            part: UrlPart::Scheme,
            word: Word::new(),
            scheme_has_data: false,
            in_size: false,
            has_source: false,
            is_media,
        }
    }

    pub(super) fn context(&self) -> Option<EscapeContext> {
        match self.part {
            _ if self.list != UrlList::No => None,
            UrlPart::Path => Some(EscapeContext::URL_PATH),
            UrlPart::Query => Some(EscapeContext::URL_QUERY),
            _ => self.is_at_start().then_some(EscapeContext::URL_START),
        }
    }

    /// Whether the whole value must be replaced.
    pub(super) fn is_bad(&self) -> bool {
        self.part == UrlPart::Bad
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: &mut Quoter<'_>) -> Result<()> {
        if matches!(self.part, UrlPart::MediaType | UrlPart::Code) && !is_digits(data) {
            self.part = UrlPart::Bad;
        }
        let encodes_all = self.part == UrlPart::Query && kind != Kind::UrlEncoded;
        // Data may be a whole list, but it adds no URL to one that source has begun.
        let encodes_gaps =
            matches!(self.list, UrlList::Spaces | UrlList::Pictures) && self.has_source;
        let is_pictures = self.list == UrlList::Pictures;
        let is_special = |at, it: char| {
            (encodes_all && is_reserved(it))
                || (encodes_gaps && (it.is_ascii_whitespace() || it == ','))
                || (is_pictures && it.is_ascii_whitespace() && !parts_pictures(data, at))
        };
        for (at, byte) in data.bytes().enumerate() {
            // Data cannot lead out of the path or the query of a single URL.
            if self.list == UrlList::No && matches!(self.part, UrlPart::Path | UrlPart::Query) {
                break;
            }
            self.read(if is_special(at, byte.into()) { b'%' } else { byte }, true);
        }
        out.put_escaped(data, is_special, Quoter::put_percent_encoded)
    }

    pub(super) fn read(&mut self, byte: u8, is_data: bool) {
        self.has_source |= !is_data && !byte.is_ascii_whitespace();
        if self.list != UrlList::No && !self.is_bad() && self.separates(byte) {
            let in_size = byte != b',' && (self.in_size || !self.is_at_start());
            let next = Self::new(self.list, self.is_media);
            *self = Self { in_size, has_source: self.has_source, ..next };
            return;
        }
        self.part = match self.part {
            // A browser drops these wherever they stand.
            part if matches!(byte, b'\t' | b'\n' | b'\r') => part,
            UrlPart::Scheme | UrlPart::Path if !is_data && matches!(byte, b'?' | b'#') => {
                UrlPart::Query
            }
            UrlPart::Scheme => self.read_scheme(byte, is_data),
            UrlPart::MediaType | UrlPart::ChosenMediaType => self.read_media_type(byte),
            part => part,
        };
    }

    fn is_at_start(&self) -> bool {
        self.part == UrlPart::Scheme && self.word.is_empty()
    }

    fn separates(&self, byte: u8) -> bool {
        match self.list {
            UrlList::Refresh => matches!(byte, b'"' | b'\'') && self.is_at_start(),
            UrlList::Spaces | UrlList::Pictures if byte == b',' => {
                self.in_size || self.is_at_start()
            }
            UrlList::Spaces | UrlList::Pictures => byte.is_ascii_whitespace(),
            UrlList::Semicolons => byte == b';',
            UrlList::No => false,
        }
    }

    fn read_scheme(&mut self, byte: u8, is_data: bool) -> UrlPart {
        match (byte, self.word.is_empty()) {
            (..=b' ', true) => return UrlPart::Scheme,
            (b'a'..=b'z' | b'A'..=b'Z', _) | (b'0'..=b'9' | b'+' | b'-' | b'.', false) => {
                self.scheme_has_data |= is_data;
                spell(&mut self.word, byte);
                return UrlPart::Scheme;
            }
            (b':', false) => {}
            _ => return UrlPart::Path,
        }
        match &std::mem::take(&mut self.word)[..] {
            scheme if is_among(scheme, SAFE_SCHEMES) => UrlPart::Path,
            b"data" if self.is_media && (is_data || self.scheme_has_data) => {
                UrlPart::ChosenMediaType
            }
            _ if is_data || self.scheme_has_data => UrlPart::Bad,
            b"javascript" | b"vbscript" => UrlPart::Code,
            b"data" => UrlPart::MediaType,
            _ => UrlPart::Path,
        }
    }

    fn read_media_type(&mut self, byte: u8) -> UrlPart {
        if !matches!(byte, b';' | b',') {
            spell(&mut self.word, byte);
            return self.part;
        }
        let family = self.word.split(|&byte| byte == b'/').next().unwrap_or_default();
        let is_media = is_among(family, "audio font image video");
        if self.part == UrlPart::ChosenMediaType {
            // No script runs in an SVG that is shown as a picture.
            return if is_media { UrlPart::Path } else { UrlPart::Bad };
        }
        let is_inert = (is_media && !self.word.contains(&b'+'))
            || is_among(&self.word, "text/csv text/plain application/json");
        if is_inert { UrlPart::Path } else { UrlPart::Code }
    }
}

/// Whether data may be the whole of `url` in a link or, if `is_media`, as the source of a picture.
/// The URL is as a browser reads it, with no character references.
///
/// ```
/// assert!(mhtml_eval::is_safe_url("../a.html", false));
/// assert!(!mhtml_eval::is_safe_url(" java\tscript:go()", false));
/// ```
pub fn is_safe_url(url: &str, is_media: bool) -> bool {
    let mut reader = Url::new(UrlList::No, is_media);
    url.bytes().for_each(|byte| reader.read(byte, true));
    !reader.is_bad()
}

/// Whether a URL that starts with `data` is sure to be harmless, whatever follows.
pub(super) fn starts_path(data: &str) -> bool {
    let mut url = Url::new(UrlList::No, false);
    for byte in data.bytes() {
        url.read(byte, true);
        if url.part != UrlPart::Scheme {
            break;
        }
    }
    url.part == UrlPart::Path
}

/// Whether `character` must be percent-encoded to be a part of one value in a query.
pub(super) fn is_reserved(character: char) -> bool {
    !character.is_ascii_alphanumeric() && !matches!(character, '-' | '.' | '_' | '~')
}

/// Whether the white space at `at` belongs to the syntax of a `srcset`, and not to a file's name:
/// whether it is at an end, beside a comma or before a size.
fn parts_pictures(list: &str, at: usize) -> bool {
    /// No more than this is looked at on either side, so that a long run stays linear.
    const REACH: usize = 64;

    let before = list.as_bytes()[at.saturating_sub(REACH)..at].trim_ascii_end();
    let after = list.as_bytes()[at..list.len().min(at + REACH)].trim_ascii_start();
    let next = after.split(|&byte| byte == b',').next().unwrap_or_default().trim_ascii_end();
    let is_size = match next {
        [number @ .., b'x' | b'w' | b'h'] => {
            !number.is_empty() && number.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
        }
        other => other.is_empty(),
    };
    is_size || matches!(before, [] | [.., b','])
}
