//! Stores the result of a block. A text that the block only adds to grows in place, which makes
//! building one piece by piece linear.

use std::ops::ControlFlow;

use super::Session;
use crate::tree::{Code, Form};
use crate::vars::Reference;
use crate::{Block, Result, Text, Value};

/// A shorter text is copied faster than it is grown in place.
const WORTH_GROWING: usize = 128;

impl Session {
    /// Evaluates a block and stores the result.
    pub(crate) fn assign(&mut self, reference: &Reference, mut block: &Block) -> Result<()> {
        if self.vars.peek(reference).and_then(long_text).is_none() {
            return self.evaluate(block).and_then(|value| self.vars.set(reference, value));
        }
        while let Some(inner) = self.grouped(block) {
            block = inner;
        }
        let (head, rest) = match (self.joined(block), &block.form) {
            (Some((head, rest)), _) => (Some(head.into_text()?), rest.into()),
            (None, Form::Code(code)) if self.sole_call(code).is_none() => {
                self.evaluate_in_two(block, code)?
            }
            _ => (None, self.evaluate(block)?),
        };
        match head {
            Some(head) => self.vars.set_joined(reference, head, &rest.into_text()?),
            None => self.vars.set(reference, rest),
        }
    }

    /// The result of a block. If it starts with a call that gives a long text, that is set aside
    /// rather than copied, in case it is the variable's own.
    fn evaluate_in_two(&mut self, block: &Block, code: &Code) -> Result<(Option<Text>, Value)> {
        let (start, mut head) = (self.out.checkpoint(), None);
        let rest = self.capture(|session| {
            session.walk(block, code, |session, step| {
                let value = session.run_step(block, step);
                if step.end == block.span.end {
                    return ControlFlow::Break(value);
                }
                let is_first = head.is_none() && session.out.checkpoint() == start;
                let written = value.and_then(|value| match long_text(&value) {
                    Some(text) if is_first => {
                        head = Some(text.clone());
                        Ok(())
                    }
                    _ => session.out.tape.push_value(&value),
                });
                written.map_or_else(|error| ControlFlow::Break(Err(error)), ControlFlow::Continue)
            })
        })?;
        Ok((head, rest))
    }
}

pub(super) fn long_text(value: &Value) -> Option<&Text> {
    value.as_text().filter(|text| text.len() >= WORTH_GROWING)
}
