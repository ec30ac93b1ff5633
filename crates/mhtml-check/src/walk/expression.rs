//! The syntax and the parts of an expression.

use std::sync::Arc;

use mhtml_eval::{Error, Part, Value};
use mhtml_syntax::{Placeholder, Scanner, Span};

use super::invocation::Written;
use super::reference::MOST_STEPS;
use super::{Call, Context, Level, STACK, Walk, has_placeholder, is_constant};
use crate::facts::{
    ConstantText, Demand, PartSelector, RecordOrigin, Suspect, UseMode, ValueSource,
};
use crate::passage::Passage;
use crate::standard::OUTSIDE_PACKAGES;

/// Gives the tree of an expression, or its first fault.
pub(super) type Parser = fn(&str) -> Result<Part, (Error, Span)>;

impl Walk<'_> {
    pub(super) fn expression(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        parse: Parser,
        context: Context,
    ) -> ValueSource {
        let expression = passage.part(call.arguments.clone());
        let is_pasted = has_placeholder(&expression.text, context);
        let parsed = match is_pasted {
            // `n %2` is a remainder, unless the call has so many arguments.
            true => parse(&with_names_for_placeholders(&expression.text))
                .or_else(|_| parse(&expression.text)),
            false => parse(&expression.text),
        };
        match parsed {
            Ok(part) => {
                let value = self.part(&expression, &part, context);
                // There each value is written with its type.
                if context.is_printed
                    && context.is_linted()
                    && (self.in_code || self.page.to_string_lossy().contains(".json."))
                {
                    self.facts.suspects.push(Suspect::Json(value.clone()));
                }
                return value;
            }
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
        ValueSource::Unknown
    }

    /// Reads a part of an expression, and gives what is known of its value.
    pub(super) fn part(
        &mut self,
        expression: &Passage<'_>,
        part: &Part,
        context: Context,
    ) -> ValueSource {
        stacker::maybe_grow(STACK.0, STACK.1, || self.part_value(expression, part, context))
            .bounded()
    }

    fn part_value(
        &mut self,
        expression: &Passage<'_>,
        part: &Part,
        context: Context,
    ) -> ValueSource {
        let with = |demand| Context { demand, ..context };
        let mut all = |parts: &[Part], context| {
            Vec::from_iter(parts.iter().map(|it| self.part(expression, it, context)))
        };
        match part {
            Part::Constant(_, span) | Part::Variable(span)
                if has_placeholder(&expression.text[span.clone()], context) =>
            {
                ValueSource::Unknown
            }
            Part::Constant(value, span) => constant(expression, value, span),
            Part::Variable(name) => {
                self.need_for_variable(&expression.text[name.clone()].to_lowercase());
                ValueSource::Variable(self.note_use(
                    expression,
                    name.clone(),
                    UseMode::Read(context.demand),
                    context,
                ))
            }
            Part::Tag(span) => self.operand_tag(expression, span.clone(), context),
            Part::Path(root, steps) => self.path(expression, root, steps, context),
            Part::Call { name, arguments, end } => {
                self.invocation(expression, name.clone(), arguments, *end, context)
            }
            Part::List(elements) => ValueSource::any_of(all(elements, with(Demand::Copy))).list(),
            Part::Record(fields, span) => {
                let fields = fields.iter().map(|(name, it)| {
                    (name.clone(), self.part(expression, it, with(Demand::Copy)))
                });
                ValueSource::record(
                    RecordOrigin::Written,
                    Some(expression.location(span.clone())),
                    fields.collect(),
                )
            }
            Part::Each(name, parts) => {
                let element = self.list(expression, &parts[0], context).select(PartSelector::Index);
                let inner = Context { scope: self.facts.nested(context.scope, None), ..context };
                self.note_use(expression, name.clone(), UseMode::Bind(element), inner);
                self.part(expression, &parts[1], inner)
            }
            Part::Test(test) => {
                self.part(expression, test, with(Demand::Test));
                ValueSource::any_of([])
            }
            Part::Optional(value) => self.part(expression, value, with(Demand::Optional)),
            Part::Choice(values) => ValueSource::any_of(all(values, context)),
            Part::Either(values) => {
                let (first, last) = values.split_at(values.len().saturating_sub(1));
                let first = all(
                    first,
                    if context.demand == Demand::Test { context } else { with(Demand::Optional) },
                );
                ValueSource::any_of(first.into_iter().chain(all(last, context)))
            }
            Part::Equality(sides) => {
                let sides = sides
                    .each_ref()
                    .map(|it| (self.part(expression, it, with(Demand::Comparison)), None));
                self.facts
                    .suspects
                    .extend(context.is_linted().then_some(Suspect::Comparison(sides)));
                ValueSource::Unknown
            }
            Part::Operation(operands) => {
                all(operands, with(Demand::Value));
                ValueSource::Unknown
            }
            _ => ValueSource::Unknown,
        }
    }

    /// Reads a part whose elements are wanted.
    fn list(&mut self, expression: &Passage<'_>, part: &Part, context: Context) -> ValueSource {
        let value = self.part(expression, part, Context { demand: Demand::Value, ..context });
        self.elements_are_read(&value);
        value
    }

    /// Notes that the elements of `value` are read, if it is a variable.
    pub(super) fn elements_are_read(&mut self, value: &ValueSource) {
        if let &ValueSource::Variable(at) = value
            && matches!(self.facts.uses[at].mode, UseMode::Read(Demand::Value))
        {
            self.facts.uses[at].mode = UseMode::ReadAll;
        }
    }

    fn path(
        &mut self,
        expression: &Passage<'_>,
        root: &Part,
        steps: &[Part],
        context: Context,
    ) -> ValueSource {
        // `posted['seat' ~ n]` picks from a package.
        let written = if let Part::Variable(name) = root { Some(name) } else { None };
        let is_package = written.is_some_and(|it| {
            OUTSIDE_PACKAGES.contains(&&*expression.text[it.clone()].to_lowercase())
        });
        let mut value = self.part(
            expression,
            root,
            if is_package { Context { demand: Demand::Optional, ..context } } else { context },
        );
        let mut owner =
            written.map_or("the record".into(), |it| expression.text[it.clone()].to_owned());
        for (at, step) in steps.iter().enumerate() {
            value = match step {
                Part::Constant(name, span)
                    if name.as_integer().is_none()
                        && let Some(name) = name.as_text() =>
                {
                    let is_known = at < MOST_STEPS
                        && !has_placeholder(&expression.text[span.clone()], context);
                    let record = if is_known { value } else { ValueSource::Unknown };
                    let field = self.read_field(
                        record,
                        &owner,
                        (name, expression.location(span.clone())),
                        context,
                    );
                    self.facts
                        .fields
                        .last_mut()
                        .into_iter()
                        .for_each(|it| it.is_in_expression = true);
                    owner.extend(is_known.then(|| format!(".{name}")));
                    field
                }
                index => {
                    self.part(expression, index, Context { demand: Demand::Value, ..context });
                    self.elements_are_read(&value);
                    owner.extend((at < MOST_STEPS).then_some("[...]"));
                    if at < MOST_STEPS {
                        value.select(PartSelector::Index)
                    } else {
                        ValueSource::Unknown
                    }
                }
            };
        }
        value
    }

    /// Unlike one in the page, a tag that is an operand cannot be markup.
    fn operand_tag(
        &mut self,
        expression: &Passage<'_>,
        span: Span,
        context: Context,
    ) -> ValueSource {
        let rest = &expression.text[span.start + 1..span.end];
        let name = rest.split(|it: char| it == '>' || it.is_ascii_whitespace()).next();
        let name = name.unwrap_or_default();
        let place = span.start + 1..span.start + 1 + name.len();
        let is_sound = !is_constant(name, context)
            || self.callee(expression, place, Written::AsTag, context).is_some();
        let context = if is_sound { context } else { context.quietly() };
        let inner = Context { demand: context.demand, ..context.inside(Level::Word) };
        match self.text(expression, span, inner) {
            // As an operand, it has a type.
            ValueSource::Answer(_) | ValueSource::Prose => ValueSource::Unknown,
            ValueSource::Lines(element, _) => ValueSource::List(element),
            value => value,
        }
    }
}

fn constant(expression: &Passage<'_>, value: &Value, span: &Span) -> ValueSource {
    match value.as_integer() {
        _ if expression.text[span.clone()].starts_with(['\'', '"'])
            && let Ok(text) = value.text() =>
        {
            let (text, place) = (text.into_string(), expression.location(span.clone()));
            ValueSource::Constant(Arc::new(ConstantText { text, place, is_quoted: true }))
        }
        Some(_) => ValueSource::WholeNumber,
        _ => ValueSource::of_data(value, None),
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
