//! Reads one post.

use std::borrow::Cow;
use std::path::Path;

use mhtml_eval::{Array, Call, Kind, Record, Result, Text, Value};

use super::dates::{Dates, split_name};
use super::keys::PostKeys;
use super::post::{PostFile, PostPlace};
use super::{links, shortcodes, tags};
use crate::data::{FrontMatter, Layout, Loaded, Reading, RenderedBody, split_date};
use crate::shared::date::Order;
use crate::shared::slug::slug;
use crate::shared::text::boolean;

/// What the page has said of all the posts.
pub(super) struct PostOptions {
    pub(super) layout: Layout,
    pub(super) order: Option<Order>,
    pub(super) shows_drafts: bool,
}

/// What is made of one file, and kept until that changes.
pub(super) struct ParsedPost {
    pub(super) record: Record,
    /// These four are in the record too, where they take longer to find.
    pub(super) slug: Text,
    pub(super) date: Text,
    pub(super) is_draft: bool,
    pub(super) tags: Value,
    /// Whether it may link to the file of another post.
    pub(super) has_links: bool,
    /// From when and until when it is published. Either may be blank.
    pub(super) period: [Text; 2],
    /// All of the above, and the warnings.
    pub(super) loaded: Loaded,
}

impl ParsedPost {
    pub(super) fn of(
        call: &mut Call<'_>,
        source: &PostFile,
        options: &PostOptions,
    ) -> Result<Self> {
        let order = options.order.map_or(0, |it| 1 + it as u8);
        let marks =
            [source.place as u8, source.is_draft.into(), options.shows_drafts.into(), order]
                .map(|it| char::from(b'0' + it));
        let manner = String::from_iter(marks) + &options.layout.manner;
        let parser = |reading: &mut Reading<'_>| parse(reading, source, options);
        let loaded = Loaded::remembered(call, &source.path, &options.layout, &manner, parser)?;
        let parts = loaded.value().as_list().cloned().unwrap_or_default();
        Ok(Self {
            record: parts.element(0).as_record().cloned().unwrap_or_default(),
            has_links: parts.element(1).is_true(),
            period: [parts.element(2).into_text()?, parts.element(3).into_text()?],
            slug: parts.element(4).into_text()?,
            date: parts.element(5).into_text()?,
            is_draft: parts.element(6).is_true(),
            tags: parts.element(7),
            loaded,
        })
    }
}

/// Whether the `_index.md` at `path` holds back the posts below it.
pub(super) fn holds_back_section(
    call: &mut Call<'_>,
    path: &Path,
    is_top: bool,
    options: &PostOptions,
) -> Result<bool> {
    let manner = [if is_top { "top" } else { "section" }, &options.layout.manner].concat();
    let loaded = Loaded::remembered(call, path, &options.layout, &manner, |reading| {
        PostKeys { front: &FrontMatter::of(reading)?, reading }
            .hold_back_section(is_top)
            .map(boolean)
    });
    Ok(loaded?.value().is_true())
}

/// A list of what [`ParsedPost`] has.
fn parse(reading: &mut Reading<'_>, source: &PostFile, options: &PostOptions) -> Result<Value> {
    let (front, name) = (FrontMatter::of(reading)?, source.name());
    let is_draft = PostKeys { reading, front: &front }.hold_back()? || source.is_draft;
    // The tags of a draft need not be finished until it is shown.
    let body = match is_draft && !options.shows_drafts {
        true => RenderedBody::of(reading, front.body, &options.layout)?,
        false => render(reading, &front, &options.layout)?,
    };
    let (keys, (named_date, words)) = (PostKeys { reading, front: &front }, split_name(&name));
    let dates = match Dates::of(&keys, named_date, options.order) {
        // A draft need not have its date yet.
        Err(_) if is_draft => Dates::default(),
        dates => dates?,
    };
    let given_slug = keys.text("slug")?;
    let own_slug = tags::nonempty_slug(reading.call(), given_slug.as_deref().unwrap_or(words))?;
    tags::check_length(&keys, "slug", &own_slug)?;
    let old_words = split_date(&name).1;
    let has_moved = source.place == PostPlace::Top && given_slug.is_none() && old_words != words;
    let old_slug = if has_moved { slug(reading.call(), old_words)? } else { String::new() };
    let (tags, categories) = (keys.terms("tags", "tag")?, keys.terms("categories", "category")?);
    let summary_keys = ["summary", "excerpt", "description"];
    let mut summary_keys = summary_keys[..if body.outline.has_more { 2 } else { 3 }].iter();
    let summary = summary_keys.find_map(|key| front.get(key)?.as_text().map(|it| it.trim()));
    let fixed = [
        ("title", keys.text("title")?.unwrap_or_else(|| title_of(words)).into()),
        ("date", Value::data(dates.date)),
        ("slug", Value::data(own_slug)),
        ("old-slug", Value::data(old_slug)),
        ("draft", boolean(is_draft)),
        ("tags", tags::distinct(&keys, "tags", tags.iter().chain(&categories))?),
        ("categories", tags::distinct(&keys, "categories", &categories)?),
        ("summary", Value::data(summary.unwrap_or(&body.outline.summary))),
        ("assets", Value::list(Array::new())),
    ];
    let has_links = links::to_posts(&body.html).next().is_some();
    let record = body.into_record(reading, &front, &fixed, &[])?;
    let parts =
        [record.into(), boolean(has_links), Value::data(dates.start), Value::data(dates.end)];
    let again = ["slug", "date", "draft", "tags"].map(|name| fixed.iter().find(|it| it.0 == name));
    Ok(Value::list(
        parts.into_iter().chain(again.into_iter().flatten().map(|it| it.1.clone())).collect(),
    ))
}

/// Renders the body, with what it has for another generator turned into Markdown.
fn render(
    reading: &mut Reading<'_>,
    front: &FrontMatter<'_>,
    layout: &Layout,
) -> Result<RenderedBody> {
    let mut body = shortcodes::translate(reading, front.body)?;
    let separator = front.get("excerpt_separator").and_then(Value::as_text);
    if let Some(separator) = separator.map(|it| it.trim()) {
        body = body.replacen(separator, "<!--more-->", 1).into();
    }
    let Cow::Owned(body) = body else { return RenderedBody::of(reading, front.body, layout) };
    let head = &reading.text[..reading.text.len() - front.body.len()];
    let text = Text::of(Kind::Data, [head, &body].concat());
    let mut tidied = reading.tidied(&text);
    let rendered = RenderedBody::of(&mut tidied, &text[head.len()..], layout);
    reading.warnings.append(&mut tidied.warnings);
    rendered
}

/// `Spring Tides` for `spring-tides`, as in Jekyll. A name that has spaces, or no letters, stays.
fn title_of(name: &str) -> Text {
    if name.contains(' ') || !name.contains(char::is_alphabetic) {
        return Text::string(name);
    }
    let words = name.split(['-', '_']).filter(|word| !word.is_empty()).map(|word| {
        let mut letters = word.chars();
        String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters))
    });
    Text::string(&Vec::from_iter(words).join(" "))
}
