//! What a call defines, includes and holds.

use mhtml_eval::{ArgumentRole, Cut, Error, Gives, Role, Tag};
use mhtml_syntax::Span;

use super::arguments::Usage;
use super::files::Search;
use super::names::Meaning;
use super::output::OutputColumn;
use super::words::Arguments;
use super::{Call, Context, Level, Walk, has_placeholder, is_constant};
use crate::OccurrenceKind;
use crate::catalogue::{Builtin, pattern_check};
use crate::facts::{ANYWHERE, ValueSource};
use crate::passage::Passage;

/// The offset after a call, and whether its closer is missing there.
pub(super) type Ending = (usize, bool);

impl Walk<'_> {
    /// Reads a call, and gives what is known of its result.
    pub(super) fn call(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        ending: Ending,
        context: Context,
    ) -> ValueSource {
        let name = passage.text[call.name.clone()].to_lowercase();
        if !matches!(call.tag, Meaning::AbsentHomonym) {
            self.need(&name);
        }
        if let Meaning::Builtin(builtin) = call.tag
            && let Some(Role::Expression(parse)) = builtin.tag.declared_role()
        {
            self.lines.column = if context.is_printed && !context.is_deferred {
                OutputColumn::Later
            } else {
                self.lines.column
            };
            self.outline.call(&Arguments::uncut(passage, call));
            let value = self.expression(passage, call, parse, context);
            return self.given_by_definition(value, context);
        }
        // What it seems to be given is no argument, and would only add findings that mislead.
        let is_mistaken = self.collides(passage, call, context)
            || matches!(&call.tag, Meaning::User(it) if self.hidden_element(it, passage, call, context));
        let context = if is_mistaken { context.quietly() } else { context };
        let definition = match &call.tag {
            Meaning::Builtin(builtin) => {
                return self.builtin(passage, call, ending, builtin, context);
            }
            Meaning::User(definition) => Some(definition),
            Meaning::AbsentHomonym | Meaning::Other => None,
        };
        let keywords = definition.is_some_and(|it| it.takes_keywords);
        let mut arguments = self.cut(passage, call, keywords);
        (arguments.end, arguments.is_unclosed) = ending;
        let Some(definition) = definition else {
            self.absent_homonym(&name, arguments.positional.len());
            self.words(&arguments, context);
            return ValueSource::Unknown;
        };
        let (signature, notation) = (&definition.signature, &*definition.usage);
        let counts =
            !(signature.most().is_some() && self.cut_markup(passage, call, keywords, context));
        if self.definitions.is_settled(&name) {
            self.check_arguments(
                &arguments,
                &Usage { signature, notation, counts, patterns: None },
                context,
            );
        }
        self.outline.call(&arguments);
        let inner = self.user_call(definition, &arguments, context);
        self.body(passage, call, inner);
        if context.is_printed && !context.is_deferred {
            self.lines.column = OutputColumn::Later;
        }
        self.given_by_definition(ValueSource::Result(name.into()), context)
    }

    fn builtin(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        ending: Ending,
        builtin: &Builtin,
        context: Context,
    ) -> ValueSource {
        let (role, cut) = (builtin.tag.declared_role(), builtin.tag.argument_cut());
        let is_template = context.is_template || matches!(role, Some(Role::Evaluates));
        let context = Context { is_template, ..context };
        self.may_define_more |= matches!(role, Some(Role::Evaluates));
        self.placement(builtin.tag, passage, &call.name, context);
        let has_words = matches!(cut, Cut::Keywords | Cut::Words | Cut::Joined);
        let mut arguments = if has_words {
            self.cut(passage, call, cut != Cut::Words)
        } else {
            Arguments::uncut(passage, call)
        };
        (arguments.end, arguments.is_unclosed) = ending;
        if matches!(role, Some(Role::Comment)) {
            self.outline.mark(OccurrenceKind::Comment, || {
                passage.location(arguments.opener.start..arguments.end)
            });
            self.after_call(builtin, &arguments, context);
            return ValueSource::Unknown;
        }
        self.outline.call(&arguments);
        // In `<div x-cloak x-show>`, only running the page tells attributes from variables.
        let is_word = |it: &Passage<'_>| {
            !it.text.contains('<') && !it.text.starts_with(|it: char| it.is_ascii_digit())
        };
        let may_be_element =
            builtin.tag.homonym_rule().is_some() && arguments.positional.iter().all(is_word);
        let is_sound =
            (!has_words || self.check_words(&arguments, call, builtin, context)) && !may_be_element;
        if cut == Cut::Joined {
            arguments.positional = vec![passage.joined(&arguments.positional)];
        } else if !has_words {
            let text = &passage.text[call.arguments.clone()];
            arguments.positional = vec![
                passage.part(call.arguments.end - text.trim_start().len()..call.arguments.end),
            ];
        }
        // It writes a call of any tag, with arguments of its own making.
        if matches!(role, Some(Role::NamesTag)) && builtin.signature.has(ArgumentRole::Deferred) {
            self.facts.set_anything();
        }
        self.output(builtin, &arguments, context);
        let (result, inner) = self.operands(builtin, &arguments, Context { is_sound, ..context });
        let is_printed = inner.is_printed && builtin.tag.declared_result() != Some(Gives::Nothing);
        let inner = Context { is_printed, is_certain: false, is_sound: true, ..inner };
        let inner = role.map_or(Some(inner), |role| self.play(role, &arguments, call, inner));
        match (inner, role, call.body.clone()) {
            (Some(context), Some(Role::Forks(marker)), Some(body)) => {
                self.markers.push(Some(marker));
                self.text(passage, body, Context { is_fork: true, ..context.inside(Level::Body) });
                self.markers.pop();
            }
            (Some(context), Some(Role::Defines(_)), _) => {
                let name = arguments.positional.first().map(|it| it.text.to_lowercase());
                let outer = self.read_as(name.unwrap_or_default());
                self.body(passage, call, context);
                self.read_as(outer);
            }
            (Some(context), ..) => self.body(passage, call, context),
            (None, ..) => {}
        }
        self.after_call(builtin, &arguments, context);
        // A body or a branch has given its own results.
        let has_branches = [ArgumentRole::Branch, ArgumentRole::Condition]
            .into_iter()
            .any(|it| builtin.signature.has(it));
        let is_passed_on =
            has_branches || (call.body.is_some() && !matches!(role, Some(Role::Verbatim)));
        if is_passed_on { result } else { self.given_by_definition(result, context) }
    }

    /// Notes a value that may be the result of the definition in which it stands, and gives it back.
    fn given_by_definition(&mut self, value: ValueSource, context: Context) -> ValueSource {
        if let Some(definition) = context.definition.filter(|_| context.is_printed) {
            self.facts.tags[definition].results.push(value.clone());
        }
        value
    }

    /// Compares the words of a call with its tag's signature, and says whether they fit.
    fn check_words(
        &mut self,
        arguments: &Arguments<'_>,
        call: &Call<'_>,
        builtin: &Builtin,
        context: Context,
    ) -> bool {
        let (cut, findings) = (builtin.tag.argument_cut(), self.report.findings.len());
        let (signature, notation) = (&builtin.signature, builtin.tag.signature());
        let counts = cut != Cut::Joined
            && !self.cut_markup(arguments.passage, call, cut != Cut::Words, context);
        let patterns = pattern_check(builtin.tag).or(self.checker.catalogue.usual_patterns);
        let context =
            if self.cut_test(arguments, signature, context) { context.quietly() } else { context };
        self.check_arguments(arguments, &Usage { signature, notation, counts, patterns }, context);
        findings == self.report.findings.len()
    }

    /// Counts the calls from here on as those of the definition `name`, and gives the name before.
    fn read_as(&mut self, name: String) -> String {
        self.calls.as_mut().map(|it| std::mem::replace(&mut it.caller, name)).unwrap_or_default()
    }

    /// Finds a tag that must stand at the top of its file, and does not.
    pub(super) fn placement(
        &mut self,
        tag: &Tag,
        passage: &Passage<'_>,
        name: &Span,
        context: Context,
    ) {
        if matches!(tag.declared_role(), Some(Role::TidiesLines)) && context.level != Level::File {
            let error = Error::new(format!("<{}> cannot stand inside another tag", tag.name()));
            let error = error.with_hint("put it on the first line of the file");
            self.find(context, error.at(passage.location(name.clone())));
        }
    }

    /// Does what `role` says, and gives the context of the body unless that is never read.
    fn play(
        &mut self,
        role: Role,
        arguments: &Arguments<'_>,
        call: &Call<'_>,
        context: Context,
    ) -> Option<Context> {
        match role {
            Role::Defines(kind) => Some(self.define(kind, arguments, call, context)),
            Role::Loops => Some(context.looping()),
            Role::InPackage(usual) => {
                let body = &arguments.passage.text[call.body.clone().unwrap_or_default()];
                if let Some(definition) =
                    context.definition.filter(|_| has_placeholder(body, context))
                {
                    self.facts.tags[definition].moves_body = true;
                }
                let package = arguments.positional.first().map_or(usual, |it| &it.text);
                let scope = if is_constant(package, context) && !package.is_empty() {
                    self.package_scope(package, None)
                } else {
                    ANYWHERE
                };
                Some(Context { scope, is_in_function: false, ..context })
            }
            // Inside another call, the body may be read again as part of a result.
            Role::Verbatim => {
                (!context.is_top && !arguments.has("quote")).then(|| context.quietly())
            }
            _ => {
                self.follow(role, arguments, context);
                Some(context)
            }
        }
    }

    /// Does what `role` says of the tags and files that the arguments name.
    pub(super) fn follow(&mut self, role: Role, arguments: &Arguments<'_>, context: Context) {
        match role {
            Role::Undefines => {
                for name in &arguments.positional {
                    self.outline.mark(OccurrenceKind::Tag, || name.location(name.whole()));
                    self.definitions.undefine(name.text.to_lowercase());
                }
            }
            Role::Includes => self.load(Search::WebPath, arguments, context),
            Role::Requires => self.load(Search::Library, arguments, context),
            Role::EvaluatesFile => self.load(Search::PlainPath, arguments, context),
            Role::ReadsFile if self.calls.is_none() => self.load_data(arguments, context),
            Role::Queries(_) => self.learn_statement(arguments),
            Role::Decides => {
                let paths = arguments
                    .positional
                    .iter()
                    .filter(|it| it.text.contains(['.', '/']) && is_constant(&it.text, context));
                self.tested_names.extend(paths.map(|it| it.text.to_lowercase()));
            }
            Role::NamesTag | Role::NamesBuiltin => {
                let name = arguments.positional.first().and_then(|it| self.tag_name(it, context));
                if let Some(name) = name.as_ref().filter(|_| matches!(role, Role::NamesBuiltin)) {
                    self.report.sections.extend(self.checker.catalogue.section(name));
                }
                self.tested_names.extend(name);
            }
            _ => {}
        }
    }

    fn body(&mut self, passage: &Passage<'_>, call: &Call<'_>, context: Context) {
        if let Some(body) = call.body.clone() {
            self.text(passage, body, context.inside(Level::Body));
        }
    }
}
