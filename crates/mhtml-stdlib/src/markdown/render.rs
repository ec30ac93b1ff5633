//! From Markdown to HTML. The parser's events are changed where need be, on their way to its own
//! writer.

use std::collections::VecDeque;
use std::ops::Range;
use std::{fmt, mem};

use mhtml_eval::{Call, Charge, Result, excerpt, is_safe_url};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

use super::anchors::Anchors;
use super::autolinks::Autolinks;
use super::footnotes::Footnotes;
use super::footprint::{largest_tree, tree_size};
use super::html;
use super::outline::{Heading, Outline, plain_text};

pub(crate) const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS);

/// How deeply elements may nest. A browser gives up not much deeper.
const DEEPEST: usize = 128;

/// Roughly what a heading takes in the outline, and then as a record, besides its text.
const HEADING_BYTES: usize = 512;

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

/// Renders a text that has no CRLF, for a site whose path is `base`. The outer error is that of a
/// limit.
pub(crate) fn render(
    call: &Call<'_>,
    text: &str,
    trusts_html: bool,
    base: &str,
) -> Result<Result<Document, Fault>> {
    call.watch().pace(text.len())?;
    let _tree = charge_for_parser(call, text)?;
    let mut editor = Editor {
        call,
        trusts_html,
        base,
        parser: Autolinks::new(text, Parser::new_ext(text, OPTIONS).into_offset_iter()),
        document: Document { outline: Outline::of(text), ..Document::default() },
        anchors: Anchors::of(text),
        footnotes: Footnotes::default(),
        html_block: Vec::new(),
        events: VecDeque::new(),
        depth: 0,
        too_deep: None,
    };
    let room = call.room() / 2;
    let mut output = Bounded { html: String::with_capacity(room.min(text.len() * 3 / 2)), room };
    let mut outcome = Ok(());
    let events = std::iter::from_fn(|| editor.next().map_err(|it| outcome = Err(it)).ok()?);
    let written = pulldown_cmark::html::write_html_fmt(&mut output, events.fuse());
    outcome?;
    if let Some(at) = editor.too_deep {
        return Ok(Err(Fault { at, cause: format!("this nests more than {DEEPEST} levels deep") }));
    } else if written.is_err() {
        call.reserve(usize::MAX)?;
    }
    output.html.shrink_to_fit();
    Ok(Ok(Document { html: output.html, ..editor.document }))
}

/// Takes the memory that the parser needs for `text`.
pub(crate) fn charge_for_parser(call: &Call<'_>, text: &str) -> Result<Charge> {
    // Counting is worth its time only where the worst case would take much of the room.
    let tree = largest_tree(text).filter(|size| *size < call.room() / 16);
    let tree = tree.unwrap_or_else(|| tree_size(text));
    // The parser copies some of the text, such as code that spans lines.
    Charge::of::<u8>(tree.saturating_add(text.len()))
}

struct Editor<'a, 't> {
    call: &'a Call<'a>,
    trusts_html: bool,
    base: &'a str,
    parser: Autolinks<'t>,
    document: Document,
    anchors: Anchors<'t>,
    footnotes: Footnotes<'t>,
    /// What is left to read of a block of HTML, with the first last.
    html_block: Vec<Event<'t>>,
    /// What is not written yet of an element that is needed whole.
    events: VecDeque<Event<'t>>,
    /// How many elements have not ended yet.
    depth: usize,
    /// Where the first element starts that is too deep. No event follows it.
    too_deep: Option<usize>,
}

impl<'t> Editor<'_, 't> {
    /// The next event to write.
    fn next(&mut self) -> Result<Option<Event<'t>>> {
        if self.events.is_empty() {
            match self.in_order()? {
                Some(Event::Start(tag @ (Tag::Heading { .. } | Tag::CodeBlock(_)))) => {
                    self.gather(tag)?;
                }
                event => return Ok(event.inspect(|it| self.document.outline.take(it))),
            }
        }
        Ok(self.events.pop_front())
    }

    /// The next event, with the footnotes moved to the end.
    #[inline]
    fn in_order(&mut self) -> Result<Option<Event<'t>>> {
        loop {
            match self.read() {
                Ok(Some(event)) if self.footnotes.concern(&event) => {
                    if let Some(event) = self.footnotes.take(event)? {
                        return Ok(Some(event));
                    }
                }
                Ok(None) => return self.footnotes.next(),
                other => return other,
            }
        }
    }

    /// The parser's next event, with its HTML and its URL as they are to be written.
    #[inline]
    fn read(&mut self) -> Result<Option<Event<'t>>> {
        if let Some(event) = self.html_block.pop() {
            return Ok(Some(event));
        }
        self.call.watch().pace(size_of::<Event<'_>>())?;
        let next = if self.too_deep.is_none() { self.parser.next() } else { None };
        let Some((mut event, Range { start: at, .. })) = next else { return Ok(None) };
        match &mut event {
            Event::Start(Tag::HtmlBlock) => self.read_html_block()?,
            Event::InlineHtml(text) => return self.html(text).map(Some),
            Event::Start(_) if self.depth == DEEPEST => self.too_deep = Some(at),
            Event::Start(tag) => {
                self.depth += 1;
                match tag {
                    Tag::Link { dest_url, .. } => self.edit_url(dest_url, false, at),
                    Tag::Image { dest_url, .. } => self.edit_url(dest_url, true, at),
                    _ => {}
                }
            }
            Event::End(_) => self.depth -= 1,
            _ => {}
        }
        Ok(Some(event))
    }

    /// Reads a block of HTML as one text, since a comment or a tag may take several lines.
    fn read_html_block(&mut self) -> Result<()> {
        let block = String::from_iter(self.parser.by_ref().map_while(|(event, _)| match event {
            Event::Html(line) | Event::Text(line) => Some(line.into_string()),
            _ => None,
        }));
        self.html_block.push(Event::End(TagEnd::HtmlBlock));
        match self.html(&block)? {
            Event::Text(text) if text.trim().is_empty() => {}
            text @ Event::Text(_) => {
                self.html_block.extend([
                    Event::Html("</p>\n".into()),
                    text,
                    Event::Html("<p>".into()),
                ]);
            }
            markup => self.html_block.push(markup),
        }
        Ok(())
    }

    /// HTML that is trusted as markup, and any other as a text without its comments.
    fn html(&mut self, written: &str) -> Result<Event<'t>> {
        if html::ends_summary(written) {
            self.document.outline.end_summary();
        }
        if !self.trusts_html {
            return Ok(Event::Text(html::without_comments(written).into()));
        }
        self.call.reserve(written.matches('=').count().saturating_mul(self.base.len()))?;
        Ok(Event::InlineHtml(html::with_base(written, self.base).into()))
    }

    fn edit_url(&mut self, url: &mut CowStr<'t>, is_media: bool, at: usize) {
        if !self.base.is_empty() && html::is_from_root(url) {
            *url = [self.base, url].concat().into();
        } else if !self.trusts_html && !is_safe_url(url, is_media) {
            let cause = format!("the URL `{}` is unsafe, so `#` is written instead", excerpt(url));
            let warnings = &mut self.document.warnings;
            warnings.extend((warnings.len() < MOST_WARNINGS).then_some(Fault { at, cause }));
            *url = "#".into();
        }
    }

    /// Reads to the end of the heading or the code that `tag` has started, and does what needs all
    /// of it.
    fn gather(&mut self, tag: Tag<'t>) -> Result<()> {
        let (end, mut events) = (Event::End(tag.to_end()), Vec::from(mem::take(&mut self.events)));
        events.push(Event::Start(tag));
        while events.last() != Some(&end)
            && let Some(event) = self.in_order()?
        {
            self.call.reserve(2 * size_of_val(&events[..]))?;
            events.push(event);
        }
        let outline = &mut self.document.outline;
        if let [Event::Start(Tag::Heading { level, id, .. }), inner @ .., _] = &mut events[..] {
            let (given, text) = (self.anchors.take_id(inner), plain_text(inner));
            // Its id is made and kept in four copies.
            self.call.reserve(outline.headings.len() * HEADING_BYTES + 4 * text.len())?;
            let anchor = given.unwrap_or_else(|| self.anchors.for_heading(&text));
            *id = Some(anchor.clone().into());
            outline.headings.push(Heading { level: *level as usize, id: anchor, text });
        }
        events.iter().for_each(|event| outline.take(event));
        #[cfg(feature = "highlight")]
        self.highlight(&mut events)?;
        self.events = events.into();
        Ok(())
    }

    #[cfg(feature = "highlight")]
    fn highlight(&self, events: &mut Vec<Event<'t>>) -> Result<()> {
        use pulldown_cmark::CodeBlockKind::Fenced;

        let [Event::Start(Tag::CodeBlock(Fenced(info))), inner @ .., _] = &events[..] else {
            return Ok(());
        };
        let code = String::from_iter(inner.iter().filter_map(|event| match event {
            Event::Text(text) => Some(&**text),
            _ => None,
        }));
        if let Some(marked) = crate::highlight::mark_up(self.call, info, &code)? {
            events.splice(1..events.len() - 1, [Event::Html(marked.into())]);
        }
        Ok(())
    }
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
