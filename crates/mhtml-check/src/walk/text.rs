//! Reads one text: a file, a body or an argument.

use std::sync::Arc;

use mhtml_eval::{Error, ErrorKind, Shape};
use mhtml_syntax::{MAX_NESTING, Memo, Span, SyntaxError, Token, Vocabulary};

use super::{Context, Level, STACK, Walk, collisions, has_placeholder, output, warning};
use crate::facts::{ConstantText, ValueSource};
use crate::passage::Passage;
use crate::report::MOST_FINDINGS;
use crate::{OccurrenceKind, expressions};

/// For an editor, so many containers that lack their closers are read as if they had them.
const MOST_UNCLOSED: usize = 16;

impl Walk<'_> {
    /// Reads a text, and gives what is known of its result.
    pub(super) fn text(
        &mut self,
        passage: &Passage<'_>,
        span: Span,
        context: Context,
    ) -> ValueSource {
        if context.depth <= MAX_NESTING {
            return stacker::maybe_grow(STACK.0, STACK.1, || self.items(passage, span, context));
        }
        let warning = warning("this is nested too deeply to be checked", passage.location(span))
            .with_hint("move the inner part into a function");
        self.add_doubt(warning.clone());
        self.find(context, warning);
        self.facts.set_anything();
        ValueSource::Unknown
    }

    /// Reads one argument.
    pub(super) fn word(&mut self, word: &Passage<'_>, context: Context) -> ValueSource {
        if word.text.contains('<') {
            return self.text(word, word.whole(), context);
        }
        self.variable(&word.text.to_lowercase());
        if self.is_learning || has_placeholder(&word.text, context) || word.text.contains(";;;") {
            return ValueSource::Unknown;
        }
        let (text, place) = (word.text.to_string(), word.location(word.whole()));
        ValueSource::Constant(Arc::new(ConstantText { text, place, is_quoted: word.is_quoted }))
    }

    fn items(&mut self, passage: &Passage<'_>, span: Span, context: Context) -> ValueSource {
        let scanner = self.scanner(passage, span.end);
        let (memo, mut from, mut faults) = (Memo::default(), span.start, 0);
        let (mut results, mut has_prose, mut may_have_tags) =
            ((0, ValueSource::Unknown), false, false);
        while from < span.end {
            let item = scanner.read(from, &self.names(context), &memo);
            let text = &passage.text[item.text.clone()];
            from = item.end;
            has_prose = has_prose || !(text.trim().is_empty() || has_placeholder(text, context));
            self.in_comment &= !text.contains("-->");
            self.printed_text(passage, item.text.clone(), context);
            let is_last = context.is_last && output::is_end(&passage.text[from..span.end], context);
            match item.token {
                Token::Call(call) => {
                    let result =
                        self.call(passage, &call, (from, false), Context { is_last, ..context });
                    results = (results.0 + 1 + usize::from(!text.is_empty()), result);
                }
                Token::Mention(_, name) => {
                    may_have_tags |= self.may_define_more || self.facts.is_part;
                    self.mention(passage, name, span.end, context);
                }
                Token::Comment => self.comment(passage, item.text.end..item.end, context),
                Token::Fault(fault, name) => {
                    self.fault(passage, fault, name.clone(), context);
                    // What is not read may set anything.
                    self.facts.set_anything();
                    faults += 1;
                    // Each tag inside one that is too deep would have the same fault.
                    if fault == SyntaxError::TooDeep
                        || faults == MOST_FINDINGS
                        || (fault == SyntaxError::NoCloser
                            && self.unclosed(passage, name.start - 1..span.end, context))
                    {
                        return ValueSource::Unknown;
                    }
                }
                _ => results.0 += usize::from(!text.is_empty()),
            }
        }
        match results {
            _ if has_prose && !may_have_tags && faults == 0 => ValueSource::Prose,
            (1, result) if !has_prose => result.bounded(),
            _ => ValueSource::Unknown,
        }
    }

    /// For an editor, reads all of `span` as the container that starts it, and says whether it did.
    fn unclosed(&mut self, passage: &Passage<'_>, span: Span, context: Context) -> bool {
        if !self.outline.is_wanted || context.depth >= MOST_UNCLOSED {
            return false;
        }
        let names = self.names(context);
        let as_simple = |name: &[u8]| Some((names.lookup(name)?.0, Shape::Simple));
        let item = self.scanner(passage, span.end).read(span.start, &as_simple, &Memo::default());
        let Token::Call(mut call) = item.token else { return false };
        call.body = Some(item.end..span.end);
        self.call(passage, &call, (span.end, true), context);
        true
    }

    fn fault(&mut self, passage: &Passage<'_>, fault: SyntaxError, span: Span, context: Context) {
        let name = &passage.text[span.clone()];
        self.need(&name.to_lowercase());
        if fault != SyntaxError::NoCloser {
            self.outline.mark(OccurrenceKind::Tag, || passage.location(span.clone()));
        }
        let cause =
            expressions::why_unclosed(collisions::line_after(&passage.text, span.start - 1));
        if fault == SyntaxError::NoEnd
            && cause.is_none()
            && let Some(error) = collisions::endless_comparison(&passage.text, &span)
        {
            return self.find(context, error.at(passage.location(span)));
        }
        let (message, hint) = match (fault, context.level) {
            (SyntaxError::NoEnd, _) => (
                format!("unclosed tag <{name}: no `>` ends it"),
                cause
                    .unwrap_or(
                        "look for a missing `>` or `\"`; write `&lt;` for a `<` that is text",
                    )
                    .to_owned(),
            ),
            (SyntaxError::NoCloser, Level::Word) => (
                format!("unclosed container <{name}> in an argument"),
                format!("an argument ends at white space: quote all of it up to </{name}>"),
            ),
            (SyntaxError::NoCloser, _) => {
                (format!("unclosed container <{name}>"), format!("end it with </{name}>"))
            }
            _ => (
                format!("tags nest more than {MAX_NESTING} deep"),
                "move the inner part into a function".to_owned(),
            ),
        };
        self.find(
            context,
            Error::with_kind(ErrorKind::Syntax, message).with_hint(hint).at(passage.location(span)),
        );
    }
}
