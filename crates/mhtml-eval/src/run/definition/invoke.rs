//! Calls a user tag: substitutes, evaluates the arguments, binds them and runs the text.

use once_cell::race::OnceBox;

use super::super::cache::TextCache;
use super::parameter::{TagParameter, Takes};
use super::prepared::{Pairing, Prepared};
use super::template::Template;
use super::{Definition, Home};
use crate::error::Result;
use crate::limits::Charge;
use crate::run::{Block, Log, Session, Site};
use crate::value::{Array, Name, TableKey, Text, Value};
use crate::vars::{PackageId, Variable};

/// Above this debug level, each call is logged.
const LOGGED_LEVEL: i64 = 5;

/// With how many definitions one call site keeps what it made.
const MOST_ALTERNATIVES: usize = 4;

/// What a session keeps for calls of user tags.
#[derive(Default)]
pub(in crate::run) struct Calls {
    /// For the calls in progress, by their parameters' positions: the arguments until they are
    /// bound, and then what those hide.
    bindings: Vec<(usize, Variable)>,
    /// For call sites that hold what they made with other definitions.
    prepared: TextCache<Pairing, Prepared>,
}

/// One call of a user tag.
#[derive(Clone, Copy)]
struct Activation<'a> {
    definition: &'a Definition,
    site: &'a Site,
    prepared: Option<&'a Prepared>,
    text: &'a Block,
}

impl Session {
    /// `kept` is where the call's site keeps what it made with a definition.
    #[inline(never)]
    pub(super) fn invoke(
        &mut self,
        definition: &Definition,
        site: &Site,
        kept: &OnceBox<Prepared>,
    ) -> Result<Value> {
        let template = &definition.header.template;
        let call = Activation { definition, site, prepared: None, text: &template.text };
        match kept.get() {
            _ if template.is_blank => Ok(Value::EMPTY),
            _ if !template.needs_preparing => self.bind_and_run(call),
            Some(prepared) if prepared.is_for(template) => self.invoke_prepared(call, prepared),
            _ => self.prepare_and_invoke(call, kept),
        }
    }

    #[inline(never)]
    fn prepare_and_invoke(
        &mut self,
        call: Activation<'_>,
        mut kept: &OnceBox<Prepared>,
    ) -> Result<Value> {
        let (template, site) = (&call.definition.header.template, call.site);
        if !self.is_optimized() || !site.is_written() {
            return self.invoke_prepared(call, &Prepared::new(template, site)?);
        }
        for _ in 0..MOST_ALTERNATIVES {
            let prepared = match kept.get() {
                Some(prepared) => prepared,
                None if self.engine.0.allowance.is_low() => break,
                None => {
                    let mut prepared = Prepared::new(template, site)?;
                    prepared.grant = self.engine.0.allowance.grant(prepared.weight());
                    if prepared.grant.is_none() {
                        return self.invoke_prepared(call, &prepared);
                    }
                    kept.get_or_init(|| Box::new(prepared))
                }
            };
            if prepared.is_for(template) {
                return self.invoke_prepared(call, prepared);
            }
            kept = &prepared.alternative;
        }
        let prepared = self.calls.prepared.get_or_make(Pairing::new(template, site), || {
            Prepared::new(template, site).map(|prepared| (prepared.weight(), prepared))
        })?;
        self.invoke_prepared(call, &prepared)
    }

    fn invoke_prepared(&mut self, call: Activation<'_>, prepared: &Prepared) -> Result<Value> {
        let template = &call.definition.header.template;
        let call = Activation { prepared: Some(prepared), ..call };
        if template.evaluates_body_first {
            return self.invoke_with_evaluated_body(call, prepared);
        }
        match &prepared.text {
            Some(_) if prepared.is_blank => Ok(Value::EMPTY),
            text => {
                self.bind_and_run(Activation { text: text.as_ref().unwrap_or(call.text), ..call })
            }
        }
    }

    #[inline(never)]
    fn invoke_with_evaluated_body(
        &mut self,
        call: Activation<'_>,
        prepared: &Prepared,
    ) -> Result<Value> {
        let template = &call.definition.header.template;
        let text = &prepared.paste(template, call.site, |body| self.evaluate(body)?.into_text())?;
        if text.is_blank() {
            Ok(Value::EMPTY)
        } else {
            self.bind_and_run(Activation { text, ..call })
        }
    }

    fn bind_and_run(&mut self, call: Activation<'_>) -> Result<Value> {
        let template = &*call.definition.header.template;
        let _charge = Charge::of::<(usize, Variable)>(template.parameters.len())?;
        let first = self.calls.bindings.len();
        let result = self.stack_arguments(call).and_then(|()| {
            let callers = self.go_home(&call.definition.header.home);
            self.exchange(template, first);
            let outcome = match call.definition.debug_level() {
                0 => self.run_text(call.definition, call.site, call.text),
                level => self.run_debugged(call, level).into(),
            };
            // Of two parameters with one name, the second hides the first.
            if template.repeats_a_name {
                self.calls.bindings[first..].reverse();
            }
            self.exchange(template, first);
            match callers {
                WayBack::Stay => {}
                WayBack::Switch(package) => _ = self.vars.switch_package(package),
                WayBack::Pop => self.vars.pop_anonymous_package(),
            }
            outcome.into_result()
        });
        self.calls.bindings.truncate(first);
        result
    }

    fn stack_arguments(&mut self, call: Activation<'_>) -> Result<()> {
        for (position, parameter) in call.definition.header.template.parameters.iter().enumerate() {
            let block = match parameter.takes {
                Takes::Word(_) | Takes::Keyword => parameter.own_block(call.site)?,
                Takes::Body => call.prepared.and_then(|prepared| prepared.body(call.site)),
                Takes::Rest(_) | Takes::Attributes => {
                    let elements = self.several(call, position, parameter)?;
                    self.calls.bindings.push((position, elements.into()));
                    continue;
                }
            };
            // One that is not given still hides the caller's variable of its name.
            let variable = match block {
                Some(block) => parameter.hold(self.value_for(parameter, block)?)?,
                None => Variable::OMITTED,
            };
            self.calls.bindings.push((position, variable));
        }
        Ok(())
    }

    /// Swaps the bindings from `first` on with the variables of their names.
    #[inline(always)]
    fn exchange(&mut self, template: &Template, first: usize) {
        for (position, variable) in &mut self.calls.bindings[first..] {
            self.vars.exchange(&template.parameters[*position].key, variable);
        }
    }

    /// Makes the package current in which a call runs.
    fn go_home(&mut self, home: &Home) -> WayBack {
        match home {
            Home::Callers => WayBack::Stay,
            Home::Named(package) if let Some(id) = self.vars.resolve_or_create(package) => {
                WayBack::Switch(self.vars.switch_package(id))
            }
            Home::Named(_) | Home::Local => {
                let package = self.vars.acquire();
                self.vars.push_package(package);
                WayBack::Pop
            }
        }
    }

    #[cold]
    fn run_debugged(&mut self, call: Activation<'_>, level: i64) -> Result<Value> {
        if level > LOGGED_LEVEL {
            self.log(Log::Debug, &Text::from("calling ").concat(call.definition.name())?)?;
        }
        let key = TableKey::new(Name::new(":debug-level"));
        let hidden = self.vars.bind(self.vars.current(), &key, false, Variable::new(level.into())?);
        let outcome = self.run_text(call.definition, call.site, call.text);
        self.vars.unbind(&key, hidden);
        outcome.into_result()
    }

    /// The value of a parameter that takes several words, one an element.
    #[inline(never)]
    fn several(
        &mut self,
        call: Activation<'_>,
        position: usize,
        parameter: &TagParameter,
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

    #[inline(always)]
    fn value_for(&mut self, parameter: &TagParameter, block: &Block) -> Result<Value> {
        if parameter.evaluated { self.evaluate(block) } else { block.written().map(Value::from) }
    }
}

/// How a call returns to its caller's package.
enum WayBack {
    Stay,
    Switch(PackageId),
    Pop,
}
