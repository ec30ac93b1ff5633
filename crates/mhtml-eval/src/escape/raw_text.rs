//! Elements whose content is not markup: scripts, styles, `<textarea>` and the like.

use super::comment::LastBytes;
use super::element::{Word, spell};
use super::html::ends_name;
use super::quoting::{Quoter, Quoting};
use super::reference::Decoder;
use super::script::ScriptState;
use super::style::Style;
use crate::error::Result;
use crate::value::Kind;

#[derive(Debug, Default)]
pub(super) struct RawText {
    name: Word,
    content: RawContent,
    is_foreign: bool,
    /// What follows a `<`, for as long as it could be the start of a tag or a comment.
    markup: Option<Word>,
    recent: LastBytes,
    hiding: Hiding,
    decoder: Decoder,
}

#[derive(Debug, Default)]
enum RawContent {
    #[default]
    Text,
    /// Text in which references are decoded.
    Escapable,
    Script(Box<ScriptState>),
    Style(Style),
}

/// The ways in which a script can be wrapped.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Hiding {
    #[default]
    None,
    /// After `<!--`.
    Comment,
    /// After `<!--` and then `<script`, where `</script>` does not end the element.
    Script,
    /// After `<![CDATA[` in SVG or XML, where references are not decoded.
    Cdata,
}

impl RawText {
    /// The content of an element, unless it is ordinary markup.
    pub(super) fn new(name: &Word, is_foreign: bool) -> Option<Self> {
        let content = match &name[..] {
            b"script" => RawContent::Script(Box::default()),
            b"style" => RawContent::Style(Style::default()),
            _ if is_foreign => return None,
            b"textarea" | b"title" => RawContent::Escapable,
            b"iframe" | b"noembed" | b"noframes" | b"plaintext" | b"xmp" => RawContent::Text,
            _ => return None,
        };
        Some(Self { name: name.clone(), content, is_foreign, ..Self::default() })
    }

    /// A script that is the whole document. It has no name, and so no closer.
    pub(super) fn script_file() -> Self {
        Self { content: RawContent::Script(Box::default()), ..Self::default() }
    }

    pub(super) fn is_script(&self) -> bool {
        matches!(self.content, RawContent::Script(_))
    }

    pub(super) fn is_style(&self) -> bool {
        matches!(self.content, RawContent::Style(_))
    }

    /// Whether the source so far ends in what could become a closer or a comment.
    pub(super) fn is_in_markup(&self) -> bool {
        self.markup.is_some()
    }

    pub(super) fn is_escapable(&self) -> bool {
        matches!(self.content, RawContent::Escapable)
    }

    pub(super) fn is_title(&self) -> bool {
        self.name[..] == *b"title"
    }

    /// Reads a byte of source, and says whether it follows the name in the element's closer.
    pub(super) fn read(&mut self, byte: u8) -> bool {
        self.recent.push(byte);
        match &mut self.content {
            RawContent::Script(script) if self.name.is_empty() => {
                script.read(byte);
                return false;
            }
            RawContent::Script(script) => {
                if self.is_foreign && self.hiding != Hiding::Cdata {
                    self.decoder.read(byte, &mut |byte| script.read(byte));
                } else {
                    script.read(byte);
                }
                self.hiding = self.next_hiding();
            }
            RawContent::Style(style) => style.read(byte),
            RawContent::Text | RawContent::Escapable => {}
        }
        let markup = std::mem::replace(&mut self.markup, (byte == b'<').then(Word::new));
        markup.is_some_and(|markup| self.read_markup(markup, byte))
    }

    fn next_hiding(&self) -> Hiding {
        let after = |end: &[u8]| self.recent.ends_with(end);
        match self.hiding {
            Hiding::None if self.is_foreign && after(b"![CDATA[") => Hiding::Cdata,
            Hiding::None if !self.is_foreign && after(b"<!--") => Hiding::Comment,
            Hiding::Cdata if after(b"]]>") => Hiding::None,
            Hiding::Comment | Hiding::Script if after(b"-->") => Hiding::None,
            hiding => hiding,
        }
    }

    fn read_markup(&mut self, mut markup: Word, byte: u8) -> bool {
        let starts_closer = markup.is_empty() && byte == b'/';
        if starts_closer || byte.is_ascii_alphabetic() || b"!-:".contains(&byte) {
            spell(&mut markup, byte);
            self.markup = Some(markup);
        } else if ends_name(byte) {
            match self.hiding {
                Hiding::Comment if markup == self.name => self.hiding = Hiding::Script,
                Hiding::Script if self.is_closer(&markup) => self.hiding = Hiding::Comment,
                _ => return self.is_closer(&markup),
            }
        }
        false
    }

    fn is_closer(&self, markup: &[u8]) -> bool {
        match markup.strip_suffix(&self.name[..]) {
            Some([b'/', .., b':']) => self.is_foreign,
            start => start == Some(b"/"),
        }
    }

    pub(super) fn write(&mut self, kind: Kind, data: &str, out: Quoter<'_>) -> Result<()> {
        let mut out = out.quoting(Quoting::NONE);
        let start = out.written().len();
        let hides_first = self.markup.is_some() || !matches!(self.decoder, Decoder::Outside);
        match &mut self.content {
            RawContent::Script(script) => {
                self.decoder.flush(&mut |byte| script.read(byte));
                script.write(kind, data, hides_first, &mut out)?;
            }
            RawContent::Style(style) => style.write(kind, data, hides_first, &mut out)?,
            RawContent::Text | RawContent::Escapable => {
                out.quoting = Quoting::of_text(kind);
                out.hides_first |= hides_first;
                out.put(data)?;
            }
        }
        if out.written().len() > start {
            (self.markup, self.recent) = Default::default();
        }
        Ok(())
    }
}
