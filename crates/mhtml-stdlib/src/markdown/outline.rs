//! What a text says, apart from its markup.

// Only `load-data` asks for more than the text of a heading.
#![cfg_attr(not(feature = "data"), allow(dead_code))]

use pulldown_cmark::{Event, Tag, TagEnd};

/// What a list of posts, or a table of contents, shows of a text.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The first paragraph that is in no other block and has any words.
    pub(crate) summary: String,
    pub(crate) words: usize,
    pub(crate) headings: Vec<Heading>,
    is_in_word: bool,
    /// How many pictures are open. Their text is not shown.
    pictures: usize,
}

#[derive(Debug)]
pub(crate) struct Heading {
    pub(crate) level: usize,
    pub(crate) id: String,
    pub(crate) text: String,
}

impl Outline {
    /// Counts the words of the next event.
    pub(super) fn count(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(Tag::Image { .. }) => self.pictures += 1,
            Event::End(TagEnd::Image) => self.pictures -= 1,
            _ if self.pictures > 0 => {}
            Event::Text(text) | Event::Code(text) => {
                for byte in text.bytes() {
                    let is_in_word = !byte.is_ascii_whitespace();
                    self.words += usize::from(is_in_word && !self.is_in_word);
                    self.is_in_word = is_in_word;
                }
            }
            Event::Start(tag) if is_inline(tag.to_end()) => {}
            Event::End(tag) if is_inline(*tag) => {}
            Event::InlineHtml(_) | Event::FootnoteReference(_) => {}
            _ => self.is_in_word = false,
        }
    }
}

fn is_inline(tag: TagEnd) -> bool {
    matches!(tag, TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link)
}

/// What a reader sees of the events inside one paragraph or heading, on one line.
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
