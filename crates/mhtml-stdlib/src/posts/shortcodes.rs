//! Turns the commonest of Jekyll's Liquid tags and of Hugo's shortcodes into Markdown.

use std::borrow::Cow;
use std::ops::Range;

use mhtml_eval::{Result, excerpt};
use pulldown_cmark::{Event, Parser, Tag};

use super::post::markdown_stem;
use crate::data::Reading;
use crate::markdown::{OPTIONS, charge_for_parser};

/// How each kind starts and ends: Hugo's two, Liquid's two and kramdown's attributes.
const MARKS: [(&str, &str); 5] =
    [("{{<", ">}}"), ("{{%", "%}}"), ("{{", "}}"), ("{%", "%}"), ("{:", "}")];

/// The end of a tag is looked for within so many bytes.
const LONGEST: usize = 1024;

/// Longer than any fence that the code may have in it.
const FENCE: &str = "~~~~~~~~~~";

/// `body`, which is the end of the text that is being read, as plain Markdown. This fails for a tag
/// that has no translation, since readers would see it in place of what it stands for.
pub(super) fn translate<'t>(reading: &Reading<'_>, body: &'t str) -> Result<Cow<'t, str>> {
    let braces = memchr::memchr_iter(b'{', body.as_bytes());
    let mut marks = braces.filter(|at| body[at + 1..].starts_with(['{', '%', ':'])).peekable();
    if marks.peek().is_none() {
        return Ok(body.into());
    }
    let (_parser, code) = (charge_for_parser(reading.call(), body)?, code_in(body));
    let (mut translator, mut copied) = (ShortcodeTranslator::new(body), 0);
    for at in marks {
        reading.call().watch().pace(LONGEST)?;
        let Some(tag) = Shortcode::at(body, at).filter(|_| at >= copied) else { continue };
        translator.push(&body[copied..at]);
        let is_code =
            code.get(code.partition_point(|it| it.end <= at)).is_some_and(|it| it.contains(&at));
        if !translator.take(&tag, is_code) {
            // The `{%` in a `{{%` is no second tag.
            if tag.is_for_generator()
                && !body[..at].ends_with('{')
                && !is_code
                && translator.is_in_text()
            {
                let cause = format!("`{}` is for another generator", excerpt(tag.whole));
                return Err(reading.fault_in(body, at, cause).with_hint(
                    "write it in Markdown; to show it as it is, put it between backquotes, or \
                     between {% raw %} and {% endraw %}",
                ));
            }
            // Another may start inside it, as in `{{{% endraw %}`.
            copied = at;
            continue;
        }
        copied = at + tag.whole.len();
    }
    if translator.is_highlighted {
        let start = body.rfind("highlight").unwrap_or(0);
        let error = reading.fault_in(body, start, "this `highlight` is never ended");
        return Err(error.with_hint("end the code with {% endhighlight %} or {{< /highlight >}}"));
    }
    translator.push(&body[copied..]);
    Ok(translator.markdown.into())
}

/// Where the spans and the blocks of code are, in order.
fn code_in(text: &str) -> Vec<Range<usize>> {
    let events = Parser::new_ext(text, OPTIONS).into_offset_iter();
    let is_code =
        |event: &Event<'_>| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_)));
    events.filter(|(event, _)| is_code(event)).map(|(_, span)| span).collect()
}

/// A tag or a shortcode.
struct Shortcode<'t> {
    at: usize,
    whole: &'t str,
    opener: &'static str,
    /// Its first word, and what follows that.
    name: &'t str,
    rest: &'t str,
}

impl<'t> Shortcode<'t> {
    fn at(text: &'t str, at: usize) -> Option<Self> {
        let text = &text[at..text.floor_char_boundary(at + LONGEST)];
        let (opener, closer) = MARKS.into_iter().find(|(opener, _)| text.starts_with(opener))?;
        let (inner, _) = text[opener.len()..].split_once(closer)?;
        let whole = &text[..opener.len() + inner.len() + closer.len()];
        // Liquid's hyphens only trim white space.
        let inner = inner.trim_matches('-').trim();
        let (name, rest) =
            inner.split_once(|it: char| it.is_whitespace() || it == '|').unwrap_or((inner, ""));
        Some(Self { at, whole, opener, name, rest: rest.trim() })
    }

    /// Whether it is unlikely to be meant as text, which `{{ name }}` and TeX's `\frac{{f(x)}}{2}` may well be.
    fn is_for_generator(&self) -> bool {
        match self.opener {
            "{{" => {
                let is_call = self.whole.starts_with("{{ ") || self.whole.contains("=\"");
                (is_call && self.name.contains('('))
                    || ["site.", "page."].iter().any(|it| self.name.starts_with(it))
            }
            opener => opener != "{:",
        }
    }

    /// The value of `key=`, with or without quotes.
    fn keyword(&self, key: &str) -> Option<&'t str> {
        let starts = self.rest.match_indices(key).map(|(at, _)| self.rest.split_at(at));
        let mut starts =
            starts.filter(|(before, _)| before.is_empty() || before.ends_with(char::is_whitespace));
        starts.find_map(|(_, rest)| rest[key.len()..].strip_prefix('=')).map(first_value)
    }

    /// The value of `key=`, or else the first.
    fn argument(&self, key: &str) -> &'t str {
        self.keyword(key).unwrap_or_else(|| first_value(self.rest))
    }
}

fn first_value(text: &str) -> &str {
    match text.split_at_checked(1) {
        Some((quote @ ("\"" | "'" | "`"), rest)) => rest.split(quote).next(),
        _ => text.split_whitespace().next(),
    }
    .unwrap_or_default()
}

struct ShortcodeTranslator<'t> {
    source: &'t str,
    markdown: String,
    /// Where the last `endraw` and the last `endcomment` are. A tag that neither ends is text.
    last_ends: [Option<usize>; 2],
    is_raw: bool,
    is_comment: bool,
    is_highlighted: bool,
}

impl<'t> ShortcodeTranslator<'t> {
    fn new(source: &'t str) -> Self {
        let last_ends = ["endraw", "endcomment"].map(|it| source.rfind(it));
        let (markdown, is_raw, is_comment, is_highlighted) = Default::default();
        Self { source, markdown, last_ends, is_raw, is_comment, is_highlighted }
    }

    fn is_in_text(&self) -> bool {
        !(self.is_raw || self.is_comment || self.is_highlighted)
    }

    /// Adds text. A comment leaves its line breaks, so that the lines keep their numbers.
    fn push(&mut self, text: &str) {
        match self.is_comment {
            true => self.markdown.extend(text.matches('\n')),
            false => self.markdown.push_str(text),
        }
    }

    /// Adds what a tag stands for, and says whether it stands for anything.
    fn take(&mut self, tag: &Shortcode<'_>, is_code: bool) -> bool {
        let after = &self.source[tag.at + tag.whole.len()..];
        let is_quoted = self.markdown.ends_with('`') && after.starts_with('`');
        let [has_raw_end, has_comment_end] = self.last_ends.map(|end| end > Some(tag.at));
        match (tag.opener, tag.name) {
            ("{%", "endraw") if self.is_raw => self.is_raw = false,
            ("{%", "endcomment") if self.is_comment => self.is_comment = false,
            _ if self.is_raw || self.is_comment => return false,
            ("{%", "raw") if has_raw_end && !is_quoted => self.is_raw = true,
            ("{%", "endhighlight") | ("{{<" | "{{%", "/highlight" | "/") if self.is_highlighted => {
                self.fence("", after);
            }
            // This is how Hugo's users show a shortcode.
            ("{{<" | "{{%", name) if name.starts_with("/*") => {
                let (start, end) = tag.whole.rsplit_once("*/").unwrap_or((tag.whole, ""));
                self.markdown.extend([&start.replacen("/*", "", 1), end]);
            }
            _ if is_code || self.is_highlighted => return false,
            ("{%", "comment") if has_comment_end => self.is_comment = true,
            ("{%" | "{{<" | "{{%", "highlight") => self.fence(tag.argument("lang"), after),
            // The item above it only stands for a table of contents.
            ("{:", "toc") if self.markdown.ends_with('\n') => {
                let item =
                    self.markdown[..self.markdown.len() - 1].rfind('\n').map_or(0, |at| at + 1);
                let is_item = self.markdown[item..].trim_start().starts_with(['*', '-', '+', '1']);
                self.markdown.truncate(if is_item { item } else { self.markdown.len() });
                self.markdown.extend(is_item.then_some('\n'));
            }
            ("{:", name) => return name.starts_with(['.', '#']) || name.contains("=\""),
            ("{{", "site.url" | "site.baseurl") if tag.rest.is_empty() => {
                self.push(if after.starts_with(['/', '{']) { "" } else { "/" });
            }
            _ => return inline(tag).map(|markdown| self.push(&markdown)).is_some(),
        }
        true
    }

    /// Starts or ends a block of code, on a line of its own.
    fn fence(&mut self, language: &str, after: &str) {
        let line_break = |is_there| if is_there { "" } else { "\n" };
        let before = self.markdown.trim_end_matches([' ', '\t', '>']);
        let before = line_break(before.is_empty() || before.ends_with('\n'));
        let after = line_break(after.trim_start_matches([' ', '\t']).starts_with('\n'));
        self.markdown.extend([before, FENCE, language, after]);
        self.is_highlighted = !self.is_highlighted;
    }
}

/// The Markdown for a tag that stands for a URL, a link or a picture.
fn inline(tag: &Shortcode<'_>) -> Option<String> {
    let from_root = |path: &str| format!("/{}", path.trim_start_matches('/'));
    let is_url_filter = |it: &str| {
        ["relative_url", "absolute_url", "prepend: site.baseurl", "prepend: site.url", ""]
            .contains(&it.trim())
    };
    Some(match (tag.opener, tag.name) {
        ("{{", path)
            if path.starts_with(['"', '\''])
                && !tag.rest.is_empty()
                && tag.rest.split('|').all(is_url_filter) =>
        {
            from_root(first_value(path))
        }
        ("{%", "link") => from_root(tag.rest),
        ("{%", "post_url") => format!("{}.md", tag.rest),
        ("{{<" | "{{%", "ref" | "relref") => {
            let target = tag.argument("path");
            let (path, fragment) = target.split_at(target.find('#').unwrap_or(target.len()));
            let is_whole = path.is_empty() || markdown_stem(path).is_some();
            let path = path.trim_end_matches('/').replace(' ', "%20");
            [&*path, if is_whole { "" } else { ".md" }, fragment].concat()
        }
        ("{{<" | "{{%", "figure") => {
            let caption = tag.keyword("caption").or(tag.keyword("title")).unwrap_or_default();
            let alt = tag.keyword("alt").unwrap_or(caption).replace(['[', ']'], "");
            let picture = format!("![{alt}](<{}>)", tag.keyword("src")?);
            let picture =
                tag.keyword("link").map_or(picture.clone(), |it| format!("[{picture}](<{it}>)"));
            format!("{picture} {caption}")
        }
        ("{{<" | "{{%", "youtube") => {
            format!("<https://www.youtube.com/watch?v={}>", tag.argument("id"))
        }
        _ => return None,
    })
}
