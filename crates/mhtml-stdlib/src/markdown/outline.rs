//! What a text says, apart from its markup.

// Only `load-data` asks for more than the text of a heading.
#![cfg_attr(not(feature = "data"), allow(dead_code))]

use pulldown_cmark::{Event, Tag, TagEnd};

use super::words::WordCounter;

/// What a list of posts, or a table of contents, shows of a text.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The prose before a `<!--more-->`, or else the first paragraph that is in no other block and
    /// has any words.
    pub(crate) summary: String,
    /// Whether a `<!--more-->` has ended the summary.
    pub(crate) has_more: bool,
    pub(crate) headings: Vec<Heading>,
    words: WordCounter,
    /// The text of the open paragraph, if that may be the summary.
    paragraph: Option<String>,
    /// All the prose so far, if a `<!--more-->` may follow.
    prose: Option<String>,
    /// How many elements are open.
    depth: usize,
    /// How many of them are pictures, whose text is not shown.
    pictures: usize,
    /// How many are headings, tables, code or HTML, which are no prose.
    others: usize,
}

#[derive(Debug)]
pub(crate) struct Heading {
    pub(crate) level: usize,
    pub(crate) id: String,
    pub(crate) text: String,
}

impl Outline {
    /// An outline that is ready for the events of `text`.
    pub(super) fn of(text: &str) -> Self {
        let has_comment = memchr::memmem::find(text.as_bytes(), b"<!--").is_some();
        Self { prose: has_comment.then(String::new), ..Self::default() }
    }

    pub(crate) fn words(&self) -> usize {
        self.words.count
    }

    /// Takes in the next event.
    pub(super) fn take(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(tag) => {
                if matches!(tag, Tag::Paragraph) && self.depth == 0 && self.summary.is_empty() {
                    self.paragraph = Some(String::new());
                }
                self.depth += 1;
                self.pass(tag.to_end(), 1);
            }
            Event::End(tag) => {
                self.depth -= 1;
                self.pass(*tag, -1);
                if let Some(text) = self.paragraph.take_if(|_| self.depth == 0) {
                    self.summary = text.trim().into();
                }
            }
            _ if self.pictures > 0 => {}
            Event::Text(text) | Event::Code(text) => {
                self.words.add(text);
                self.keep(text);
            }
            Event::InlineHtml(_) => {}
            _ => self.end_word(),
        }
    }

    /// Makes the summary of the prose so far, if there is any.
    pub(super) fn end_summary(&mut self) {
        if let Some(prose) = self.prose.take().filter(|it| !it.trim().is_empty()) {
            self.summary = Vec::from_iter(prose.split_ascii_whitespace()).join(" ");
            (self.has_more, self.paragraph) = (true, None);
        }
    }

    /// Steps into an element, or out of it.
    fn pass(&mut self, tag: TagEnd, step: isize) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link => {}
            TagEnd::Image => self.pictures = self.pictures.saturating_add_signed(step),
            TagEnd::Heading(_) | TagEnd::Table | TagEnd::CodeBlock | TagEnd::HtmlBlock => {
                self.end_word();
                self.others = self.others.saturating_add_signed(step);
            }
            _ => self.end_word(),
        }
    }

    fn end_word(&mut self) {
        self.words.end_word();
        self.keep(" ");
    }

    fn keep(&mut self, text: &str) {
        let prose = self.prose.as_mut().filter(|_| self.others == 0);
        prose.into_iter().chain(&mut self.paragraph).for_each(|it| it.push_str(text));
    }
}

/// What a reader sees of the events inside one heading, on one line.
pub(super) fn plain_text(events: &[Event<'_>]) -> String {
    let (mut text, mut pictures) = (String::new(), 0);
    for event in events {
        match event {
            Event::Start(Tag::Image { .. }) => pictures += 1,
            Event::End(TagEnd::Image) => pictures -= 1,
            _ if pictures > 0 => {}
            Event::Text(part) | Event::Code(part) => text.push_str(part),
            Event::SoftBreak | Event::HardBreak => text.push(' '),
            _ => {}
        }
    }
    text.trim().into()
}
