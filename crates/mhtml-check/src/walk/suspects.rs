//! Arguments that are not what their tag takes. Some must wait until all the variables are known.

use mhtml_eval::{Access, ArgumentRole, Gives, Location, Role};

use super::operands::ReadArgument;
use super::reference::looks_like_name;
use super::words::{Arguments, Given, place};
use super::{Context, Walk};
use crate::Finding;
use crate::catalogue::Builtin;
use crate::facts::{IndirectName, PartSelector, Suspect, ValueSource};

impl Walk<'_> {
    /// Finds a test that is never blank. `true` and a numeral other than 0 say so on purpose.
    pub(super) fn constant_test(&mut self, argument: &ReadArgument<'_>, context: Context) {
        let (word, constant) = (argument.given.word, argument.value.as_constant());
        let is_meant = |text: &str| {
            matches!(text.trim(), "" | "true" | "/") || text.parse::<u64>().is_ok_and(|it| it > 0)
        };
        let is_constant =
            constant.map_or(matches!(argument.value, ValueSource::Prose), |it| !is_meant(&it.text));
        if !is_constant || !context.is_linted() {
            return;
        }
        let finding = |hint| {
            Finding::warning(
                "this test is always true, since it is a text that is not blank",
                place(word),
                hint,
            )
        };
        self.find(
            context,
            match constant.map(|it| it.text.trim()) {
                Some("0" | "false" | "no" | "null") => {
                    finding("only a blank text is false, such as \"\"".into())
                }
                Some(name) if looks_like_name(name) => {
                    let read = self.checker.catalogue.reading(name);
                    finding(format!("to test the variable, write {read}")).replacing(read)
                }
                _ => finding("a test is one call, such as <$ n == 3> or <string-eq A B>".into()),
            },
        );
    }

    /// Notes a call that gives the value of a variable, where a name is wanted.
    pub(super) fn suspect_indirect(
        &mut self,
        value: &ValueSource,
        given: &Given<'_>,
        arguments: &Arguments<'_>,
        (access, wants_array): (Access, bool),
        context: Context,
    ) {
        let (whole, is_first) = match value {
            ValueSource::Lines(element, _) if let ValueSource::Selected(whole, _) = &**element => {
                (&**whole, false)
            }
            ValueSource::Selected(whole, PartSelector::Element) => {
                (&**whole, !given.word.text.contains('['))
            }
            whole => (whole, false),
        };
        let is_plain = is_first || !matches!(value, ValueSource::Selected(..));
        if let (&ValueSource::Variable(variable), true) =
            (whole, is_plain && context.is_linted() && given.part.is_none())
        {
            let (place, tag) = (place(given.word), arguments.tag().to_owned());
            self.facts.suspects.push(Suspect::Indirect(IndirectName {
                variable,
                place,
                tag,
                access,
                is_first,
                wants_array,
            }));
        }
    }

    /// Finds the arguments that are not what the tag takes, or notes them for when more is known.
    pub(super) fn suspect_operands(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        read: &[ReadArgument<'_>],
        context: Context,
    ) {
        if !context.is_linted() {
            return;
        }
        let gives = builtin.tag.declared_result();
        let is_query = matches!(builtin.tag.declared_role(), Some(Role::Queries(_)));
        for argument in read {
            let is_field = gives == Some(Gives::Record)
                && argument.given.keyword.is_some_and(|it| !it.text.ends_with("[]"));
            let takes_one = is_field
                || (argument.is(ArgumentRole::Number) && !matches!(gives, Some(Gives::List(_))))
                || (argument.is(ArgumentRole::Value) && argument.slot.word == "ITEM")
                || (is_query && argument.is(ArgumentRole::Value) && !self.takes_list(arguments));
            match &argument.value {
                ValueSource::Lines(_, list) if takes_one => {
                    let message = format!(
                        "<{}> takes one value here, and gets this list as the lines of one text",
                        arguments.tag()
                    );
                    let finding = Finding::warning(
                        message,
                        list.clone(),
                        "take one element, or loop over them",
                    );
                    self.find(
                        context,
                        match argument.given.keyword.filter(|_| is_field) {
                            Some(name) => {
                                let (end, hint) = (
                                    place(name).span().end,
                                    format!("write `{}[]=` for a field that is a list", name.text),
                                );
                                Finding { error: finding.error.with_hint(hint), ..finding }
                                    .fixed(end..end, "[]")
                            }
                            None => finding,
                        },
                    );
                }
                ValueSource::Selected(..) | ValueSource::Variable(_)
                    if gives == Some(Gives::Rounded) =>
                {
                    self.facts
                        .suspects
                        .push(Suspect::Division(argument.value.clone(), arguments.tag().into()));
                }
                ValueSource::Quotient(division)
                    if matches!(gives, Some(Gives::Product | Gives::Rounded)) =>
                {
                    // To multiply by the divisor again rounds down on purpose.
                    let is_divisor = |it: &ReadArgument<'_>| {
                        division.words.last().is_some_and(|last| *last == it.given.word.text)
                    };
                    if !read.iter().any(is_divisor) {
                        self.facts.suspects.push(Suspect::Division(
                            argument.value.clone(),
                            arguments.tag().into(),
                        ));
                    }
                }
                value if argument.is(ArgumentRole::Json) => {
                    self.facts.suspects.push(Suspect::Json(value.clone()))
                }
                _ if argument.is(ArgumentRole::EncodedName) && !arguments.has("strip") => {
                    self.encoded_name(argument, arguments, context)
                }
                _ => {}
            }
            // The header of a table may well have the names of variables.
            let is_header = gives == Some(Gives::Row) && !argument.given.word.text.contains('.');
            if let Some(variable) =
                argument.word.filter(|_| argument.is(ArgumentRole::Value) && !is_header)
            {
                self.suspect_word(variable, place(argument.given.word), builtin, arguments);
            }
        }
        if let [left, right] =
            Vec::from_iter(read.iter().filter(|it| it.is(ArgumentRole::Compared)))[..]
        {
            self.facts
                .suspects
                .push(Suspect::Comparison([left, right].map(|it| (it.value.clone(), it.word))));
        }
    }

    fn suspect_word(
        &mut self,
        variable: usize,
        place: Location,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
    ) {
        let opener = arguments.place();
        let is_of_call = |it: &mut Suspect| {
            matches!(it, Suspect::Indirect(it)
        if it.access == Access::Changes && it.place.file() == opener.file() && opener.span().contains(&it.place.span().start))
        };
        let suspect = match self.facts.suspects.pop_if(is_of_call) {
            Some(_) => Suspect::Swap {
                variable,
                place,
                form: format!("<{} {}>", arguments.tag(), builtin.tag.signature()),
            },
            None => Suspect::Word { variable, place },
        };
        self.facts.suspects.push(suspect);
    }

    fn encoded_name(
        &mut self,
        argument: &ReadArgument<'_>,
        arguments: &Arguments<'_>,
        context: Context,
    ) {
        let word = argument.given.word;
        if let Some((package, _)) = word
            .text
            .split_once("::")
            .filter(|_| looks_like_name(&word.text) && argument.given.part.is_none())
        {
            let message =
                format!("`{}::` will be a part of this name in the query", package.to_uppercase());
            let finding = Finding::warning(
                message,
                place(word),
                "add strip=true, or strip=\"\" if that is meant",
            );
            let end = arguments.passage.location(arguments.written.clone()).span().end;
            self.find(context, finding.fixed(end..end, " strip=true"));
        }
    }
}
