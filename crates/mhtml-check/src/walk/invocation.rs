//! A call in an expression, as in `pad(name, 8)`. What does not fit its tag is an error there.

use mhtml_eval::{Access, Error, Location, Role, Shape, Tag, nearest};
use mhtml_syntax::Span;

use super::arguments::{Usage, miscount};
use super::names::{Meaning, absent, left_out};
use super::words::{Arguments, Spans, place};
use super::{Context, Level, Walk, has_placeholder, warning};
use crate::Finding;
use crate::catalogue::pattern_check;
use crate::facts::ValueSource;
use crate::passage::Passage;
use crate::signature::SignatureOperand;

/// The words of an expression that are no variables.
const CONSTANTS: [&str; 3] = ["true", "false", "null"];

/// The two ways to use a tag in an expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Written {
    AsCall,
    AsTag,
}

impl<'a> Walk<'a> {
    pub(super) fn invocation(
        &mut self,
        expression: &Passage<'_>,
        name: Span,
        spans: &Spans,
        end: usize,
        context: Context,
    ) -> ValueSource {
        let tag = expression.text[name.clone()].to_lowercase();
        let arguments = Arguments::of_invocation(expression, name.clone(), spans, end);
        let callee = if has_placeholder(&tag, context) {
            self.doubt("the name of this tag", expression.location(name.clone()));
            None
        } else {
            self.callee(expression, name.clone(), Written::AsCall, context)
        };
        self.outline.call(&arguments);
        let (context, findings) = (context.inside(Level::Word), self.report.findings.len());
        match callee {
            Some(Meaning::Builtin(builtin)) => {
                let (signature, notation) = (&builtin.signature, builtin.tag.signature());
                let patterns = pattern_check(builtin.tag).or(self.checker.catalogue.usual_patterns);
                let usage = Usage { signature, notation, counts: true, patterns };
                self.names_to_set(builtin.tag, &arguments, spans, context);
                // The call gives what it would store in a last variable that is left out.
                let last = signature.least.checked_sub(1);
                let least = last.filter(|it| builtin.tag.access(*it) == Some(Access::Sets));
                self.fit(&arguments, spans, &usage, least.unwrap_or(signature.least), context);
                self.placement(builtin.tag, expression, &name, context);
                let is_sound = findings == self.report.findings.len();
                let (result, _) =
                    self.operands(builtin, &arguments, Context { is_sound, ..context });
                match builtin.tag.declared_role() {
                    Some(Role::Evaluates) => self.evaluated_texts(expression, spans, context),
                    Some(role) => self.follow(role, &arguments, context),
                    None => {}
                }
                return result;
            }
            Some(Meaning::User(it)) => {
                let (signature, notation) = (&it.signature, &*it.usage);
                if self.is_only_meaning(&tag) {
                    self.fit(
                        &arguments,
                        spans,
                        &Usage { signature, notation, counts: true, patterns: None },
                        0,
                        context,
                    );
                }
                self.user_call(&it, &arguments, context);
                return ValueSource::Result(tag.into());
            }
            _ => self.words(&arguments, context),
        }
        ValueSource::Unknown
    }

    /// The tag that the name at `span` stands for, unless it cannot be called.
    pub(super) fn callee(
        &mut self,
        expression: &Passage<'_>,
        span: Span,
        written: Written,
        context: Context,
    ) -> Option<Meaning<'a>> {
        let (tag, place) = (&expression.text[span.clone()], || expression.location(span.clone()));
        let name = tag.to_lowercase();
        self.need(&name);
        let finding = match self.names(context).meaning(&name) {
            (Meaning::AbsentHomonym | Meaning::Other, _) if context.is_quiet => None,
            (Meaning::AbsentHomonym | Meaning::Other, _) => {
                self.unknown_callee(tag, place(), written, context)
            }
            (Meaning::User(_), Shape::Container) if !self.is_only_meaning(&name) => None,
            (_, Shape::Container) => {
                let message =
                    format!("<{tag}> has a body, and so cannot be called in an expression");
                let hint = format!("write it as <{tag} ...>...</{tag}>, outside the expression");
                Some(Error::new(message).with_hint(hint).at(place()))
            }
            (meaning, _) => return Some(meaning),
        };
        let finding = Finding::from(finding?);
        // A short name is near to too many others for one of them to be a fix.
        let meant = self.slip(&name).filter(|it| {
            name.len() > 3
                && finding.error.hint().is_some_and(|hint| hint.contains(&format!("`{it}`")))
        });
        self.find(context, meant.into_iter().fold(finding, Finding::replacing));
        None
    }

    /// Whether a call of the user tag `name` can meet no other tag.
    fn is_only_meaning(&self, name: &str) -> bool {
        let is_builtin = self.checker.catalogue.builtins.contains_key(name);
        self.definitions.is_settled(name) && (!is_builtin || self.definitions.hides(name))
    }

    /// The finding for a name that is no tag here, unless it may be one when the page runs.
    fn unknown_callee(
        &mut self,
        tag: &str,
        place: Location,
        written: Written,
        context: Context,
    ) -> Option<Error> {
        let (name, catalogue) = (tag.to_lowercase(), &self.checker.catalogue);
        if let Some(section) = catalogue.absent.get(&name) {
            return Some(absent(tag, section, place));
        }
        let (message, advice) = match written {
            Written::AsCall => {
                (format!("there is no tag <{tag}> to call"), "define it with <define-function>")
            }
            Written::AsTag => {
                (format!("there is no tag <{tag}>"), "markup is a text, and needs quotes")
            }
        };
        let is_element = written == Written::AsTag && catalogue.elements.contains(&name);
        let meant = self.slip(&name).filter(|_| !is_element);
        let meant = meant.map(|meant| format!("did you mean `{meant}`?"));
        let error = if self.tested_names.contains(&name) {
            return None;
        } else if self.may_define_more {
            return meant.map(|hint| warning(message, place).with_hint(hint));
        } else if self.definitions.get(&name, true).is_some() {
            // In a loop, a later definition is there from the second turn on.
            let hint = "its definition is not in force here; define it before this line";
            context.is_top.then(|| Error::new(message).with_hint(hint))?
        } else if let Some(part) = catalogue.left_out.get(&*name) {
            let hint = format!("the manual of 6.11 has it under `{part}`");
            Error::new(left_out(tag)).with_hint(hint)
        } else {
            Error::new(message).with_hint(meant.unwrap_or_else(|| advice.to_owned()))
        };
        Some(error.at(place))
    }

    /// Finds a value in place of the name of a variable that `tag` sets, as in `array-map(x, xs, x)`.
    fn names_to_set(
        &mut self,
        tag: &Tag,
        arguments: &Arguments<'_>,
        spans: &Spans,
        context: Context,
    ) {
        let (expression, mut positions) = (arguments.passage, 0..);
        for (keyword, span) in spans.iter().map(|it| (it.0.clone(), it.1.clone())) {
            let access = match keyword {
                Some(keyword) => tag.keyword_access(&expression.text[keyword]),
                None => positions.next().and_then(|position| tag.access(position)),
            };
            let written = &expression.text[span.clone()];
            let is_computed = written.starts_with(|it: char| it.is_alphabetic() || it == '<')
                && !CONSTANTS.iter().any(|it| it.eq_ignore_ascii_case(written));
            if access == Some(Access::Sets) && is_computed {
                let message = format!(
                    "<{}> sets a variable here, and wants its name in quotes",
                    arguments.tag()
                );
                let hint = "in an expression, a name without quotes gives the variable's value";
                self.find(
                    context,
                    Error::new(message).with_hint(hint).at(expression.location(span)),
                );
            }
        }
    }

    /// Compares the arguments with the `usage`, which needs at `least` so many positional ones.
    fn fit(
        &mut self,
        arguments: &Arguments<'_>,
        spans: &Spans,
        usage: &Usage<'_>,
        least: usize,
        context: Context,
    ) {
        let (expression, tag) = (arguments.passage, arguments.tag());
        let form = Some(usage.notation).filter(|it| !it.is_empty()).unwrap_or("none");
        let form = format!("it takes {form}");
        let words = Vec::from_iter(spans.iter().filter(|it| it.0.is_none()).map(|it| &it.1));
        // A placeholder may bring any number of arguments.
        if !has_placeholder(&expression.text[arguments.written.clone()], context)
            && let Some((message, extra)) =
                miscount(tag, words.len(), least, usage.signature.most())
        {
            let span = extra.map_or(&arguments.name, |extra| words[extra]);
            let place = expression.location(span.clone());
            self.find(context, Error::new(message).with_hint(&form).at(place));
        }
        let positional = arguments.positional.iter().enumerate();
        let mut operands =
            Vec::from_iter(positional.map(|(at, word)| (usage.signature.operand(at), word)));
        for (name, value) in &arguments.keywords {
            match usage.signature.keyword(&name.text) {
                Some(operand) => operands.push((operand, value)),
                None if has_placeholder(&name.text, context) => {}
                None => {
                    let meant = nearest(&name.text, usage.signature.keywords());
                    let hint = meant.map_or(form.clone(), |it| format!("did you mean `{it}=`?"));
                    let error = Error::new(format!("<{tag}> has no keyword `{}=`", name.text));
                    let finding = error.with_hint(hint).at(place(name)).into();
                    self.find(context, meant.into_iter().fold(finding, Finding::replacing));
                }
            }
        }
        // A value is tested as an expression is, so a count of 0 is false.
        for (operand, word) in operands.into_iter().filter(|it| it.0 != SignatureOperand::Test) {
            self.operand(operand, word, usage, context);
        }
    }

    /// Counts the sections of the texts that a call evaluates as code.
    fn evaluated_texts(&mut self, expression: &Passage<'_>, spans: &Spans, context: Context) {
        self.may_define_more = true;
        for text in spans.iter().filter_map(|(_, span, _)| expression.quoted(span.clone())) {
            self.text(&text, text.whole(), context.quietly());
        }
    }
}
