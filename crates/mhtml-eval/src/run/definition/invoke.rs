//! Calls a user tag: substitutes, evaluates the arguments, binds them and runs the text.

use std::rc::Rc;

use once_cell::race::OnceBox;

use super::super::recent::Recent;
use super::parameter::{Parameter, Takes};
use super::prepared::{Pairing, Prepared};
use super::{Definition, DefinitionKind, Home};
use crate::error::{Error, Jump, Result};
use crate::limits::{Charge, steps};
use crate::run::{Block, Callable, Log, Node, Session, Site};
use crate::value::{Array, Key, Name, Text, Value};
use crate::vars::{Holding, PackageId, Variable};

/// Above this debug level, each call is logged.
const LOGGED_LEVEL: i64 = 5;

/// What a session keeps for calls of user tags.
#[derive(Default)]
pub(in crate::run) struct Calls {
    /// For the calls in progress, by their parameters' positions: the arguments until they are
    /// bound, and then what those hide.
    bindings: Vec<(usize, Variable)>,
    /// For call sites that hold what they made with another definition.
    prepared: Recent<Pairing, Prepared>,
}

/// One call of a user tag.
#[derive(Clone, Copy)]
struct Invocation<'a> {
    definition: &'a Definition,
    site: &'a Site,
    prepared: Option<&'a Prepared>,
    text: &'a Block,
}

/// The node for a call of whatever definition has this name when it runs.
pub(in crate::run) fn compile(site: Site, name: Name) -> Node {
    let (key, prepared) = (Key::new(name), OnceBox::new());
    site.run(move |call| call.session.call_user(call.site, &key, &prepared))
}

impl Session {
    #[inline]
    fn call_user(&mut self, site: &Site, key: &Key, kept: &OnceBox<Prepared>) -> Result<Value> {
        let variable = match self.vars.user_tag(key) {
            Some(variable) => Some(variable),
            None => {
                self.vars.inherit(&key.name);
                self.vars.user_tag(key)
            }
        };
        let Some(Callable::User(definition)) = variable.and_then(Variable::as_callable) else {
            return Ok(Value::EMPTY);
        };
        // The call finishes with this definition even if its text makes another.
        let definition = Rc::clone(definition);
        let template = &definition.header.template;
        let call =
            Invocation { definition: &definition, site, prepared: None, text: &template.text };
        match kept.get() {
            _ if template.is_blank => Ok(Value::EMPTY),
            _ if !template.needs_preparing => self.invoke(call),
            Some(prepared) if prepared.is_for(template) => self.invoke_prepared(call, prepared),
            _ => self.prepare_and_invoke(call, kept),
        }
    }

    #[inline(never)]
    fn prepare_and_invoke(
        &mut self,
        call: Invocation<'_>,
        kept: &OnceBox<Prepared>,
    ) -> Result<Value> {
        let (template, site) = (&call.definition.header.template, call.site);
        if !self.keeps_steps || !site.is_written() {
            return self.invoke_prepared(call, &Prepared::new(template, site)?);
        }
        if kept.get().is_none() && !self.engine.0.allowance.is_low() {
            let mut prepared = Prepared::new(template, site)?;
            prepared.permit = self.engine.0.allowance.permit(prepared.weight());
            if prepared.permit.is_none() {
                return self.invoke_prepared(call, &prepared);
            }
            let prepared = kept.get_or_init(|| Box::new(prepared));
            if prepared.is_for(template) {
                return self.invoke_prepared(call, prepared);
            }
        }
        let prepared = self.calls.prepared.get_or_make(Pairing::new(template, site), || {
            Prepared::new(template, site).map(|prepared| (prepared.weight(), prepared))
        })?;
        self.invoke_prepared(call, &prepared)
    }

    fn invoke_prepared(&mut self, call: Invocation<'_>, prepared: &Prepared) -> Result<Value> {
        let template = &call.definition.header.template;
        let evaluated;
        let text = if template.evaluates_body_first {
            evaluated =
                prepared.paste(template, call.site, |body| self.evaluate(body)?.into_text())?;
            &evaluated
        } else {
            prepared.text.as_ref().unwrap_or(call.text)
        };
        if text.is_blank() {
            return Ok(Value::EMPTY);
        }
        self.invoke(Invocation { prepared: Some(prepared), text, ..call })
    }

    #[inline]
    fn invoke(&mut self, call: Invocation<'_>) -> Result<Value> {
        let definition = call.definition;
        let is_plain = definition.header.template.has_plain_names && definition.debug_level() == 0;
        match definition.header.home {
            Home::Local if is_plain => self.invoke_locally(call),
            _ => self.invoke_with_bindings(call),
        }
    }

    /// A new package hides nothing, so the arguments go straight into it.
    #[inline]
    fn invoke_locally(&mut self, call: Invocation<'_>) -> Result<Value> {
        let package = self.vars.acquire();
        let result = self.fill(call, package).and_then(
            #[inline]
            |()| {
                self.vars.push_package(package);
                let result = self.run_text(call);
                self.vars.pop_package();
                result
            },
        );
        self.vars.release(package);
        result
    }

    #[inline]
    fn fill(&mut self, call: Invocation<'_>, package: PackageId) -> Result<()> {
        for (position, parameter) in call.definition.header.template.parameters.iter().enumerate() {
            if let Some(content) = self.argument(call, position, parameter)? {
                self.vars.add_local(package, &parameter.key.name, content);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn invoke_with_bindings(&mut self, call: Invocation<'_>) -> Result<Value> {
        let parameters = &call.definition.header.template.parameters;
        let _charge = Charge::of::<(usize, Variable)>(parameters.len())?;
        let first = self.calls.bindings.len();
        let exchange = |session: &mut Self, package| {
            for (position, variable) in &mut session.calls.bindings[first..] {
                session.vars.exchange(package, &parameters[*position].key, variable);
            }
        };
        let result = self.stack_arguments(call).and_then(|()| {
            self.at_home(&call.definition.header.home, |session| {
                let package = session.vars.current();
                exchange(session, package);
                let result = match call.definition.debug_level() {
                    0 => session.run_text(call),
                    level => session.run_debugged(call, level),
                };
                // Of two parameters with one name, the second hides the first.
                if call.definition.header.template.repeats_a_name {
                    session.calls.bindings[first..].reverse();
                }
                exchange(session, package);
                result
            })
        });
        self.calls.bindings.truncate(first);
        result
    }

    #[inline]
    fn stack_arguments(&mut self, call: Invocation<'_>) -> Result<()> {
        for (position, parameter) in call.definition.header.template.parameters.iter().enumerate() {
            if let Some(content) = self.argument(call, position, parameter)? {
                self.calls.bindings.push((position, Variable::of(content)));
            }
        }
        Ok(())
    }

    #[inline]
    fn at_home(
        &mut self,
        home: &Home,
        run: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let package = match home {
            Home::Callers => return run(self),
            Home::Named(package) => self.vars.resolve_or_create(package),
            Home::Local => None,
        };
        let Some(package) = package else { return self.in_anonymous_package(run) };
        let callers = self.vars.switch_package(package);
        let result = run(self);
        self.vars.switch_package(callers);
        result
    }

    fn in_anonymous_package<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let package = self.vars.acquire();
        self.vars.push_package(package);
        let result = run(self);
        self.vars.pop_package();
        self.vars.release(package);
        result
    }

    #[cold]
    fn run_debugged(&mut self, call: Invocation<'_>, level: i64) -> Result<Value> {
        if level > LOGGED_LEVEL {
            self.log(Log::Debug, &Text::from("calling ").concat(call.definition.name())?)?;
        }
        let key = Key::new(Name::new(":debug-level"));
        let binding =
            self.vars.bind(self.vars.current(), &key, false, Variable::new(level.into())?);
        let result = self.run_text(call);
        self.vars.unbind(&key, binding);
        result
    }

    #[inline]
    fn run_text(&mut self, call: Invocation<'_>) -> Result<Value> {
        self.meter.descend().map_err(|error| call.site.chain(error))?;
        let mut result = self.run_block(call.text);
        self.meter.ascend();
        if let Err(error) = result {
            result = self.leave(call, error);
        }
        result
    }

    fn leave(&mut self, call: Invocation<'_>, error: Error) -> Result<Value> {
        match error.as_jump() {
            Some(Jump::Return) => Ok(std::mem::take(&mut self.returned)),
            Some(Jump::Break) if call.definition.kind() == DefinitionKind::Function => {
                Ok(Value::EMPTY)
            }
            _ => Err(call.site.chain(error)),
        }
    }

    /// What the parameter at `position` is bound to, if anything.
    #[inline]
    fn argument(
        &mut self,
        call: Invocation<'_>,
        position: usize,
        parameter: &Parameter,
    ) -> Result<Option<Holding>> {
        let site = call.site;
        let block = match parameter.takes {
            Takes::Word(word) => site.positional.get(word),
            Takes::Keyword => {
                steps::pace(site.keywords.len())?;
                site.keyword(&parameter.key.name)
            }
            Takes::Body => call.prepared.and_then(|prepared| prepared.body(site)),
            Takes::Rest(_) | Takes::Attributes => {
                return self.several(call, position, parameter).map(|it| Some(Holding::Many(it)));
            }
        };
        let Some(block) = block else { return Ok(None) };

        let value = self.value_for(parameter, block)?;
        Ok(Some(match value {
            _ if parameter.is_array => Holding::Many(value.split_lines()?),
            _ if value.is_array() => Variable::new(value)?.content,
            _ => Holding::One(value),
        }))
    }

    /// The value of a parameter that takes several words, one an element.
    #[inline(never)]
    fn several(
        &mut self,
        call: Invocation<'_>,
        position: usize,
        parameter: &Parameter,
    ) -> Result<Array> {
        let blocks =
            match (parameter.takes, call.prepared.map_or(&[][..], |it| &it.taken[position])) {
                (Takes::Rest(from), []) => call.site.positional.get(from..).unwrap_or_default(),
                (_, taken) => taken,
            };
        let mut elements = Array::new();
        for block in blocks {
            elements.push(self.value_for(parameter, block)?)?;
        }
        Ok(elements)
    }

    #[inline]
    fn value_for(&mut self, parameter: &Parameter, block: &Block) -> Result<Value> {
        if parameter.evaluated { self.evaluate(block) } else { block.written().map(Value::from) }
    }
}
