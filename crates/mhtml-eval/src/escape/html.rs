//! Follows the states of a browser's HTML tokenizer through source.

use memchr::memchr;

use super::attribute::{AttributeValue, Stop};
use super::comment::Comment;
use super::element::{HtmlTag, Nesting, spell};
use super::raw_text::RawText;
use super::template::{ScriptTemplate, holds_markup};
use super::vocabulary::{Property, Purpose};
use super::{Escape, EscapeContext};

/// So much is kept of what stands before a `:` in an attribute's name, to leave room for the rest.
const LONGEST_PREFIX: usize = 48;

#[derive(Debug, Default)]
pub(super) struct Tokenizer {
    state: HtmlState,
    tag: HtmlTag,
    nesting: Nesting,
    // These belong to one state each, and are kept apart so that a change of state is cheap.
    value: AttributeValue,
    comment: Comment,
    raw_text: RawText,
    /// The `<script>` whose content is being read as markup.
    template: Option<Box<ScriptTemplate>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum HtmlState {
    #[default]
    Text,
    TagOpen,
    CloserOpen,
    TagName,
    BeforeAttribute,
    Slash,
    Attribute,
    AfterAttribute,
    BeforeValue,
    /// As `BeforeValue`, after data that was empty.
    EmptyValue,
    Value,
    /// After `<!` or `<?`, until it is known what they open.
    Declaration,
    Comment,
    RawText,
}

/// What the writer has to do before the rest of the source is read.
pub(super) enum HtmlEvent {
    UrlStarts,
    BadUrlEnds,
    Insert(&'static str),
}

/// Where data would land.
pub(super) enum Surroundings<'a> {
    Text,
    /// In markup itself, at the part that this describes.
    Name(&'static str),
    Value(&'a mut AttributeValue),
    Comment(&'a mut Comment),
    RawText(&'a mut RawText),
}

impl Tokenizer {
    /// At the start of a document. `is_declared` says that its reader is told its type.
    pub(super) fn new(escape: Escape, is_declared: bool) -> Self {
        let mut tokenizer = Self::default();
        match escape {
            Escape::Html => tokenizer.nesting.is_sent_as_html = is_declared,
            Escape::Xml => tokenizer.nesting.is_xml = true,
            Escape::Script => {
                (tokenizer.state, tokenizer.raw_text) =
                    (HtmlState::RawText, RawText::script_file());
            }
            Escape::None => {}
        }
        tokenizer
    }

    /// Reads source up to its end or an event, and says how many bytes that was.
    pub(super) fn read(&mut self, source: &[u8]) -> (usize, Option<HtmlEvent>) {
        let mut at = 0;
        while let rest @ [byte, ..] = &source[at..] {
            // A template may end at any byte, whatever its markup is in the middle of.
            let in_template = self.template.is_some();
            let rest = if in_template { &rest[..1] } else { rest };
            let (length, event) = match self.state {
                HtmlState::Text => (self.text(rest), None),
                HtmlState::TagName => (self.tag_name(rest), None),
                HtmlState::BeforeValue | HtmlState::EmptyValue => self.before_value(*byte),
                HtmlState::Value => self.value(rest),
                HtmlState::Declaration => (self.declaration(*byte), None),
                HtmlState::Comment => self.comment(*byte),
                HtmlState::RawText => (self.raw_text(rest), None),
                HtmlState::TagOpen | HtmlState::CloserOpen => (self.tag_open(*byte), None),
                _ => (self.in_tag(*byte), None),
            };
            at += length;
            if in_template && length > 0 {
                self.follow_template(&[*byte]);
            }
            if event.is_some() {
                return (at, event);
            }
        }
        (at, None)
    }

    /// Lets any template that is open see what has been written, and leaves it if that ends it.
    pub(super) fn follow_template(&mut self, written: &[u8]) {
        if let Some(template) = self.template.take_if(|template| template.read(written)) {
            self.nesting = template.into_nesting();
            self.tag.is_closer = true;
            self.state = if written == b">" { HtmlState::Text } else { HtmlState::BeforeAttribute };
        }
    }

    /// Whether data could go on with a closer of the template that is open.
    pub(super) fn may_close_template(&self) -> bool {
        self.template.as_ref().is_some_and(|template| template.may_close())
    }

    pub(super) fn context(&self) -> Option<EscapeContext> {
        match self.state {
            _ if self.template.is_some() || !self.nesting.is_plain_html() => None,
            HtmlState::Text if self.nesting.has_begun => Some(EscapeContext::TEXT),
            HtmlState::Text => Some(EscapeContext::START),
            HtmlState::Value if self.tag.is_ordinary() => self.value.context(&self.tag),
            HtmlState::RawText if self.raw_text.is_title() && !self.raw_text.is_in_markup() => {
                Some(EscapeContext::TITLE)
            }
            _ => None,
        }
    }

    pub(super) fn surroundings(&mut self) -> Surroundings<'_> {
        match self.state {
            HtmlState::Text | HtmlState::BeforeValue | HtmlState::EmptyValue => Surroundings::Text,
            HtmlState::Value => Surroundings::Value(&mut self.value),
            HtmlState::Comment => Surroundings::Comment(&mut self.comment),
            HtmlState::RawText => Surroundings::RawText(&mut self.raw_text),
            HtmlState::TagOpen
            | HtmlState::CloserOpen
            | HtmlState::TagName
            | HtmlState::Declaration => Surroundings::Name("a tag's name"),
            HtmlState::BeforeAttribute
            | HtmlState::Slash
            | HtmlState::Attribute
            | HtmlState::AfterAttribute => Surroundings::Name("an attribute's name"),
        }
    }

    /// Lets `data` start a value without quotes if one is due, and says whether it did. Empty data
    /// writes nothing, except in a script, and so only keeps its place.
    pub(super) fn start_value(&mut self, data: &str) -> bool {
        if !matches!(self.state, HtmlState::BeforeValue | HtmlState::EmptyValue) {
            return false;
        }
        self.open_value(None);
        let starts = !data.is_empty() || self.value.is_script();
        self.state = if starts { HtmlState::Value } else { HtmlState::EmptyValue };
        starts
    }

    /// Notes that something empty stands here, which must not let a value swallow what follows.
    pub(super) fn keep_place(&mut self) {
        if self.state == HtmlState::BeforeValue {
            self.state = HtmlState::EmptyValue;
        }
    }

    pub(super) fn decodes_references(&self) -> bool {
        match self.state {
            HtmlState::RawText => self.raw_text.is_escapable(),
            state => matches!(state, HtmlState::Text | HtmlState::Value),
        }
    }

    pub(super) fn is_in_bad_url(&self) -> bool {
        self.state == HtmlState::Value && self.value.is_bad_url()
    }

    pub(super) fn is_in_script(&mut self) -> bool {
        match self.state {
            HtmlState::RawText => self.raw_text.is_script(),
            HtmlState::Value => self.value.is_script(),
            HtmlState::BeforeValue | HtmlState::EmptyValue => {
                self.open_value(None);
                self.value.is_script()
            }
            _ => false,
        }
    }

    pub(super) fn is_in_text(&self) -> bool {
        self.state == HtmlState::Text
    }

    pub(super) fn is_xml(&self) -> bool {
        self.nesting.is_xml
    }

    /// Changes state, and gives `length` back: the number of bytes that were used.
    fn go(&mut self, state: HtmlState, length: usize) -> usize {
        self.state = state;
        length
    }

    fn text(&mut self, source: &[u8]) -> usize {
        let open = if source.starts_with(b"<") { Some(0) } else { memchr(b'<', source) };
        open.map_or(source.len(), |at| self.go(HtmlState::TagOpen, at + 1))
    }

    fn tag_open(&mut self, byte: u8) -> usize {
        self.tag.start(self.state == HtmlState::CloserOpen);
        match byte {
            _ if byte.is_ascii_alphabetic() => self.go(HtmlState::TagName, 0),
            b'_' | 0x80.. if self.nesting.is_xml => self.go(HtmlState::TagName, 0),
            _ if self.tag.is_closer => self.open(Comment::bogus(), 0),
            b'/' => self.go(HtmlState::CloserOpen, 1),
            b'!' | b'?' => self.go(HtmlState::Declaration, 0),
            _ => self.go(HtmlState::Text, 0),
        }
    }

    fn tag_name(&mut self, source: &[u8]) -> usize {
        for (at, &byte) in source.iter().enumerate() {
            match byte {
                b'>' => return at + self.end_tag(),
                _ if ends_name(byte) => return self.go(HtmlState::BeforeAttribute, at),
                b':' if self.nesting.is_xml => self.tag.prefix = self.tag.name.take(),
                _ => spell(&mut self.tag.name, byte),
            }
        }
        source.len()
    }

    fn in_tag(&mut self, byte: u8) -> usize {
        let has_name = matches!(self.state, HtmlState::Attribute | HtmlState::AfterAttribute);
        match byte {
            b'>' => self.end_tag(),
            b'/' => self.go(HtmlState::Slash, 1),
            b'=' if has_name => self.go(HtmlState::BeforeValue, 1),
            _ if byte.is_ascii_whitespace() => self.go(
                if has_name { HtmlState::AfterAttribute } else { HtmlState::BeforeAttribute },
                1,
            ),
            _ => {
                if self.state != HtmlState::Attribute {
                    self.tag.attribute.clear();
                } else if byte == b':' {
                    self.tag.attribute.truncate(LONGEST_PREFIX);
                }
                spell(&mut self.tag.attribute, byte);
                self.go(HtmlState::Attribute, 1)
            }
        }
    }

    fn end_tag(&mut self) -> usize {
        let closes_itself = self.state == HtmlState::Slash;
        let is_web = self.nesting.is_web(&self.tag);
        let is_foreign = self.nesting.read(&self.tag, closes_itself);
        let has_content = is_web && !(self.tag.is_closer || (is_foreign && closes_itself));
        if has_content && let Some(element) = RawText::new(&self.tag.name, is_foreign) {
            if self.tag.is_template != Some(true) {
                self.raw_text = element;
                return self.go(HtmlState::RawText, 1);
            } else if !is_foreign && self.template.is_none() {
                self.template = Some(Box::new(ScriptTemplate::new(element, &mut self.nesting)));
            }
        }
        self.go(HtmlState::Text, 1)
    }

    fn open_value(&mut self, quote: Option<u8>) {
        let purpose = match Purpose::of(&self.tag) {
            Purpose::Style if !self.nesting.is_web(&self.tag) => Purpose::Text,
            purpose => purpose,
        };
        self.value = AttributeValue::new(&self.tag, purpose, quote);
    }

    fn before_value(&mut self, byte: u8) -> (usize, Option<HtmlEvent>) {
        let is_gap = byte.is_ascii_whitespace() || byte == b'>';
        if is_gap && self.state == HtmlState::EmptyValue {
            return (self.go(HtmlState::BeforeAttribute, 0), Some(HtmlEvent::Insert("\"\"")));
        } else if is_gap {
            return (if byte == b'>' { self.end_tag() } else { 1 }, None);
        }
        let quote = matches!(byte, b'"' | b'\'').then_some(byte);
        self.open_value(quote);
        let length = self.go(HtmlState::Value, usize::from(quote.is_some()));
        (length, self.value.may_hold_url().then_some(HtmlEvent::UrlStarts))
    }

    fn value(&mut self, source: &[u8]) -> (usize, Option<HtmlEvent>) {
        let end = match self.value.read(source) {
            Some(Stop::End(end)) => end,
            Some(Stop::Url(start)) => return (start, Some(HtmlEvent::UrlStarts)),
            None => return (source.len(), None),
        };
        self.note_property();
        if self.value.take_bad_url() {
            return (end, Some(HtmlEvent::BadUrlEnds));
        }
        (self.go(HtmlState::BeforeAttribute, end + usize::from(self.value.is_quoted())), None)
    }

    fn note_property(&mut self) {
        match self.value.property() {
            Some((Property::ScriptType, name)) => {
                self.tag.is_template.get_or_insert(name.is_some_and(holds_markup));
            }
            Some((Property::HttpEquiv, name)) => {
                self.tag.is_refresh |= name.is_none_or(|name| name == b"refresh");
            }
            Some((Property::Namespace, name)) if self.nesting.is_xml => {
                self.nesting.namespaces.declare(&self.tag, name);
            }
            _ => {}
        }
    }

    fn declaration(&mut self, byte: u8) -> usize {
        const OPENERS: [&[u8]; 3] = [b"!--", b"![CDATA[", b"?xml"];
        let opener = &mut self.tag.name;
        opener.push(byte);
        match &opener[..] {
            b"!--" => self.open(Comment::ordinary(), 1),
            b"![CDATA[" if self.nesting.is_foreign() => {
                let is_wary = self.nesting.is_sent_as_html || !self.nesting.is_xml;
                self.open(Comment::cdata(is_wary), 1)
            }
            b"?xml" => {
                self.nesting.is_xml |= !self.nesting.has_begun;
                self.open(Comment::bogus(), 1)
            }
            start if OPENERS.iter().any(|it| it.len() > start.len() && it.starts_with(start)) => 1,
            _ => self.open(Comment::bogus(), 0),
        }
    }

    fn open(&mut self, comment: Comment, length: usize) -> usize {
        self.comment = comment;
        self.go(HtmlState::Comment, length)
    }

    fn comment(&mut self, byte: u8) -> (usize, Option<HtmlEvent>) {
        if byte == b'>' && self.comment.may_end() {
            if self.comment.source_may_end() {
                return (self.go(HtmlState::Text, 1), None);
            }
            return (0, Some(HtmlEvent::Insert(self.comment.part_from_data())));
        }
        self.comment.read(byte);
        (1, None)
    }

    fn raw_text(&mut self, source: &[u8]) -> usize {
        let Some(end) = source.iter().position(|&byte| self.raw_text.read(byte)) else {
            return source.len();
        };
        self.tag.is_closer = true;
        self.go(HtmlState::BeforeAttribute, end)
    }
}

pub(super) fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>')
}
