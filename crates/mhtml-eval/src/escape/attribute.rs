//! The value of an attribute, and the language that it is in.

use memchr::memchr;

use super::element::Tag;
use super::quoting::{Quoter, Quoting};
use super::reference::{Decoder, unescaped};
use super::script::Script;
use super::url::{List, Url};
use super::{digits_only, style};
use crate::{Kind, Result};

#[derive(Debug, Default)]
pub(super) struct Value {
    quote: Option<u8>,
    language: Language,
    decoder: Decoder,
}

#[derive(Debug, Default)]
enum Language {
    #[default]
    Text,
    Url(Url),
    Script(Box<Script>),
    Style,
    Document,
}

impl Value {
    pub(super) fn new(tag: &Tag, quote: Option<u8>) -> Self {
        Self { quote, language: Language::of(tag), decoder: Decoder::Outside }
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.quote.is_some()
    }

    pub(super) fn is_script(&self) -> bool {
        matches!(self.language, Language::Script(_))
    }

    pub(super) fn is_url(&self) -> bool {
        matches!(self.language, Language::Url(_))
    }

    pub(super) fn is_bad_url(&self) -> bool {
        matches!(&self.language, Language::Url(url) if url.is_bad())
    }

    /// As `is_bad_url`, but says so only once.
    pub(super) fn take_bad_url(&mut self) -> bool {
        let is_bad = self.is_bad_url();
        self.language = Language::Text;
        is_bad
    }

    /// Reads source, and says where the value ends if it does.
    pub(super) fn read(&mut self, source: &[u8]) -> Option<usize> {
        let end = match self.quote {
            Some(quote) => memchr(quote, source),
            None => source.iter().position(|&byte| byte.is_ascii_whitespace() || byte == b'>'),
        };
        if self.is_url() || self.is_script() {
            let next = &mut |byte| self.language.read(byte);
            for &byte in &source[..end.unwrap_or(source.len())] {
                self.decoder.read(byte, next);
            }
            if end.is_some() {
                self.decoder.flush(next);
            }
        }
        end
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: Quoter<'_>) -> Result<()> {
        let out =
            &mut out.quoting(if self.is_quoted() { Quoting::TEXT } else { Quoting::UNQUOTED });
        self.decoder.flush(&mut |byte| self.language.read(byte));
        match &mut self.language {
            Language::Text if kind == Kind::HtmlEscaped => {
                unescaped(data).try_for_each(|piece| out.put(piece))
            }
            Language::Url(url) if kind == Kind::HtmlEscaped => {
                unescaped(data).try_for_each(|piece| url.write(kind, piece, out))
            }
            Language::Text => out.put(data),
            Language::Url(url) => url.write(kind, data, out),
            Language::Script(script) => script.write(kind, data, false, out),
            Language::Style => style::write(data, false, out),
            Language::Document => digits_only(data, "`srcdoc`").and_then(|()| out.put(data)),
        }
    }
}

impl Language {
    fn of(tag: &Tag) -> Self {
        // An animation can set a link's `href`.
        let animates = matches!(&tag.name[..], b"animate" | b"set");
        match &tag.attribute[..] {
            [b'o', b'n', ..] => Self::Script(Box::default()),
            b"style" => Self::Style,
            b"srcdoc" => Self::Document,
            b"action" | b"background" | b"base" | b"cite" | b"classid" | b"codebase" | b"data"
            | b"dynsrc" | b"formaction" | b"href" | b"icon" | b"longdesc" | b"lowsrc"
            | b"manifest" | b"poster" | b"profile" | b"src" | b"usemap" => {
                Self::Url(Url::new(List::No))
            }
            b"archive" | b"imagesrcset" | b"ping" | b"srcset" => Self::Url(Url::new(List::Spaces)),
            b"by" | b"from" | b"to" | b"values" if animates => {
                Self::Url(Url::new(List::Semicolons))
            }
            _ => Self::Text,
        }
    }

    fn read(&mut self, byte: u8) {
        match self {
            Self::Url(url) => url.read(byte, false),
            Self::Script(script) => script.read(byte),
            Self::Text | Self::Style | Self::Document => {}
        }
    }
}
