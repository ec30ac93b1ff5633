//! From Markdown to HTML. The parser's events are changed where need be, and then written by its
//! own writer.

use std::fmt;

use mhtml_eval::{Call, Result, excerpt, is_safe_url};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use super::anchors::{self, Anchors};
use super::outline::{Heading, Outline, plain_text};

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS);

/// How deeply elements may nest. A browser gives up not much deeper.
const DEEPEST: usize = 128;

/// Roughly the most that the parser holds for each byte of a text.
const PARSER_BYTES: usize = 64;

/// No more unsafe links than this are reported for one text.
const MOST_WARNINGS: usize = 10;

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub(crate) html: String,
    pub(crate) outline: Outline,
    /// What was replaced, and should be warned of.
    pub(crate) warnings: Vec<Fault>,
}

/// What is wrong at one byte of a text.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(crate) cause: String,
}

/// Renders a text that has no CRLF. The outer error is that of a limit.
pub(crate) fn render(
    call: &Call<'_>,
    text: &str,
    trusts_html: bool,
) -> Result<Result<Document, Fault>> {
    call.reserve(text.len().saturating_mul(PARSER_BYTES))?;
    call.watch().pace(text.len())?;
    let (document, anchors, events, open) = Default::default();
    let mut editor = Editor { call, trusts_html, document, anchors, events, open };
    for (event, span) in Parser::new_ext(text, OPTIONS).into_offset_iter() {
        editor.add(event, span.start)?;
        if editor.open.len() > DEEPEST {
            let cause = format!("this nests more than {DEEPEST} levels deep");
            return Ok(Err(Fault { at: span.start, cause }));
        }
    }
    let mut output =
        Bounded { html: String::with_capacity(text.len() * 3 / 2), room: call.room() / 2 };
    if html::write_html_fmt(&mut output, editor.events.into_iter()).is_err() {
        call.reserve(usize::MAX)?;
    }
    output.html.shrink_to_fit();
    Ok(Ok(Document { html: output.html, ..editor.document }))
}

struct Editor<'a, 't> {
    call: &'a Call<'a>,
    trusts_html: bool,
    document: Document,
    anchors: Anchors,
    events: Vec<Event<'t>>,
    /// Where each element starts that has not ended yet.
    open: Vec<usize>,
}

impl<'t> Editor<'_, 't> {
    fn add(&mut self, event: Event<'t>, at: usize) -> Result<()> {
        self.call.watch().pace(size_of::<Event<'_>>())?;
        self.call.reserve(2 * size_of_val(&self.events[..]))?;
        match event {
            Event::Start(_) => self.open.push(self.events.len()),
            Event::End(tag) => self.close(tag)?,
            _ => {}
        }
        let event = match event {
            Event::FootnoteReference(label) => Event::FootnoteReference(footnote(&label)),
            Event::Start(Tag::FootnoteDefinition(label)) => {
                Event::Start(Tag::FootnoteDefinition(footnote(&label)))
            }
            event if self.trusts_html => event,
            event => self.harmless(event, at),
        };
        self.document.outline.count(&event);
        self.events.push(event);
        Ok(())
    }

    fn harmless(&mut self, mut event: Event<'t>, at: usize) -> Event<'t> {
        match &mut event {
            Event::Start(Tag::Link { dest_url, .. }) => self.check_url(dest_url, false, at),
            Event::Start(Tag::Image { dest_url, .. }) => self.check_url(dest_url, true, at),
            _ => {}
        }
        match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            event => event,
        }
    }

    fn check_url(&mut self, url: &mut CowStr<'t>, is_media: bool, at: usize) {
        if !is_safe_url(url, is_media) {
            let cause = format!("the URL `{}` is unsafe, so `#` is written instead", excerpt(url));
            let warnings = &mut self.document.warnings;
            warnings.extend((warnings.len() < MOST_WARNINGS).then_some(Fault { at, cause }));
            *url = "#".into();
        }
    }

    /// Does what needs the whole of the element that is about to end.
    fn close(&mut self, tag: TagEnd) -> Result<()> {
        let Some(start) = self.open.pop() else { return Ok(()) };
        let outline = &mut self.document.outline;
        match (tag, &mut self.events[start..]) {
            (TagEnd::Paragraph, [_, inner @ ..])
                if self.open.is_empty() && outline.summary.is_empty() =>
            {
                outline.summary = plain_text(inner);
            }
            (_, [Event::Start(Tag::Heading { level, id, .. }), inner @ ..]) => {
                let text = plain_text(inner);
                let anchor = self.anchors.for_heading(&text);
                *id = Some(anchor.clone().into());
                outline.headings.push(Heading { level: *level as usize, id: anchor, text });
            }
            #[cfg(feature = "highlight")]
            (TagEnd::CodeBlock, _) => self.highlight(start)?,
            _ => {}
        }
        Ok(())
    }

    #[cfg(feature = "highlight")]
    fn highlight(&mut self, start: usize) -> Result<()> {
        use pulldown_cmark::CodeBlockKind::Fenced;

        let [Event::Start(Tag::CodeBlock(Fenced(info))), inner @ ..] = &self.events[start..] else {
            return Ok(());
        };
        let code = String::from_iter(inner.iter().filter_map(|event| match event {
            Event::Text(text) => Some(&**text),
            _ => None,
        }));
        if let Some(marked) = crate::highlight::mark_up(self.call, info, &code)? {
            self.events.truncate(start + 1);
            self.events.push(Event::Html(marked.into()));
        }
        Ok(())
    }
}

fn footnote(label: &str) -> CowStr<'static> {
    anchors::for_footnote(label).into()
}

/// Output that stays within the memory limit. A short text can repeat a long link many times.
struct Bounded {
    html: String,
    room: usize,
}

impl fmt::Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.room = self.room.checked_sub(text.len()).ok_or(fmt::Error)?;
        self.html.push_str(text);
        Ok(())
    }
}
