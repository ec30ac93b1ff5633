//! The syntax and the parts of an expression.

use mhtml_eval::{Error, Part};
use mhtml_syntax::{Placeholder, Scanner, Span};

use super::invocation::Written;
use super::{Call, Context, Level, Walk, has_placeholder, is_constant};
use crate::passage::Passage;

/// Gives the parts of an expression, or its first fault.
pub(super) type Parser = fn(&str) -> Result<Vec<Part>, (Error, Span)>;

impl Walk<'_> {
    pub(super) fn expression(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        parse: Parser,
        context: Context,
    ) {
        let expression = passage.part(call.arguments.clone());
        let is_pasted = has_placeholder(&expression.text, context);
        let parsed = match is_pasted {
            // `n %2` is a remainder, unless the call has so many arguments.
            true => parse(&with_names_for_placeholders(&expression.text))
                .or_else(|_| parse(&expression.text)),
            false => parse(&expression.text),
        };
        match parsed {
            Ok(parts) => parts.into_iter().for_each(|it| self.part(&expression, it, context)),
            // What is put into it may be an operator, or any other piece of syntax.
            Err(_) if is_pasted || (context.is_template && expression.text.contains('<')) => {
                self.doubt("a part of this expression", passage.location(call.name.clone()));
                self.text(&expression, expression.whole(), context.inside(Level::Word).quietly());
            }
            Err((error, span)) => {
                let place = match span.is_empty() {
                    true => passage.location(call.name.clone()),
                    false => expression.location(span),
                };
                let name = &passage.text[call.name.clone()];
                let grammar = || format!("the reference has the grammar under `{name}`");
                let hint = error.hint().map_or_else(grammar, String::from);
                self.find(context, error.with_hint(hint).at(place));
            }
        }
    }

    fn part(&mut self, expression: &Passage<'_>, part: Part, context: Context) {
        match part {
            Part::Variable(name) => self.need_for_variable(&expression.text[name].to_lowercase()),
            Part::Tag(span) => self.operand_tag(expression, span, context),
            Part::Call { name, arguments } => {
                self.invocation(expression, name, &arguments, context)
            }
            _ => {}
        }
    }

    /// Unlike one in the page, a tag that is an operand cannot be markup.
    fn operand_tag(&mut self, expression: &Passage<'_>, span: Span, context: Context) {
        let rest = &expression.text[span.start + 1..span.end];
        let name = rest.split(|it: char| it == '>' || it.is_ascii_whitespace()).next();
        let name = name.unwrap_or_default();
        let place = span.start + 1..span.start + 1 + name.len();
        let is_sound = !is_constant(name, context)
            || self.callee(expression, place, Written::AsTag, context).is_some();
        let context = if is_sound { context } else { context.quietly() };
        self.text(expression, span, context.inside(Level::Word));
    }
}

/// The text with `_0` for `%0` and so on, so that every part stays in its place.
fn with_names_for_placeholders(text: &str) -> String {
    let mut named = text.to_owned();
    for (span, placeholder) in Scanner::new(text.as_bytes()).placeholders(0) {
        match placeholder {
            Placeholder::Percent => named.replace_range(span, " %"),
            _ => named.replace_range(span.start..span.start + 1, "_"),
        }
    }
    named
}
