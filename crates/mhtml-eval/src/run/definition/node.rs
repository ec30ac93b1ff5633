//! The node of a call of a user tag.

use std::rc::Rc;

use once_cell::race::OnceBox;

use super::super::node::{RunNode, run_after_checks};
use super::parameter::TagParameter;
use super::prepared::Prepared;
use super::{Definition, DefinitionKind};
use crate::error::{Error, Jump, Result};
use crate::run::{Block, Callable, Node, Session, Site};
use crate::value::{Name, Outcome, TableKey, Value};
use crate::vars::{Holding, PackageId};

/// The node for a call of whatever definition has this name when it runs.
pub(in crate::run) fn compile(site: Site, name: Name) -> Node {
    Node(Box::new(UserCall { site, key: TableKey::new(name), prepared: OnceBox::new() }))
}

struct UserCall {
    site: Site,
    key: TableKey,
    prepared: OnceBox<Prepared>,
}

impl RunNode for UserCall {
    fn run(&self, session: &mut Session) -> Outcome {
        if !session.admits_call() {
            return run_after_checks(self, session);
        }
        // The call finishes with this definition even if its text makes another.
        let Some(definition) = session.definition(&self.key) else { return Outcome::Empty };
        if self.site.is_in_expression
            && let Some(result) = session.invoke_in_expression(&definition, &self.site)
        {
            return result.map_err(|error| self.site.blame(error)).into();
        }
        if definition.header.is_plain_function
            && definition.debug_level() == 0
            && self.site.is_optimized
        {
            return session.call_in_new_package(&definition, &self.site);
        }
        let result = session.invoke(&definition, &self.site, &self.prepared);
        result.map_err(|error| self.site.blame(error)).into()
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl Session {
    fn definition(&mut self, key: &TableKey) -> Option<Rc<Definition>> {
        let variable = match self.vars.user_tag(key) {
            Some(variable) => variable,
            None => {
                self.vars.inherit(&key.name);
                self.vars.user_tag(key)?
            }
        };
        match variable.as_callable()? {
            Callable::User(definition) => Some(definition.clone()),
            Callable::Builtin(_) => None,
        }
    }

    /// A new package hides nothing, so the arguments go straight into it.
    fn call_in_new_package(&mut self, definition: &Definition, site: &Site) -> Outcome {
        let (template, package) = (&*definition.header.template, self.vars.acquire());
        for parameter in &template.parameters {
            if let Err(error) = self.pass(parameter, site, package) {
                self.vars.release(package);
                return Outcome::Failure(site.blame(error));
            }
        }
        self.vars.push_package(package);
        let outcome = self.run_text(definition, site, &template.text);
        self.vars.pop_anonymous_package();
        outcome
    }

    fn pass(&mut self, parameter: &TagParameter, site: &Site, package: PackageId) -> Result<()> {
        let content = match parameter.own_block(site)? {
            Some(block) => match self.evaluate(block)? {
                value if parameter.is_array || value.is_array() => parameter.hold(value)?.content,
                value => Holding::One(value),
            },
            None => Holding::Omitted,
        };
        self.vars.add_local(package, &parameter.key.name, content);
        Ok(())
    }

    /// Runs a definition's text, once its parameters are bound.
    #[inline(always)]
    pub(super) fn run_text(
        &mut self,
        definition: &Definition,
        site: &Site,
        text: &Block,
    ) -> Outcome {
        if let Err(error) = self.meter.descend() {
            return self.leave(definition, site, error);
        }
        let outcome = self.run_block(text);
        self.meter.ascend();
        match outcome {
            Outcome::Failure(error) => self.leave(definition, site, error),
            outcome => outcome,
        }
    }

    #[inline(never)]
    fn leave(&mut self, definition: &Definition, site: &Site, error: Error) -> Outcome {
        Outcome::from(match error.as_jump() {
            Some(Jump::Return) => self.take_returned(site).map_err(|error| site.blame(error)),
            Some(Jump::Break) if definition.kind() == DefinitionKind::Function => Ok(Value::EMPTY),
            _ => Err(site.blame(site.chain(error))),
        })
    }
}
