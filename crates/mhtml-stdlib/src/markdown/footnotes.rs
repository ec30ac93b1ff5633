//! Footnotes as GitHub shows them: at the end, in the order of their first use, with links back.

use std::collections::{HashMap, VecDeque};

use mhtml_eval::{Charge, Result};
use pulldown_cmark::{Event, Tag, TagEnd};

use super::anchors::Anchors;

/// Roughly what a note and each reference to it take, with their markup.
const NOTE_BYTES: usize = 512;

#[derive(Default)]
pub(super) struct Footnotes<'t> {
    /// The events of each note, by its label.
    definitions: HashMap<String, Vec<Event<'t>>>,
    /// The notes that are being read, from the outermost.
    open: Vec<(String, Vec<Event<'t>>)>,
    /// The notes that are referred to, in order.
    used: Vec<Used>,
    /// The position of each label in `used`.
    positions: HashMap<String, usize>,
    anchors: Anchors<'t>,
    /// How many of the `used` have been written, and what is left of the last of those.
    written: usize,
    rest: VecDeque<Event<'t>>,
    /// The bytes that all this takes, and a charge that is at least as large.
    bytes: usize,
    charged: (usize, Charge),
}

struct Used {
    label: String,
    id: String,
    references: usize,
}

impl<'t> Footnotes<'t> {
    /// Whether an event of the text is a reference or a part of a note.
    #[inline]
    pub(super) fn concern(&self, event: &Event<'_>) -> bool {
        !self.open.is_empty()
            || matches!(
                event,
                Event::FootnoteReference(_) | Event::Start(Tag::FootnoteDefinition(_))
            )
    }

    /// What to write for such an event. There is nothing for one that is part of a note.
    pub(super) fn take(&mut self, event: Event<'t>) -> Result<Option<Event<'t>>> {
        match (event, self.open.last_mut()) {
            (Event::Start(Tag::FootnoteDefinition(label)), _) => {
                self.open.push((folded(&label), Vec::new()));
                self.grow(NOTE_BYTES)?;
            }
            (Event::End(TagEnd::FootnoteDefinition), _) => {
                if let Some((label, events)) = self.open.pop() {
                    self.definitions.entry(label).or_insert(events);
                }
            }
            (event, Some((_, events))) => {
                events.push(event);
                self.grow(2 * size_of::<Event<'_>>())?;
            }
            (event, None) => return self.numbered(event).map(Some),
        }
        Ok(None)
    }

    /// The next event of the list that follows the text. A note may add others to it.
    pub(super) fn next(&mut self) -> Result<Option<Event<'t>>> {
        if self.rest.is_empty() && self.written < self.used.len() {
            self.rest = self.item(self.written).into();
            self.written += 1;
        } else if self.rest.is_empty() && self.written > 0 {
            self.rest = [Event::End(TagEnd::List(true)), Event::Html("</section>\n".into())].into();
            (self.written, self.used) = Default::default();
        }
        self.rest.pop_front().map(|event| self.numbered(event)).transpose()
    }

    /// The events of the note at `position` in the list.
    fn item(&mut self, position: usize) -> Vec<Event<'t>> {
        let Used { label, id, references } = &self.used[position];
        let mut events = Vec::new();
        if position == 0 {
            events.push(Event::Html("<section class=\"footnotes\">\n".into()));
            events.push(Event::Start(Tag::List(Some(1))));
        }
        events.push(Event::Html(format!("<li id=\"fn:{id}\">\n").into()));
        events.extend(self.definitions.remove(label).unwrap_or_default());
        let end = events.pop_if(|last| *last == Event::End(TagEnd::Paragraph));
        events.extend((1..=*references).map(|nth| {
            let (target, number) = (reference_id(id, nth), position + 1);
            let count = if nth > 1 { format!("<sup>{nth}</sup>") } else { String::new() };
            let link = format!(
                " <a href=\"#{target}\" class=\"footnote-backref\" \
                 aria-label=\"Back to reference {number}\">↩\u{fe0e}{count}</a>"
            );
            Event::InlineHtml(link.into())
        }));
        events.extend(end.into_iter().chain([Event::Html("</li>\n".into())]));
        events
    }

    /// The event itself, or the markup of a reference.
    fn numbered(&mut self, event: Event<'t>) -> Result<Event<'t>> {
        match event {
            Event::FootnoteReference(label) => self.reference(&label),
            event => Ok(event),
        }
    }

    fn reference(&mut self, label: &str) -> Result<Event<'t>> {
        self.grow(NOTE_BYTES + 8 * label.len())?;
        let position = *self.positions.entry(folded(label)).or_insert(self.used.len());
        if position == self.used.len() {
            let id = self.anchors.for_footnote(label);
            self.used.push(Used { label: folded(label), id, references: 0 });
        }
        let Used { id, references, .. } = &mut self.used[position];
        *references += 1;
        let (own, number) = (reference_id(id, *references), position + 1);
        let link = format!("<a href=\"#fn:{id}\" id=\"{own}\">{number}</a>");
        Ok(Event::InlineHtml(format!("<sup class=\"footnote-reference\">{link}</sup>").into()))
    }

    fn grow(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        if self.bytes > self.charged.0 {
            let room = self.bytes + self.bytes / 4;
            self.charged.1 = Charge::default();
            self.charged = (room, Charge::of::<u8>(room)?);
        }
        Ok(())
    }
}

/// One spelling for all the labels that the parser takes for the same.
fn folded(label: &str) -> String {
    Vec::from_iter(label.to_lowercase().to_uppercase().split_whitespace()).join(" ")
}

/// The id of the `nth` reference to a note, from 1.
fn reference_id(note: &str, nth: usize) -> String {
    if nth == 1 { format!("fnref:{note}") } else { format!("fnref{nth}:{note}") }
}
