//! What a call of a built-in tag gives, and what it stores in the variables that it names.

use std::sync::Arc;

use mhtml_eval::{Access, ArgumentRole, Gives, Role};

use super::operands::ReadArgument;
use super::words::Arguments;
use super::{Context, Walk};
use crate::catalogue::Builtin;
use crate::facts::{
    ANYWHERE, Demand, Division, PartSelector, RecordOrigin, UseMode, ValueSource, text_at,
};

impl Walk<'_> {
    pub(super) fn result(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        read: &[ReadArgument<'_>],
        context: Context,
    ) -> ValueSource {
        self.fields_of_elements(read, context);
        self.packages(builtin, read, context);
        let made = self.made(builtin, arguments, read, context);
        let mut is_stored = false;
        for argument in read {
            let access =
                argument.slot.access(argument.given.part.is_some(), argument.given.word.is_quoted);
            let is_destination =
                argument.is(ArgumentRole::Destination) || argument.slot.word == "into=";
            is_stored |= is_destination || access == Some(Access::Changes);
            let Some(name) = &argument.target else { continue };
            let (value, mode): (_, fn(_) -> _) = match argument.slot.role {
                Some(ArgumentRole::Counter) => (ValueSource::WholeNumber, UseMode::Set),
                _ if is_destination => (made.clone(), UseMode::Replace),
                _ if access == Some(Access::Changes) => (made.clone(), UseMode::Change),
                _ => (ValueSource::Unknown, UseMode::Set),
            };
            self.set_name(argument.given.word, name, value, mode, context);
        }
        let is_tag = !arguments.is_invocation;
        let may_spread = builtin.signature.has_positional(ArgumentRole::Destination);
        match made {
            _ if builtin.tag.declared_result() == Some(Gives::Nothing) && is_tag => {
                ValueSource::any_of([])
            }
            ValueSource::Unknown if is_stored => made,
            _ if is_stored && is_tag => ValueSource::any_of([]),
            _ if is_stored => ValueSource::Unknown,
            _ if may_spread && is_tag => {
                self.spread(&made, context);
                ValueSource::Unknown
            }
            ValueSource::List(element) if is_tag => ValueSource::Lines(element, arguments.place()),
            made => made,
        }
    }

    /// The value that the tag makes, wherever that goes.
    fn made(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        read: &[ReadArgument<'_>],
        context: Context,
    ) -> ValueSource {
        let values = |keep: &dyn Fn(&ReadArgument<'_>) -> bool| {
            Vec::from_iter(read.iter().filter(|it| keep(it)).map(|it| it.value.clone()))
        };
        let numbers = || values(&|it| it.is(ArgumentRole::Number));
        match (builtin.tag.declared_role(), builtin.tag.declared_result()) {
            (Some(Role::Queries(load)), _) => self.query(load, arguments, context),
            (Some(Role::RunsCommand), _) => self.command(arguments, context),
            (Some(Role::Decides), _) if !arguments.is_invocation => {
                ValueSource::Answer(arguments.place())
            }
            (_, Some(Gives::Variables)) if let [only] = read => only.value.clone(),
            (_, Some(Gives::Data)) => self.data(builtin, arguments, context),
            (_, Some(Gives::Record)) => record(arguments, read),
            (_, Some(Gives::List(""))) => ValueSource::Unknown.list(),
            (_, Some(Gives::List(parts))) => {
                // A variable that is changed keeps what it has.
                let parts = values(&|it| {
                    it.target.is_none() && parts.split(' ').any(|part| part == it.slot.word)
                });
                ValueSource::any_of(parts.into_iter().map(element)).list()
            }
            (_, Some(Gives::Groups(names))) => {
                let items = read
                    .first()
                    .map_or(ValueSource::Unknown, |it| element(it.value.clone()).list());
                let fields = names
                    .split(' ')
                    .map(|it| (it.into(), ValueSource::Unknown))
                    .chain([("items".into(), items)]);
                ValueSource::record(
                    RecordOrigin::Written,
                    Some(arguments.place()),
                    fields.collect(),
                )
                .list()
            }
            (Some(Role::Returns), _) => ValueSource::any_of(values(&|_| true)),
            (_, Some(Gives::Count)) => ValueSource::WholeNumber,
            (_, Some(Gives::Sum | Gives::Product)) => ValueSource::Arithmetic(numbers().into()),
            (_, Some(Gives::Quotient)) => {
                let words =
                    read.iter().map(|it| text_at(&it.given.word.written()).into()).collect();
                ValueSource::Quotient(Arc::new(Division {
                    operands: numbers(),
                    words,
                    is_in_expression: arguments.is_invocation,
                    place: arguments.place(),
                }))
            }
            _ if let [.., key, value] = read
                && key.is(ArgumentRole::Key)
                && !arguments.is_invocation =>
            {
                let field = |name: &str| vec![(name.to_owned(), as_stored(value.value.clone()))];
                key.value.as_constant().map_or(ValueSource::Unknown, |it| {
                    ValueSource::record(
                        RecordOrigin::Addition,
                        Some(it.place.clone()),
                        field(&it.text),
                    )
                })
            }
            _ => match values(&|it| it.is(ArgumentRole::Branch)) {
                branches if branches.is_empty() || arguments.has("default") => ValueSource::Unknown,
                branches => ValueSource::any_of(branches),
            },
        }
    }

    /// Notes the arguments that name a field, as in `<sort-by rows -price>`.
    fn fields_of_elements(&mut self, read: &[ReadArgument<'_>], context: Context) {
        let Some(list) = read.first() else { return };
        let fields = read.iter().filter(|it| it.is(ArgumentRole::Field));
        for word in fields.filter(|it| it.value.as_constant().is_some()).map(|it| it.given.word) {
            let path = word.text.trim_start_matches('-');
            let (start, name) =
                (word.text.len() - path.len(), path.split(['.', '[']).next().unwrap_or_default());
            if !name.is_empty() && (name == path || list.given.part.is_none()) {
                let place = word.location(start..start + name.len());
                let owner = list.given.word.text.trim_start_matches("<$ ").trim_end_matches('>');
                self.read_field(
                    list.value.clone(),
                    owner,
                    (name, place),
                    Context { demand: Demand::Value, ..context },
                );
            }
        }
    }

    /// Notes the packages in which the tag sets variables of any name.
    fn packages(&mut self, builtin: &Builtin, read: &[ReadArgument<'_>], context: Context) {
        let is_package = |it: &&ReadArgument<'_>| {
            it.is(ArgumentRole::Package) || it.is(ArgumentRole::PackageOrCurrent)
        };
        let mut scopes = Vec::new();
        for argument in read.iter().filter(is_package) {
            scopes.push(match argument.value.as_constant().map(|it| it.text.trim()) {
                Some("") => context.scope,
                Some(name) => self.facts.package(name),
                None => ANYWHERE,
            });
        }
        if scopes.is_empty() && builtin.signature.has(ArgumentRole::PackageOrCurrent) {
            scopes.push(context.scope);
        }
        self.facts.computed.extend(scopes.into_iter().map(|scope| (scope, String::new())));
    }

    /// Notes that each field of `value` becomes a variable.
    fn spread(&mut self, value: &ValueSource, context: Context) {
        let loaded = if let ValueSource::Data(file) = value {
            self.checker.data(file)
        } else {
            ValueSource::Unknown
        };
        match &loaded {
            ValueSource::AnyOf(all) if let [ValueSource::Record(record)] = &all[..] => {
                let fields = record.fields.iter();
                self.facts.inputs.extend(
                    fields.map(|(name, value)| (context.scope, name.to_lowercase(), value.clone())),
                );
            }
            _ => self.facts.computed.push((context.scope, String::new())),
        }
    }
}

fn record(arguments: &Arguments<'_>, read: &[ReadArgument<'_>]) -> ValueSource {
    let field = |it: &ReadArgument<'_>| {
        let name = &it.given.keyword.filter(|name| !name.text.contains(['<', '%']))?.text;
        Some(match name.strip_suffix("[]") {
            Some(name) => (name.to_owned(), it.value.clone().select(PartSelector::Array)),
            None => (name.to_string(), it.value.clone()),
        })
    };
    let fields = read.iter().map(field).collect::<Option<_>>();
    fields.map_or(ValueSource::Unknown, |it| {
        ValueSource::record(RecordOrigin::Written, Some(arguments.place()), it)
    })
}

/// A tag that makes a list takes the lines of a list for elements.
fn element(part: ValueSource) -> ValueSource {
    as_stored(part).select(PartSelector::Element)
}

fn as_stored(value: ValueSource) -> ValueSource {
    if let ValueSource::Lines(element, _) = value { ValueSource::List(element) } else { value }
}
