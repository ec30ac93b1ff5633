//! The page's own tags: their definitions and their calls.

use mhtml_eval::{DefinitionKind, Location, Shape};
use mhtml_syntax::{Placeholder, Scanner, Span};

use super::context::Exit;
use super::reference::{WrittenName, looks_like_name};
use super::words::{Arguments, place};
use super::{Call, Context, Level, Walk, has_placeholder, is_constant};
use crate::Finding;
use crate::definitions::KnownDefinition;
use crate::facts::{
    ANYWHERE, Demand, GivenAs, Nested, TagCall, UseMode, UserParameter, UserTag, ValueSource,
    VariableScope,
};
use crate::passage::Passage;
use crate::signature::Signature;

/// How many bytes after a call a closer is looked for, so that many calls cost no more each.
const CLOSER_REACH: usize = 4096;

impl Walk<'_> {
    /// Makes a definition, and gives the context of its text.
    pub(super) fn define(
        &mut self,
        kind: DefinitionKind,
        arguments: &Arguments<'_>,
        call: &Call<'_>,
        context: Context,
    ) -> Context {
        let inner = Context {
            is_deferred: true,
            is_printed: true,
            is_last: true,
            is_certain: true,
            exit: Exit::Call,
            scope: ANYWHERE,
            ..context
        };
        let Some((name, words)) = arguments.positional.split_first() else { return inner };
        if !is_constant(&name.text, context) {
            self.may_define_more = true;
            return inner;
        }
        let parameters: Vec<_> = words.iter().map(|word| word.text.to_string()).collect();
        let body = &arguments.passage.text[call.body.clone().unwrap_or_default()];
        let placeholders = || Scanner::new(body.as_bytes()).placeholders(0).map(|(_, it)| it);
        let is_known = parameters.iter().all(|parameter| is_constant(parameter, context));
        let signature = if is_known {
            Signature::of_definition(kind.shape(), &parameters, placeholders())
        } else {
            Signature::open()
        };
        if let Some(body) = call.body.as_ref().filter(|_| !context.is_quiet) {
            let named = parameters.iter().take_while(|it| !it.eq_ignore_ascii_case("&key"));
            let named = named.filter(|it| !it.starts_with('&')).count();
            let drops_lines = kind == DefinitionKind::Function && !arguments.has("whitespace");
            self.template(arguments.passage, body, named, drops_lines, context);
        }
        let package = match arguments.keyword("package") {
            Some(package) => Some(&*package.text).filter(|it| is_constant(it, context) && is_known),
            None => is_known.then_some(if kind == DefinitionKind::Function { "local" } else { "" }),
        };
        let is_of_arguments = |it: Placeholder| match it {
            Placeholder::Percent => false,
            Placeholder::Word(_) | Placeholder::WordOrEscape(_) | Placeholder::Attributes => true,
            _ => kind.shape() == Shape::Simple,
        };
        let has = |marker: &str| parameters.iter().any(|word| word.eq_ignore_ascii_case(marker));
        let definition = KnownDefinition {
            shape: kind.shape(),
            takes_keywords: has("&key"),
            signature,
            usage: parameters.join(" "),
            is_certain: context.is_top,
            is_macro: package == Some(""),
            pastes_arguments: has("&unevalled")
                || has("&attributes")
                || placeholders().any(is_of_arguments),
        };
        self.definitions.define(name.text.to_lowercase(), definition);
        let scope = match package {
            None => ANYWHERE,
            Some("") => self.facts.scope(VariableScope::Nested(Nested::default())),
            Some(package) => self.package_scope(package, Some(&name.text)),
        };
        let is_in_function = matches!(self.facts.scopes[scope], VariableScope::Local(_));
        let inner =
            Context { scope, is_in_function, definition: Some(self.facts.tags.len()), ..inner };
        let parameters = self.parameters(words, inner);
        // What is pasted in may be anything.
        let results = Vec::from_iter(placeholders().next().map(|_| ValueSource::Unknown));
        let (name, place, is_shared) = (name.text.to_lowercase(), place(name), self.is_in_prelude);
        self.facts.tags.push(UserTag {
            name,
            place,
            scope,
            parameters,
            hosts: Vec::new(),
            moves_body: false,
            results,
            is_shared,
        });
        inner
    }

    pub(super) fn package_scope(&mut self, package: &str, function: Option<&str>) -> usize {
        match package.eq_ignore_ascii_case("local") {
            true => self.facts.scope(VariableScope::Local(function.map(String::from))),
            false => self.facts.package(package),
        }
    }

    fn parameters(&mut self, words: &[Passage<'_>], context: Context) -> Vec<UserParameter> {
        let (mut parameters, mut position) = (Vec::new(), 0);
        let (mut is_optional, mut is_keyed, mut is_other) = (false, false, false);
        for word in words {
            match &*word.text.to_lowercase() {
                "&optional" => is_optional = true,
                "&key" => is_keyed = true,
                "&unevalled" => {}
                "&rest" | "&body" | "&attributes" => is_other = true,
                _ => {
                    let given_as = match () {
                        _ if std::mem::take(&mut is_other) => GivenAs::Other,
                        _ if is_keyed => GivenAs::Keyword,
                        _ if is_optional => GivenAs::Optional(position),
                        _ => GivenAs::Required(position),
                    };
                    position += usize::from(matches!(
                        given_as,
                        GivenAs::Optional(_) | GivenAs::Required(_)
                    ));
                    let name = word.text.trim_end_matches("[]");
                    let root = 0..name.find('.').unwrap_or(name.len());
                    let variable = self.note_use(
                        word,
                        root,
                        UseMode::Parameter(ValueSource::Unknown),
                        context,
                    );
                    parameters.push(UserParameter {
                        variable,
                        given_as,
                        is_array: name.len() < word.text.len(),
                    });
                }
            }
        }
        parameters
    }

    /// Reads the arguments of a call of a user tag, and gives the context of its body.
    pub(super) fn user_call(
        &mut self,
        definition: &KnownDefinition,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> Context {
        if self.is_learning {
            self.words(arguments, context);
            return context;
        }
        let name = arguments.tag().to_lowercase();
        let scope = if definition.is_macro {
            self.facts.nested(context.scope, Some(name.clone()))
        } else {
            ANYWHERE
        };
        let pasted =
            Context { scope, is_last: false, is_certain: false, is_in_function: false, ..context };
        let is_pasted = definition.pastes_arguments && !arguments.is_invocation;
        let inner = Context {
            demand: Demand::Copy,
            ..if is_pasted { pasted } else { context }.inside(Level::Word)
        };
        let (mut values, mut keywords) = (Vec::new(), Vec::new());
        for given in arguments.given() {
            let value = self.evaluate(arguments, &given, inner);
            if definition.pastes_arguments {
                [given.keyword, Some(given.word)]
                    .into_iter()
                    .flatten()
                    .for_each(|it| self.may_set(it, context));
            }
            let value = if is_pasted { ValueSource::Unknown } else { value };
            match given.keyword {
                Some(keyword) => {
                    self.word(keyword, inner);
                    keywords.push((place(keyword), value));
                }
                None => values.push(value),
            }
        }
        // A placeholder may bring any number of words.
        let is_known =
            !has_placeholder(&arguments.passage.text[arguments.written.clone()], context)
                && self.definitions.is_settled(&name);
        if let Some(outer) =
            context.definition.filter(|_| definition.shape != Shape::Simple || is_pasted)
        {
            self.facts.tags[outer].hosts.push(name.clone());
        }
        let (place, is_quiet) =
            (arguments.passage.location(arguments.name.clone()), !context.is_linted());
        self.facts.calls.push(TagCall {
            name,
            place,
            scope: context.scope,
            arguments: is_known.then_some(values),
            keywords,
            definition: context.definition,
            is_quiet,
        });
        pasted
    }

    /// Notes that the tag `name` may be called with any arguments.
    pub(super) fn named_as_function(&mut self, name: &str, place: Location, context: Context) {
        let (name, scope) = (name.to_owned(), context.scope);
        self.facts.calls.push(TagCall {
            name,
            place,
            scope,
            arguments: None,
            keywords: Vec::new(),
            definition: context.definition,
            is_quiet: true,
        });
    }

    /// Notes each name in a constant `word`, since the tag that is given it may set that variable.
    fn may_set(&mut self, word: &Passage<'_>, context: Context) {
        let mut start = 0;
        for piece in word.text.split('=').take(2) {
            let span: Span = start..start + piece.len();
            start = span.end + 1;
            if let Some(name) = WrittenName::parse(&word.text, span, context)
                .ok()
                .filter(|_| looks_like_name(piece))
            {
                self.note_use(
                    word,
                    name.root(),
                    UseMode::MaySet,
                    Context { scope: ANYWHERE, ..context },
                );
            }
        }
    }

    /// Finds a call that is meant as the element which its definition hides, and says whether it did.
    pub(super) fn hidden_element(
        &mut self,
        definition: &KnownDefinition,
        passage: &Passage<'_>,
        call: &Call<'_>,
        context: Context,
    ) -> bool {
        let name = passage.text[call.name.clone()].to_lowercase();
        if self.is_learning || !self.checker.catalogue.elements.contains(&name) {
            return false;
        }
        let arguments = self.cut(passage, call, true);
        let has_attributes = arguments
            .keywords
            .iter()
            .any(|(name, _)| definition.signature.keyword(&name.text).is_none());
        let is_in_own = context.definition.is_some_and(|it| self.facts.tags[it].name == name);
        let rest = &passage.text[call.arguments.end..];
        let is_closed = definition.shape == Shape::Simple
            && self.closed.contains(&name)
            && arguments.positional.is_empty()
            && rest[..rest.floor_char_boundary(CLOSER_REACH)].contains(&format!("</{name}>"));
        let is_hidden = is_closed || (is_in_own && (context.is_certain || has_attributes));
        if is_hidden {
            let message = match is_in_own {
                true => {
                    format!("this <{name}> calls the definition itself, which hides the element")
                }
                false => format!("this <{name}> calls the page's own tag, which hides the element"),
            };
            let hint = format!("give the definition another name, such as `my-{name}`");
            self.find(
                context,
                Finding::warning(message, passage.location(call.name.clone()), hint),
            );
        }
        is_hidden
    }
}
