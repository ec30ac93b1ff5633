//! What a call defines, includes and holds.

use mhtml_eval::{Cut, DefinitionKind, Error, Role, Tag};
use mhtml_syntax::{Scanner, Span};

use super::arguments::{Arguments, Usage};
use super::files::Search;
use super::names::Meaning;
use super::{Call, Context, Level, Walk, is_constant};
use crate::catalogue::{Builtin, pattern_check};
use crate::definitions::KnownDefinition;
use crate::passage::Passage;
use crate::signature::Signature;

impl Walk<'_> {
    pub(super) fn call(&mut self, passage: &Passage<'_>, call: &Call<'_>, context: Context) {
        let name = passage.text[call.name.clone()].to_lowercase();
        if !matches!(call.tag, Meaning::AbsentHomonym) {
            self.need(&name);
        }
        if let Meaning::Builtin(builtin) = call.tag
            && let Some(Role::Expression(parse)) = builtin.tag.declared_role()
        {
            return self.expression(passage, call, parse, context);
        }
        // What it seems to be given is no argument, and would only add findings that mislead.
        let context =
            if self.collides(passage, call, context) { context.quietly() } else { context };
        let (keywords, usage) = match &call.tag {
            Meaning::Builtin(builtin) => return self.builtin(passage, call, builtin, context),
            Meaning::User(it) => {
                let is_cut = it.signature.most().is_some()
                    && self.cut_markup(passage, call, it.takes_keywords, context);
                let usage = Usage {
                    signature: &it.signature,
                    notation: &it.usage,
                    counts: !is_cut,
                    patterns: None,
                };
                (it.takes_keywords, self.definitions.is_settled(&name).then_some(usage))
            }
            Meaning::AbsentHomonym | Meaning::Other => (false, None),
        };
        let arguments = self.cut(passage, call, keywords);
        if matches!(call.tag, Meaning::AbsentHomonym) {
            self.absent_homonym(&name, arguments.positional.len());
        } else if let Some(usage) = usage {
            self.check_arguments(&arguments, &usage, context);
        }
        self.words(&arguments, context);
        self.body(passage, call, context);
    }

    fn builtin(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        builtin: &Builtin,
        context: Context,
    ) {
        let (role, cut) = (builtin.tag.declared_role(), builtin.tag.argument_cut());
        let is_template = context.is_template || matches!(role, Some(Role::Evaluates));
        let context = Context { is_template, ..context };
        self.may_define_more |= matches!(role, Some(Role::Evaluates));
        self.placement(builtin.tag, passage, &call.name, context);
        match (role, cut) {
            (Some(Role::Comment), _) => return,
            (_, Cut::Keywords | Cut::Words | Cut::Joined) => {}
            _ => {
                self.text(passage, call.arguments.clone(), context.inside(Level::Word));
                return self.body(passage, call, context);
            }
        }
        let mut arguments = self.cut(passage, call, cut != Cut::Words);
        let (signature, notation) = (&builtin.signature, builtin.tag.signature());
        let is_cut =
            cut != Cut::Joined && self.cut_markup(passage, call, cut != Cut::Words, context);
        let counts = cut != Cut::Joined && !is_cut;
        let patterns = pattern_check(builtin.tag).or(self.checker.catalogue.usual_patterns);
        let usage = Usage { signature, notation, counts, patterns };
        let is_test_cut = self.cut_test(&arguments, signature, context);
        self.check_arguments(
            &arguments,
            &usage,
            if is_test_cut { context.quietly() } else { context },
        );
        if cut == Cut::Joined {
            arguments.positional = vec![passage.joined(&arguments.positional)];
        }
        self.words(&arguments, context);
        let inner = role.map_or(Some(context), |role| self.play(role, &arguments, call, context));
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
            Role::Defines(kind) => {
                self.define(kind, arguments, call, context);
                Some(Context { is_deferred: true, ..context })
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
                    self.definitions.undefine(name.text.to_lowercase());
                }
            }
            Role::Includes => self.load(Search::WebPath, arguments, context),
            Role::Requires => self.load(Search::Library, arguments, context),
            Role::EvaluatesFile => self.load(Search::PlainPath, arguments, context),
            Role::ReadsFile if self.calls.is_none() => self.load_data(arguments, context),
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

    fn define(
        &mut self,
        kind: DefinitionKind,
        arguments: &Arguments<'_>,
        call: &Call<'_>,
        context: Context,
    ) {
        let Some((name, parameters)) = arguments.positional.split_first() else { return };
        if !is_constant(&name.text, context) {
            self.may_define_more = true;
            return;
        }
        let parameters: Vec<_> = parameters.iter().map(|word| word.text.to_string()).collect();
        let body = &arguments.passage.text[call.body.clone().unwrap_or_default()];
        let signature = if parameters.iter().all(|parameter| is_constant(parameter, context)) {
            let placeholders = Scanner::new(body.as_bytes()).placeholders(0).map(|(_, it)| it);
            Signature::of_definition(kind.shape(), &parameters, placeholders)
        } else {
            Signature::open()
        };
        if let Some(body) = call.body.as_ref().filter(|_| !context.is_quiet) {
            let named = parameters.iter().take_while(|it| !it.eq_ignore_ascii_case("&key"));
            let named = named.filter(|it| !it.starts_with('&')).count();
            let drops_lines = kind == DefinitionKind::Function && !arguments.has("whitespace");
            self.template(arguments.passage, body, named, drops_lines, context);
        }
        let definition = KnownDefinition {
            shape: kind.shape(),
            takes_keywords: parameters.iter().any(|word| word.eq_ignore_ascii_case("&key")),
            signature,
            usage: parameters.join(" "),
            is_certain: context.is_top,
        };
        self.definitions.define(name.text.to_lowercase(), definition);
    }

    fn body(&mut self, passage: &Passage<'_>, call: &Call<'_>, context: Context) {
        if let Some(body) = call.body.clone() {
            self.text(passage, body, context.inside(Level::Body));
        }
    }
}
