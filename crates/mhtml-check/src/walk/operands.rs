//! Reads each argument of a built-in tag as what its declaration says that it is.

use mhtml_eval::{Access, ArgumentRole, Gives};

use super::reference::{ComputedName, WrittenName, looks_like_name};
use super::words::{Arguments, Given};
use super::{Context, Level, Walk};
use crate::catalogue::Builtin;
use crate::facts::{ANYWHERE, Demand, PartSelector, UseMode, ValueSource};
use crate::signature::{SignatureOperand, SignatureWord};

/// An argument, and what is known of it once it has been read.
pub(super) struct ReadArgument<'a> {
    pub(super) given: Given<'a>,
    pub(super) slot: &'a SignatureWord,
    /// Its value, or for a name all that the variable holds.
    pub(super) value: ValueSource,
    /// The variable that it names, if the tag stores in that.
    pub(super) target: Option<WrittenName>,
    /// Its place among the uses, if it is a bare word that may be meant as a variable.
    pub(super) word: Option<usize>,
}

impl ReadArgument<'_> {
    pub(super) fn is(&self, role: ArgumentRole) -> bool {
        self.slot.role == Some(role)
    }
}

impl Walk<'_> {
    /// Reads the arguments. It gives the call's result, and the context of its body.
    pub(super) fn operands(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> (ValueSource, Context) {
        if self.is_learning {
            self.words(arguments, context);
            return (ValueSource::Unknown, context);
        }
        let slots = Vec::from_iter(arguments.given().map(|it| it.slot(&builtin.signature)));
        let last = arguments.positional.len().checked_sub(1);
        let (mut read, mut inner, mut items) =
            (Vec::<ReadArgument<'_>>::new(), context, Vec::new());
        for (given, slot) in arguments.given().zip(slots) {
            let mut argument =
                ReadArgument { given, slot, value: ValueSource::Unknown, target: None, word: None };
            // What follows the list is evaluated for each of its elements.
            let has_list =
                items.iter().any(|(_, list)| read.iter().any(|it| it.slot.word == *list));
            let outer = if has_list && given.keyword.is_none() { inner } else { context };
            match slot.role {
                Some(ArgumentRole::Item(list)) => {
                    inner.scope = self.facts.nested(inner.scope, None);
                    let name = self.name_to_set(&given, arguments, context);
                    let at = name.map(|it| {
                        self.set_name(given.word, &it, ValueSource::Unknown, UseMode::Bind, inner)
                    });
                    items.push((at, list));
                }
                _ => self.operand_value(
                    builtin,
                    arguments,
                    &mut argument,
                    given.position == last,
                    outer,
                ),
            }
            self.pair(builtin, arguments, &argument, context);
            read.push(argument);
        }
        for (at, list) in items {
            let list = read.iter().find(|it| it.slot.word == list).map(|it| it.value.clone());
            if let (Some(at), Some(list)) = (at, list) {
                self.facts.uses[at].mode = UseMode::Bind(list.select(PartSelector::Element));
            }
        }
        self.suspect_operands(builtin, arguments, &read, context);
        (self.result(builtin, arguments, &read, context), inner)
    }

    fn operand_value(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        argument: &mut ReadArgument<'_>,
        is_last: bool,
        context: Context,
    ) {
        let (given, slot) = (argument.given, argument.slot);
        match slot.access(given.part.is_some(), given.word.is_quoted) {
            Some(Access::Sets) => argument.target = self.name_to_set(&given, arguments, context),
            Some(access) => self.variable_operand(builtin, arguments, argument, access, context),
            None => {
                let (findings, inner) =
                    (self.report.findings.len(), context_of(slot, &given, is_last, context));
                argument.value = self.evaluate(arguments, &given, inner);
                let is_test = match slot.role {
                    Some(ArgumentRole::Condition | ArgumentRole::Alternative) => {
                        !is_last || context.demand == Demand::Test
                    }
                    _ => slot.operand == SignatureOperand::Test,
                };
                // A fault inside the test is the better explanation.
                if is_test && given.part.is_none() && findings == self.report.findings.len() {
                    self.constant_test(argument, context);
                }
                if slot.word == "ARRAYVAR" {
                    self.elements_are_read(&argument.value);
                }
                self.names_in_operand(argument, context);
            }
        }
    }

    /// The name that an argument gives for a variable to set, unless that is computed.
    fn name_to_set(
        &mut self,
        given: &Given<'_>,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> Option<WrittenName> {
        let value = self.evaluate(arguments, given, context.inside(Level::Word));
        self.suspect_indirect(&value, given, arguments, (Access::Sets, false), context);
        self.target(given, context)
    }

    fn target(&mut self, given: &Given<'_>, context: Context) -> Option<WrittenName> {
        let name = WrittenName::parse(&given.word.text, given.word.whole(), context);
        name.map_err(|name| self.set_computed(&name, context))
            .ok()
            .filter(|_| !given.word.text.is_empty())
    }

    /// Reads the name of a variable that the tag reads or changes.
    fn variable_operand(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        argument: &mut ReadArgument<'_>,
        access: Access,
        context: Context,
    ) {
        let (given, slot, gives) = (argument.given, argument.slot, builtin.tag.declared_result());
        let value = self.evaluate(arguments, &given, context.inside(Level::Word));
        let wants_array = slot.word == "ARRAYVAR";
        self.suspect_indirect(&value, &given, arguments, (access, wants_array), context);
        let is_optional =
            matches!(slot.role, Some(ArgumentRole::OptionalName | ArgumentRole::EncodedName));
        // Such a tag only sorts or removes, so there must be something there.
        let only_reorders = matches!(gives, Some(Gives::List(parts)) if parts == slot.word);
        if access == Access::Changes && !only_reorders {
            argument.target = self.target(&given, context);
            return;
        }
        let name = match WrittenName::parse(&given.word.text, given.word.whole(), context) {
            Ok(name) => name,
            Err(ComputedName(start)) => {
                // Where an array is wanted, a call gives the array itself unless it picks one value.
                let is_array = wants_array
                    && given.word.text.starts_with('<')
                    && !matches!(value, ValueSource::Selected(_, PartSelector::Element));
                if !is_array {
                    self.outline.note_computed(&start);
                }
                if wants_array {
                    self.elements_are_read(&value);
                }
                // To a tag that gives values, a call gives only a name.
                argument.value = if gives == Some(Gives::Variables) {
                    ValueSource::Unknown
                } else {
                    value.select(PartSelector::Array)
                };
                return;
            }
        };
        let mode = match gives {
            _ if matches!(&*given.word.text, "" | "/") => return,
            _ if is_optional => UseMode::Read(Demand::Optional),
            Some(Gives::Variables) => UseMode::Read(context.demand),
            _ if wants_array => UseMode::ReadAll,
            _ => UseMode::Read(Demand::Value),
        };
        argument.value = self.read_name(given.word, &name, mode, context);
        if gives == Some(Gives::Variables) {
            let element = argument.value.clone().select(PartSelector::Element);
            argument.value = if name.is_all() {
                ValueSource::Lines(element.into(), arguments.place())
            } else {
                element
            };
        }
    }

    /// Reads the name of a pair such as `total=0`.
    fn pair(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        argument: &ReadArgument<'_>,
        context: Context,
    ) {
        let Some(word) = argument.given.keyword else { return };
        let key = Given { keyword: None, word, part: None, position: None };
        let slot =
            builtin.signature.pair_name().filter(|_| !builtin.signature.has_keyword(&word.text));
        match slot.map(|slot| (slot, slot.access(false, false))) {
            Some((_, Some(Access::Sets))) => {
                let value = if argument.is(ArgumentRole::Deferred) {
                    ValueSource::Unknown
                } else {
                    argument.value.clone()
                };
                let name = self.name_to_set(&key, arguments, context);
                name.into_iter().for_each(|it| {
                    _ = self.set_name(word, &it, value.clone(), UseMode::Set, context)
                });
            }
            Some((slot, Some(access))) => {
                let mut key = ReadArgument {
                    given: key,
                    slot,
                    value: ValueSource::Unknown,
                    target: None,
                    word: None,
                };
                self.variable_operand(builtin, arguments, &mut key, access, context);
            }
            _ => _ = self.evaluate(arguments, &key, context.inside(Level::Word)),
        }
    }

    /// Notes the variables that an argument which is a value names, or may be meant to.
    fn names_in_operand(&mut self, argument: &mut ReadArgument<'_>, context: Context) {
        let (word, is_bare) = (argument.given.word, !argument.given.word.is_quoted);
        let (is_constant, is_in_tag) =
            (argument.value.as_constant().is_some(), argument.given.part.is_none());
        // An index may be computed, as in `prices[<add at 1>]`.
        let name = || {
            let start = if is_constant { &word.text } else { word.text.split_once('[')?.0 };
            let name = WrittenName::parse(&word.text, word.whole(), context);
            name.ok().filter(|_| looks_like_name(start))
        };
        match argument.slot.role {
            Some(ArgumentRole::Number) if is_in_tag && is_constant => {
                // The words of a formula need no spaces around their signs.
                let pieces = word.text.split(|it: char| it.is_whitespace() || "+*/()".contains(it));
                let mut start = 0;
                for piece in pieces {
                    let span = start + piece.len() - piece.trim_start_matches('-').len()
                        ..start + piece.len();
                    start = word.text.ceil_char_boundary(span.end + 1);
                    let value = self.read_number(word, span, context);
                    argument.value =
                        value.filter(|_| piece == word.text).unwrap_or(argument.value.clone());
                }
            }
            Some(ArgumentRole::Number) if is_in_tag => {
                if let Some(name) = name() {
                    self.read_name(word, &name, UseMode::Read(Demand::Value), context);
                }
            }
            _ if is_in_tag && argument.slot.word == "ALIST" => {
                if let Some(name) = name() {
                    argument.value =
                        self.read_name(word, &name, UseMode::Read(context.demand), context);
                }
            }
            _ if !is_constant => {}
            Some(ArgumentRole::Value | ArgumentRole::Compared) if is_bare => {
                argument.word =
                    name().map(|it| self.note_use(word, it.root(), UseMode::Word, context));
            }
            None if argument.slot.may_name_variable() => {
                name()
                    .into_iter()
                    .for_each(|it| _ = self.note_use(word, it.root(), UseMode::MaySet, context));
            }
            _ => {}
        }
    }
}

/// The context in which an argument that is no name is evaluated.
fn context_of(slot: &SignatureWord, given: &Given<'_>, is_last: bool, outer: Context) -> Context {
    let inner = outer.inside(Level::Word);
    let branch = Context {
        demand: outer.demand,
        is_printed: outer.is_printed,
        is_last: outer.is_last,
        ..inner
    };
    match slot.role {
        Some(ArgumentRole::Deferred) => Context { scope: ANYWHERE, ..inner },
        Some(ArgumentRole::Branch) => branch,
        Some(ArgumentRole::Condition | ArgumentRole::Alternative) if is_last => branch,
        Some(ArgumentRole::Alternative) if outer.demand != Demand::Test => {
            Context { demand: Demand::Optional, ..inner }
        }
        Some(ArgumentRole::Condition | ArgumentRole::Alternative) => {
            Context { demand: Demand::Test, ..inner }
        }
        _ if slot.operand == SignatureOperand::Test => Context { demand: Demand::Test, ..inner },
        Some(ArgumentRole::Compared) => Context { demand: Demand::Comparison, ..inner },
        None if given.keyword.is_some() => Context { demand: Demand::Copy, ..inner },
        _ => inner,
    }
}
