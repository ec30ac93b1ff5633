//! Makes links of bare URLs, as GitHub does.
//!
//! The parser cuts a text at each `_`, `*` and `&`, and finds emphasis in `/__init__.py`. So the end
//! of a URL is found in the source, and the events up to there are dropped.

use std::ops::Range;

use pulldown_cmark::{CowStr, Event, LinkType, OffsetIter, Tag, TagEnd};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

/// The end of a URL is looked for within so many bytes.
const LONGEST: usize = 4096;

/// An event, and the bytes of the source that it stands for.
type Spanned<'t> = (Event<'t>, Range<usize>);

/// The parser's events, with a link around each bare URL.
pub(super) struct Autolinks<'t> {
    source: &'t str,
    parser: OffsetIter<'t>,
    /// What comes before the parser's next event, with the first last.
    pending: Vec<Spanned<'t>>,
    /// How many links, pictures and blocks of code are open.
    closed_to_links: usize,
    is_in_html_link: bool,
    /// Whether the source has anything like a bare URL. Most have none.
    has_any: bool,
}

impl<'t> Iterator for Autolinks<'t> {
    type Item = Spanned<'t>;

    #[inline]
    fn next(&mut self) -> Option<Spanned<'t>> {
        if self.has_any { self.next_linked() } else { self.parser.next() }
    }
}

impl<'t> Autolinks<'t> {
    pub(super) fn new(source: &'t str, parser: OffsetIter<'t>) -> Self {
        let is_bare = |start: usize| !source[..start].ends_with("](");
        let has_any = starts_of_urls(source).any(is_bare);
        let (pending, closed_to_links, is_in_html_link) = Default::default();
        Self { source, parser, pending, closed_to_links, is_in_html_link, has_any }
    }

    fn next_linked(&mut self) -> Option<Spanned<'t>> {
        let (event, span) = self.pending.pop().or_else(|| self.parser.next())?;
        match &event {
            Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::CodeBlock(_)) => {
                self.closed_to_links += 1;
            }
            Event::End(TagEnd::Link | TagEnd::Image | TagEnd::CodeBlock) => {
                self.closed_to_links -= 1;
            }
            Event::End(TagEnd::Paragraph) => self.is_in_html_link = false,
            Event::InlineHtml(tag) => match tag.as_bytes() {
                [b'<', b'a' | b'A', b' ' | b'\n', ..] => self.is_in_html_link = true,
                [b'<', b'/', b'a' | b'A', b'>'] => self.is_in_html_link = false,
                _ => {}
            },
            Event::Text(text) if self.closed_to_links == 0 && !self.is_in_html_link => {
                if let Some(start) =
                    starts_of_urls(text).next().filter(|_| self.is_as_written(text, &span))
                {
                    return Some(self.link(span.start + start, span));
                }
            }
            _ => {}
        }
        Some((event, span))
    }

    /// Whether `text` is borrowed from the source, as all is but a character reference.
    fn is_as_written(&self, text: &str, span: &Range<usize>) -> bool {
        self.source.get(span.clone()).is_some_and(|written| std::ptr::eq(written, text))
    }

    /// Gives the part of a text that is before the URL at `start`, and has the link follow.
    fn link(&mut self, start: usize, text: Range<usize>) -> Spanned<'t> {
        let source = self.source;
        let (mut end, mut read) = (start + url(&source[start..]).len(), text.end);
        while read < end
            && let Some((event, span)) = self.pending.pop().or_else(|| self.parser.next())
        {
            let is_inside = start <= span.start && span.end <= end;
            match &event {
                Event::Text(text) if is_inside || self.is_as_written(text, &span) => {
                    read = span.end
                }
                Event::Start(Tag::Emphasis | Tag::Strong | Tag::Strikethrough) if is_inside => {}
                Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough)
                    if is_inside =>
                {
                    read = span.end;
                }
                _ => {
                    end = start + url(&source[start..read]).len();
                    self.pending.push((event, span));
                    break;
                }
            }
        }
        let shown = source[start..end].replace("&amp;", "&").replace('\\', "");
        let scheme = if shown.starts_with(['w', 'W']) { "http://" } else { "" };
        let (dest_url, [title, id]) = ([scheme, &shown].concat().into(), [""; 2].map(CowStr::from));
        let link = Tag::Link { link_type: LinkType::Autolink, dest_url, title, id };
        let part = |span: Range<usize>| (Event::Text(source[span.clone()].into()), span);
        let events = [Event::End(TagEnd::Link), Event::Text(shown.into()), Event::Start(link)];
        self.pending.push(part(end..read));
        self.pending.extend(events.map(|event| (event, start..end)));
        part(text.start..start)
    }
}

/// Where each `http://`, `https://` or `www.` is that starts a word and has a host after it.
fn starts_of_urls(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr2_iter(b':', b'.', text.as_bytes()).filter_map(|at| {
        let (before, rest) = text.split_at(at);
        let (words, host) = match rest.strip_prefix("://") {
            Some(host) => (&["https", "http"][..], host),
            None if before.ends_with(['w', 'W']) => (&["www"][..], rest.strip_prefix('.')?),
            None => return None,
        };
        let start = words.iter().find_map(|word| {
            let start = at.checked_sub(word.len())?;
            before.get(start..)?.eq_ignore_ascii_case(word).then_some(start)
        })?;
        let is_part = |it: char| it.is_ascii_alphanumeric() || "./@-".contains(it);
        (host.starts_with(char::is_alphanumeric) && !text[..start].ends_with(is_part))
            .then_some(start)
    })
}

/// The URL that `text` starts with, without the punctuation of the sentence around it.
fn url(text: &str) -> &str {
    let ends = |character: char| match character.is_ascii() {
        true => character <= ' ' || "<>\"`[]|".contains(character),
        // Chinese and Japanese have no space before their punctuation, or after it.
        false => matches!(
            character.general_category_group(),
            GeneralCategoryGroup::Punctuation | GeneralCategoryGroup::Separator
        ),
    };
    let text = &text[..text.floor_char_boundary(LONGEST)];
    let mut url = text.split(ends).next().unwrap_or_default();
    let mut unopened = url.matches(')').count().saturating_sub(url.matches('(').count());
    loop {
        url = url.trim_end_matches(['?', '!', '.', ',', ':', '*', '_', '~', '\'', '\\']);
        url = match url.as_bytes() {
            [.., b')'] if unopened > 0 => {
                unopened -= 1;
                &url[..url.len() - 1]
            }
            [.., b';'] => {
                let rest = &url[..url.len() - 1];
                let name = rest.trim_end_matches(|it: char| it.is_ascii_alphanumeric());
                name.strip_suffix('&').unwrap_or(rest)
            }
            _ => return url,
        };
    }
}
