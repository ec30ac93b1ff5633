//! The part of a definition that depends only on how it is written.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use mhtml_syntax::{Placeholder, Scanner, Shape};

use super::DefinitionKind;
use super::parameter::{self, TagParameter, Takes};
use crate::error::{Error, Result};
use crate::limits::{Charge, memory};
use crate::run::{Block, Site};
use crate::source::SourceBuilder;
use crate::value::Text;
use crate::vars::SourceDialect;

#[derive(Debug)]
pub(super) struct Template {
    pub(super) kind: DefinitionKind,
    pub(super) words: Vec<Text>,
    pub(super) parameters: Vec<TagParameter>,
    pub(super) text: Block,
    pub(super) placeholders: Vec<(Range<usize>, Placeholder)>,
    pub(super) takes_keywords: bool,
    pub(super) deletes_whitespace: bool,
    /// Whether a call needs more than its own words: see [`Prepared`](super::prepared::Prepared).
    pub(super) needs_preparing: bool,
    pub(super) evaluates_body_first: bool,
    pub(super) repeats_a_name: bool,
    /// Whether the text is run as it is, and each parameter is the value of one argument under a
    /// name of its own that does not look like a path.
    pub(super) has_plain_parameters: bool,
    pub(super) is_blank: bool,
    _charge: Charge,
}

impl Template {
    pub(super) fn of(
        site: &Site,
        kind: DefinitionKind,
        deletes_whitespace: bool,
    ) -> Result<Arc<Self>> {
        let body = site.body.as_deref().ok_or_else(|| Error::new("a definition needs a body"))?;
        if let Some(template) = body.recall::<Arc<Self>>() {
            return Ok(template.clone());
        }
        let text = stored_text(body, kind, site.dialect, deletes_whitespace)?;
        let template = Arc::new(Self::new(
            kind,
            site.args().get(1..).unwrap_or_default(),
            text,
            deletes_whitespace,
        )?);
        body.remember(template.clone());
        Ok(template)
    }

    fn new(
        kind: DefinitionKind,
        words: &[Block],
        text: Block,
        deletes_whitespace: bool,
    ) -> Result<Self> {
        let parameters = parameter::parse(words)?;
        // A tag that has names for its arguments does not mean the third of them by `%20`.
        let names_words =
            parameters.iter().any(|it| matches!(it.takes, Takes::Word(_) | Takes::Rest(_)));
        let is_escape =
            |it: &Placeholder| names_words && matches!(it, Placeholder::WordOrEscape(_));
        // Nor does it mean one by `<$ n%2>`.
        let is_remainder = |(span, placeholder): &(Range<usize>, Placeholder)| {
            names_words
                && matches!(placeholder, Placeholder::Word(_))
                && follows_operand(&text, span.start)
        };
        let all = || text.scanner(false).placeholders(text.span.start);
        let scan = || all().filter(|it| !is_escape(&it.1) && !is_remainder(it));
        let count = scan().count();
        let size = size_of::<Self>()
            + count * size_of::<(Range<usize>, Placeholder)>()
            + size_of_val(words);
        memory::check(size)?;
        let mut placeholders: Vec<_> = scan().collect();
        mark_remainders(&mut placeholders, text.source.bytes());
        let is_direct =
            |parameter: &TagParameter| matches!(parameter.takes, Takes::Word(_) | Takes::Keyword);
        let names: HashSet<_> = parameters.iter().map(|parameter| &parameter.key.name).collect();
        Ok(Self {
            kind,
            words: words.iter().map(Block::written).collect::<Result<_>>()?,
            takes_keywords: words.iter().any(|word| word.is_word("&key")),
            deletes_whitespace,
            needs_preparing: count > 0 || !parameters.iter().all(is_direct),
            evaluates_body_first: placeholders
                .iter()
                .any(|(_, it)| *it == Placeholder::EvaluatedBody),
            repeats_a_name: names.len() < parameters.len(),
            has_plain_parameters: count == 0
                && !text.is_blank()
                && names.len() == parameters.len()
                && parameters
                    .iter()
                    .all(|it| is_direct(it) && it.evaluated && !it.key.name.has_path_punctuation()),
            is_blank: text.is_blank(),
            parameters,
            placeholders,
            text,
            _charge: Charge::new(size),
        })
    }
}

/// Whoever means the third argument has a use for the second. Otherwise `i%2` is a script's, and stays
/// as an escape does.
fn mark_remainders(placeholders: &mut [(Range<usize>, Placeholder)], text: &[u8]) {
    let is_used: [bool; 10] =
        std::array::from_fn(|word| placeholders.iter().any(|it| it.1 == Placeholder::Word(word)));
    for (span, placeholder) in placeholders {
        let before = text[..span.start].trim_ascii_end().last();
        if let Placeholder::Word(word @ 2..) = *placeholder
            && !is_used[word - 1]
            && before.is_some_and(ends_operand)
        {
            *placeholder = Placeholder::WordOrEscape(word);
        }
    }
}

fn ends_operand(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b")]".contains(byte)
}

/// Whether `at` is in an expression that starts shortly before it, and just after an operand.
fn follows_operand(text: &Block, at: usize) -> bool {
    const REACH: usize = 256;

    let (scanner, before) = (text.scanner(false), &text.source.bytes()[text.span.start..at]);
    let mut starts = (at - before.len().min(REACH)..at).filter(|it| scanner.opens_expression(*it));
    let is_open = |start| Scanner::new(&text.source.bytes()[..at]).tag_end(start).is_err();
    before.last().is_some_and(ends_operand) && starts.any(is_open)
}

fn stored_text(
    body: &Block,
    kind: DefinitionKind,
    dialect: SourceDialect,
    deletes_whitespace: bool,
) -> Result<Block> {
    let lines = body.lines(dialect);
    let comments = body.scanner(dialect.has_comments).comment_spans(body.span.start);
    let mut text = without(body, comments.map(|it| lines.of_only(&it).unwrap_or(it)))?;
    // A tidy body keeps its last line break, but the call of a simple tag has one of its own.
    let is_simple = kind.shape() == Shape::Simple;
    if is_simple
        && lines.is_tidy_at(body.span.start)
        && let Some(kept) = text.written()?.strip_suffix('\n')
    {
        text = text.part(0..kept.trim_end_matches([' ', '\t']).len());
    }
    if deletes_whitespace {
        without(&text, text.scanner(false).layout_spans(text.span.start))
    } else {
        Ok(text)
    }
}

fn without(block: &Block, gaps: impl Iterator<Item = Range<usize>>) -> Result<Block> {
    let mut gaps = gaps.peekable();
    if gaps.peek().is_none() {
        return Ok(Block::new(block.source.clone(), block.span.clone(), 0));
    }
    let mut text = SourceBuilder::default();
    text.copy_around(&block.source, block.span.clone(), gaps)?;
    Ok(Block::whole(text.finish(), 0))
}
