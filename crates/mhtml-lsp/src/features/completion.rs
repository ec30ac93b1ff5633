//! What could be typed at the cursor.
//!
//! A marker is put at the cursor, and the analysis says what kind of name it has become part of.

use std::ops::Range;
use std::path::Path;

use mhtml_check::{Analysis, CallOutline, Index, Occurrence, OccurrenceKind, TagDescription};
use mhtml_syntax::Shape;

use super::names::{is_function_call, is_same_name, name_of, openers_at};
use super::names::{qualified_name, takes_expression};
use super::parameters::{self, ParameterKind};
use super::repair::{MARKER, Repair};
use super::sql::{self, SqlWord};

pub(crate) struct Completion {
    pub(crate) kind: CompletionKind,
    /// What takes the place of `span`.
    pub(crate) text: String,
    /// What has been typed of it. It ends at the cursor.
    pub(crate) span: Range<usize>,
    /// The form of a tag, or the table of a column.
    pub(crate) detail: Option<String>,
    /// The start of a tag's documentation, in Markdown.
    pub(crate) summary: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CompletionKind {
    Tag,
    Keyword,
    Variable,
    Field,
    Table,
    File,
    Folder,
}

/// What could stand at `offset`, the likeliest first. The editor filters it by what has been typed.
pub(crate) fn complete(analysis: &mut Analysis, path: &Path, offset: usize) -> Vec<Completion> {
    let Some(Repair { text, index }) = Repair::with_marker(analysis, path, offset) else {
        return Vec::new();
    };
    let marked = MarkedText { text: &text, index: &index, offset };
    let mut all = index.at(offset + 1).map(|it| marked.names(it)).unwrap_or_default();
    all.extend(marked.arguments().into_iter().flatten());
    // A name that is being defined would otherwise be offered for itself.
    all.retain(|it| !it.text.contains(MARKER));
    all
}

/// A repaired text, with the marker at `offset`.
struct MarkedText<'a> {
    text: &'a str,
    index: &'a Index,
    offset: usize,
}

impl MarkedText<'_> {
    fn names(&self, name: &Occurrence) -> Vec<Completion> {
        let start = name.location.span().start;
        let candidates = || self.index.candidates(name).into_iter();
        match name.kind {
            _ if start > self.offset => Vec::new(),
            OccurrenceKind::Markup if name_of(name).starts_with('/') => self.closers(start + 1),
            OccurrenceKind::Markup => self.tags(start, |_| true),
            OccurrenceKind::Variable => {
                let variables =
                    candidates().map(|it| self.one(CompletionKind::Variable, start, it));
                let start = name.location.span().end - qualified_name(name).len();
                let functions = self.is_in_expression().then(|| self.tags(start, is_function));
                variables.chain(functions.into_iter().flatten()).collect()
            }
            OccurrenceKind::Field => {
                candidates().map(|it| self.one(CompletionKind::Field, start, it)).collect()
            }
            OccurrenceKind::Path => {
                let start = start + self.text[start..self.offset].rfind('/').map_or(0, |it| it + 1);
                let entry = |name: String| match name.ends_with('/') {
                    true => self.one(CompletionKind::Folder, start, name),
                    false => self.one(CompletionKind::File, start, name),
                };
                candidates().map(entry).collect()
            }
            OccurrenceKind::Statement => self.sql(name_of(name), start).unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    fn tags(&self, start: usize, fits: impl Fn(&TagDescription) -> bool) -> Vec<Completion> {
        let mut tags = self.index.tags();
        tags.retain(fits);
        // The site's own come first.
        tags.sort_by_cached_key(|tag| (tag.declaration.is_some(), tag.name.clone()));
        let completion = |tag: TagDescription| Completion {
            detail: Some(parameters::form(&tag)),
            summary: tag.documentation.split("\n\n").next().map(String::from),
            ..self.one(CompletionKind::Tag, start, tag.name)
        };
        tags.into_iter().map(completion).collect()
    }

    /// The containers that lack their closer, the innermost first, and then those that may have one.
    fn closers(&self, start: usize) -> Vec<Completion> {
        let earlier = self.index.calls().iter().rev().filter(|it| it.opener.end < start);
        let unclosed = earlier.clone().filter(|it| it.is_unclosed && start <= it.whole.end);
        let weak = earlier.filter(|it| {
            it.whole == it.opener && self.tag_of(it).is_some_and(|tag| tag.shape == Shape::Weak)
        });
        let rest = &self.text[self.offset + MARKER.len()..];
        let end =
            if rest.starts_with(|it: char| it == '>' || it.is_alphanumeric()) { "" } else { ">" };
        let mut closers = Vec::<Completion>::new();
        for closer in unclosed.chain(weak).map(|it| [&self.text[it.name.clone()], end].concat()) {
            if !closers.iter().any(|it| is_same_name(&it.text, &closer)) {
                closers.push(self.one(CompletionKind::Tag, start, closer));
            }
        }
        closers
    }

    /// What the innermost call takes in place of a bare word: its keywords, and perhaps a tag.
    fn arguments(&self) -> Option<Vec<Completion>> {
        let call = openers_at(self.index, self.offset).next()?;
        let (keyword, word) = call.arguments.iter().find(|it| it.1.contains(&self.offset))?;
        let typed = &self.text[word.start..self.offset];
        if !typed.chars().all(|it| it.is_alphanumeric() || "-_:".contains(it)) {
            return None;
        }
        let parameters = parameters::of(&self.tag_of(call)?);
        let is_given = |name: &str| {
            let given = call.arguments.iter().map(|(key, value)| key.as_ref().unwrap_or(value));
            given.into_iter().any(|it| is_same_name(&self.text[it.clone()], name))
        };
        let unused = parameters.iter().filter(|it| keyword.is_none() && !is_given(it.name()));
        let keywords = unused.filter_map(|it| match it.kind {
            ParameterKind::Flag if !is_function_call(call) => Some(it.name().to_owned()),
            ParameterKind::Flag | ParameterKind::Keyword => Some(format!("{}=", it.name())),
            _ => None,
        });
        let mut all =
            Vec::from_iter(keywords.map(|it| self.one(CompletionKind::Keyword, word.start, it)));
        let active = parameters::active(&parameters, call, self.text, self.offset);
        if !is_function_call(call) && active.is_some_and(|it| parameters[it].takes_tag()) {
            all.extend(self.tags(word.start, is_function));
        }
        Some(all)
    }

    /// The tables and columns for a `statement` that begins at `start`.
    fn sql(&self, statement: &str, start: usize) -> Option<Vec<Completion>> {
        let word = SqlWord::at(statement, self.offset - start)?;
        let start = start + word.start;
        let mut tables = sql::tables(self.index, statement);
        tables.retain(|table| word.qualifier.is_none_or(|it| table.is_called(it)));
        let names = tables.iter().filter(|_| word.qualifier.is_none());
        let names = names.map(|it| self.one(CompletionKind::Table, start, it.name.clone()));
        let columns = tables.iter().filter(|_| !word.is_table).flat_map(|table| {
            table.columns.iter().map(move |column| Completion {
                detail: Some(table.name.clone()),
                ..self.one(CompletionKind::Field, start, column.clone())
            })
        });
        Some(columns.chain(names).collect())
    }

    fn is_in_expression(&self) -> bool {
        openers_at(self.index, self.offset).next().is_some_and(|call| {
            is_function_call(call) || self.tag_of(call).is_some_and(|it| takes_expression(&it))
        })
    }

    fn tag_of(&self, call: &CallOutline) -> Option<TagDescription> {
        self.index.tag(&self.text[call.name.clone()])
    }

    fn one(&self, kind: CompletionKind, start: usize, text: String) -> Completion {
        Completion { kind, text, span: start..self.offset, detail: None, summary: None }
    }
}

/// Whether the tag can be called as `f(x)`.
fn is_function(tag: &TagDescription) -> bool {
    tag.shape != Shape::Container && !takes_expression(tag)
}
