//! The value of an attribute, and the language that it is in.

use memchr::memchr;

use super::element::{HtmlTag, LongWord, is_among, spell};
use super::quoting::{Quoter, Quoting};
use super::reference::{Decoder, unescaped};
use super::refresh::Delay;
use super::script::ScriptState;
use super::style::Style;
use super::url::Url;
use super::vocabulary::{Property, Purpose};
use super::{EscapeContext, digits_only};
use crate::error::Result;
use crate::value::Kind;

/// The elements that show what a `data:` URL holds, and run nothing of it.
const MEDIA: &str = "audio image img input link source video";

#[derive(Debug, Default)]
pub(super) struct AttributeValue {
    quote: Option<u8>,
    language: Language,
    decoder: Decoder,
}

#[derive(Debug, Default)]
enum Language {
    #[default]
    Text,
    Url(Url),
    Script(Box<ScriptState>),
    /// Text that a call or an assignment would show to be a script. This is its latest byte.
    MaybeScript(Box<ScriptState>, u8),
    /// The events of htmx, with the filter that is open.
    Trigger(Option<Box<ScriptState>>),
    Style(Style),
    Document,
    Delay(Delay),
    /// What the source has spelled, unless data has a part in it.
    Property(Property, Option<Box<LongWord>>),
}

/// Why reading a value has stopped.
pub(super) enum Stop {
    /// The value ends at this byte.
    End(usize),
    /// A URL starts at this byte.
    Url(usize),
}

impl AttributeValue {
    pub(super) fn new(tag: &HtmlTag, purpose: Purpose, quote: Option<u8>) -> Self {
        let language = match purpose {
            Purpose::Text => Language::Text,
            Purpose::Url(list) => Language::Url(Url::new(list, is_among(&tag.name, MEDIA))),
            Purpose::Script => Language::Script(Box::default()),
            Purpose::MaybeScript => Language::MaybeScript(Box::default(), b' '),
            Purpose::Trigger => Language::Trigger(None),
            Purpose::Style => Language::Style(Style::default()),
            Purpose::Document => Language::Document,
            Purpose::MetaContent => Language::Delay(Delay::new(tag.is_refresh)),
            Purpose::Property(property) => Language::Property(property, Some(Box::default())),
        };
        Self { quote, language, decoder: Decoder::Outside }
    }

    pub(super) fn context(&self, tag: &HtmlTag) -> Option<EscapeContext> {
        let part = match (&self.language, &self.decoder) {
            (Language::Text, Decoder::Outside) => EscapeContext::VALUE,
            (Language::Url(url), Decoder::Outside) => url.context()?,
            _ => return None,
        };
        Some(part.in_tag(is_among(&tag.name, MEDIA), self.quote?))
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.quote.is_some()
    }

    pub(super) fn is_script(&self) -> bool {
        matches!(self.language, Language::Script(_))
    }

    pub(super) fn may_hold_url(&self) -> bool {
        matches!(self.language, Language::Url(_) | Language::Delay(_))
    }

    fn is_url(&self) -> bool {
        matches!(self.language, Language::Url(_))
    }

    pub(super) fn is_bad_url(&self) -> bool {
        matches!(&self.language, Language::Url(url) if url.is_bad())
    }

    /// The property that the value sets, and its text if that is all source.
    pub(super) fn property(&self) -> Option<(Property, Option<&[u8]>)> {
        let Language::Property(property, text) = &self.language else { return None };
        Some((*property, text.as_ref().map(|text| text.trim_ascii())))
    }

    /// As `is_bad_url`, but says so only once.
    pub(super) fn take_bad_url(&mut self) -> bool {
        let is_bad = self.is_bad_url();
        self.language = Language::Text;
        is_bad
    }

    /// Reads source, up to its end or a reason to stop.
    pub(super) fn read(&mut self, source: &[u8]) -> Option<Stop> {
        let end = match self.quote {
            Some(quote) => memchr(quote, source),
            None => source.iter().position(|&byte| byte.is_ascii_whitespace() || byte == b'>'),
        };
        if !matches!(self.language, Language::Text) {
            let was_url = self.is_url();
            for (at, &byte) in source[..end.unwrap_or(source.len())].iter().enumerate() {
                self.decoder.read(byte, &mut |byte| self.language.read(byte));
                if !was_url && byte == b'=' && self.is_url() {
                    return Some(Stop::Url(at + 1));
                }
            }
            if end.is_some() {
                self.decoder.flush(&mut |byte| self.language.read(byte));
            }
        }
        end.map(Stop::End)
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: Quoter<'_>) -> Result<()> {
        let quoting = match self.quote {
            None => Quoting::UNQUOTED,
            // XML reads these as spaces.
            Some(_) if out.is_xml => Quoting::TEXT.and(b"\t\n"),
            Some(_) => Quoting::TEXT,
        };
        let out = &mut out.quoting(quoting);
        self.decoder.flush(&mut |byte| self.language.read(byte));
        match &mut self.language {
            Language::Script(script) | Language::Trigger(Some(script)) => {
                script.write(kind, data, false, out)
            }
            Language::Style(style) => style.write(kind, data, false, out),
            Language::Document => digits_only(data, "`srcdoc`").and_then(|()| out.put(data)),
            language if kind == Kind::HtmlEscaped => {
                unescaped(data).try_for_each(|piece| language.write_text(kind, piece, out))
            }
            language => language.write_text(kind, data, out),
        }
    }
}

impl Language {
    fn read(&mut self, byte: u8) {
        match self {
            Self::Url(url) => url.read(byte, false),
            Self::Script(script) => script.read(byte),
            Self::MaybeScript(script, last) => {
                script.read(byte);
                let last = std::mem::replace(last, byte);
                if byte == b'=' || (byte == b'(' && last.is_ascii_alphanumeric()) {
                    *self = Self::Script(std::mem::take(script));
                }
            }
            Self::Trigger(filter) => match filter {
                None => *filter = (byte == b'[').then(Box::default),
                Some(script) if byte == b']' && script.is_outermost() => *filter = None,
                Some(script) => script.read(byte),
            },
            Self::Style(style) => style.read(byte),
            Self::Delay(delay) => {
                if let Some(url) = delay.read(byte, false) {
                    *self = Self::Url(url);
                }
            }
            Self::Property(_, Some(text)) => spell(text, byte),
            Self::Text | Self::Document | Self::Property(_, None) => {}
        }
    }

    /// Writes data in a language that has no escapes but those of a URL.
    fn write_text(&mut self, kind: Kind, data: &str, out: &mut Quoter<'_>) -> Result<()> {
        match self {
            Self::Url(url) => return url.write(kind, data, out),
            Self::Delay(delay) => {
                for (at, byte) in data.bytes().enumerate() {
                    if let Some(url) = delay.read(byte, true) {
                        let (read, rest) = data.split_at(data.ceil_char_boundary(at + 1));
                        *self = Self::Url(url);
                        return out.put(read).and_then(|()| self.write_text(kind, rest, out));
                    } else if delay.is_text() {
                        break;
                    }
                }
            }
            Self::Property(_, text) => *text = None,
            _ => {}
        }
        out.put(data)
    }
}
