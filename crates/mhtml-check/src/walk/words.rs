//! The arguments of one call, be it a tag or a call in an expression.

use mhtml_eval::{Location, Part};
use mhtml_syntax::{Argument, Span};

use super::{Call, Context, Level, Walk};
use crate::facts::ValueSource;
use crate::passage::Passage;
use crate::signature::{Signature, SignatureWord};

/// Each argument of a call with its place, after its keyword if it has one.
pub(super) type Spans = [(Option<Span>, Span, Part)];

/// The words of one call.
pub(super) struct Arguments<'p> {
    pub(super) passage: &'p Passage<'p>,
    pub(super) name: Span,
    pub(super) written: Span,
    pub(super) opener: Span,
    /// The offset after the call, and whether a closer is missing there.
    pub(super) end: usize,
    pub(super) is_unclosed: bool,
    /// Whether it is a call in an expression.
    pub(super) is_invocation: bool,
    pub(super) has_keywords: bool,
    pub(super) positional: Vec<Passage<'p>>,
    pub(super) keywords: Vec<(Passage<'p>, Passage<'p>)>,
    /// For a call in an expression, the trees of the positional ones and then of the keywords.
    parts: Vec<&'p Part>,
}

/// One argument.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub(super) keyword: Option<&'a Passage<'a>>,
    pub(super) position: Option<usize>,
    pub(super) word: &'a Passage<'a>,
    /// Its tree, if it is in an expression.
    pub(super) part: Option<&'a Part>,
}

impl Given<'_> {
    pub(super) fn slot<'s>(&self, signature: &'s Signature) -> &'s SignatureWord {
        match self.keyword {
            Some(keyword) => signature.keyword_slot(&keyword.text),
            None => signature.positional_slot(self.position.unwrap_or_default(), &self.word.text),
        }
    }
}

impl<'p> Arguments<'p> {
    /// Those of a call that has not been cut into words.
    pub(super) fn uncut(passage: &'p Passage<'p>, call: &Call<'_>) -> Self {
        let (name, written) = (call.name.clone(), call.arguments.clone());
        let opener = name.start - 1..written.end + 1;
        let (positional, keywords, parts, has_keywords, is_unclosed, is_invocation) =
            Default::default();
        Self {
            passage,
            name,
            written,
            end: opener.end,
            opener,
            is_unclosed,
            is_invocation,
            has_keywords,
            positional,
            keywords,
            parts,
        }
    }

    /// Those of a call in an expression, which has a `)` before `end`.
    pub(super) fn of_invocation(
        passage: &'p Passage<'p>,
        name: Span,
        spans: &'p Spans,
        end: usize,
    ) -> Self {
        let (named, bare): (Vec<_>, Vec<_>) = spans.iter().partition(|it| it.0.is_some());
        let keywords = named.iter().filter_map(|(name, value, _)| {
            Some((passage.part(name.clone()?), passage.argument(value.clone())))
        });
        Self {
            passage,
            written: name.end..spans.last().map_or(name.end, |(_, last, _)| last.end),
            opener: name.start..end,
            name,
            end,
            is_unclosed: false,
            is_invocation: true,
            has_keywords: true,
            positional: bare.iter().map(|(_, value, _)| passage.argument(value.clone())).collect(),
            keywords: keywords.collect(),
            parts: bare.iter().chain(&named).map(|(.., part)| part).collect(),
        }
    }

    /// The positional ones, and then the keywords.
    pub(super) fn given(&self) -> impl Iterator<Item = Given<'_>> {
        let positional =
            self.positional.iter().enumerate().map(|(at, word)| (None, Some(at), word));
        let all =
            positional.chain(self.keywords.iter().map(|(name, word)| (Some(name), None, word)));
        all.enumerate().map(|(at, (keyword, position, word))| Given {
            keyword,
            position,
            word,
            part: self.parts.get(at).copied(),
        })
    }

    pub(super) fn keyword(&self, name: &str) -> Option<&Passage<'p>> {
        self.keywords.iter().find(|it| it.0.text.eq_ignore_ascii_case(name)).map(|it| &it.1)
    }

    /// That of the opener.
    pub(super) fn place(&self) -> Location {
        self.passage.location(self.opener.clone())
    }

    /// Whether `name` is there as a keyword or a bare word.
    pub(super) fn has(&self, name: &str) -> bool {
        let mut words = self.positional.iter().chain(self.keywords.iter().map(|(name, _)| name));
        words.any(|word| word.text.eq_ignore_ascii_case(name))
    }

    pub(super) fn tag(&self) -> &str {
        &self.passage.text[self.name.clone()]
    }
}

impl Walk<'_> {
    pub(super) fn cut<'p>(
        &self,
        passage: &'p Passage<'p>,
        call: &Call<'_>,
        keywords: bool,
    ) -> Arguments<'p> {
        let words =
            self.scanner(passage, call.arguments.end).arguments(call.arguments.clone(), keywords);
        let mut arguments = Arguments { has_keywords: keywords, ..Arguments::uncut(passage, call) };
        for argument in words {
            match argument {
                Argument::Positional(word) => arguments.positional.push(passage.word(&word)),
                Argument::Keyword(name, value) => {
                    arguments.keywords.push((passage.word(&name), passage.word(&value)));
                }
            }
        }
        arguments
    }

    /// Reads each word as a text of its own.
    pub(super) fn words(&mut self, arguments: &Arguments<'_>, context: Context) {
        for given in arguments.given() {
            given
                .keyword
                .into_iter()
                .for_each(|name| _ = self.word(name, context.inside(Level::Word)));
            self.evaluate(arguments, &given, context.inside(Level::Word));
        }
    }

    pub(super) fn evaluate(
        &mut self,
        arguments: &Arguments<'_>,
        given: &Given<'_>,
        context: Context,
    ) -> ValueSource {
        let Some(part) = given.part else { return self.word(given.word, context) };
        self.variable(&given.word.text.to_lowercase());
        self.part(arguments.passage, part, context)
    }
}

pub(super) fn place(word: &Passage<'_>) -> Location {
    word.location(word.whole())
}
