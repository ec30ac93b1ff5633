//! Evaluates blocks.
//!
//! *Running* a block or a node writes its result, so a chosen branch costs no copy. Where the result
//! is wanted as a value, what is written is captured. A call that is all of the result need not
//! write, and gives its value as it is: a number, a record or a shared text.

use std::ops::ControlFlow;

use super::step::Step;
use super::{Block, Node, Session, Site, Test};
use crate::error::Result;
use crate::value::{Outcome, Value};
use crate::vars::Reference;

impl Session {
    /// Writes the start of a block's result, and gives the rest.
    #[inline(always)]
    pub(crate) fn run_block(&mut self, block: &Block) -> Outcome {
        match (self.sole_node(block), block.ready()) {
            (Some(node), _) => node.0.run(self),
            (None, Some(value)) => Ok(value.copied()).into(),
            (None, None) => self.run_steps(block),
        }
    }

    #[inline(never)]
    fn run_steps(&mut self, block: &Block) -> Outcome {
        self.run_steps_with(block, |session, last| last.node.0.run(session))
    }

    /// `finish` runs the call of the last step.
    #[inline(always)]
    fn run_steps_with(
        &mut self,
        block: &Block,
        finish: impl Fn(&mut Self, &Step) -> Outcome,
    ) -> Outcome {
        self.walk(
            block,
            #[inline(always)]
            |session, step| {
                if let Err(error) = session.write_literal(step) {
                    return ControlFlow::Break(Err(error).into());
                }
                if step.is_last {
                    return ControlFlow::Break(if step.has_call() {
                        finish(session, step)
                    } else {
                        Outcome::Empty
                    });
                }
                match session.write_call(step) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(error) => ControlFlow::Break(Outcome::Failure(error)),
                }
            },
        )
    }

    #[inline(always)]
    pub(super) fn write_literal(&mut self, step: &Step) -> Result<()> {
        if let Some(literal) = &step.literal { self.out.write_literal(literal) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn write_call(&mut self, step: &Step) -> Result<()> {
        let rest = step.node.0.run(self);
        self.write_rest(rest, || step.node.site())
    }

    /// Writes what the call at `site` has left to write.
    #[inline(always)]
    pub(crate) fn write_rest<'a>(
        &mut self,
        rest: Outcome,
        site: impl FnOnce() -> &'a Site,
    ) -> Result<()> {
        if let Outcome::Empty = rest {
            std::mem::forget(rest);
            return Ok(());
        }
        self.write_outcome(rest, site())
    }

    #[inline(never)]
    fn write_outcome(&mut self, outcome: Outcome, site: &Site) -> Result<()> {
        let written = match outcome.into_integer() {
            Ok(integer) => self.out.write_integer(integer),
            Err(other) => self.out.write(&other.into_result()?, &site.opener),
        };
        written.map_err(|error| site.blame(error))
    }

    /// What a `<return>` has left for the call at `site` to write. The value of an expression is
    /// printed as if it stood there.
    #[inline]
    pub(crate) fn take_returned(&mut self, site: &Site) -> Result<Value> {
        let value = std::mem::take(&mut self.returned);
        if let Some(origin) = self.typed_return.take()
            && !(self.out.is_awaiting_value() && site.is_last)
        {
            let written = self.out.write_typed(&value, &origin).map(|()| Value::EMPTY);
            return written.map_err(|error| error.at(origin.location()));
        }
        Ok(value)
    }

    /// The node of a block that is one call and nothing else, if that has been read.
    fn sole_node<'a>(&self, block: &'a Block) -> Option<&'a Node> {
        block.first.get()?.sole_node(self.vars.quick_fingerprint())
    }

    /// The whole result of a block, as a value.
    #[inline(always)]
    pub(crate) fn evaluate(&mut self, block: &Block) -> Result<Value> {
        self.outcome_of(block).into_result()
    }

    #[inline(always)]
    pub(super) fn outcome_of(&mut self, block: &Block) -> Outcome {
        match self.sole_node(block) {
            Some(node) => node.0.value(self),
            None => self.outcome_of_text(block),
        }
    }

    #[inline(never)]
    fn outcome_of_text(&mut self, block: &Block) -> Outcome {
        match block.ready() {
            Some(value) => Ok(value.clone()).into(),
            None => self.capture(|session| session.run_steps(block).into_result()).into(),
        }
    }

    /// As `outcome_of`, for a block that is tested.
    #[inline(always)]
    pub(crate) fn test(&mut self, block: &Block, test: Test) -> Outcome {
        match self.sole_node(block) {
            Some(node) => node.0.test(self, test),
            None => self.test_text(block, test),
        }
    }

    #[inline(never)]
    fn test_text(&mut self, block: &Block, test: Test) -> Outcome {
        if let Some(value) = block.ready() {
            return Ok(value.clone()).into();
        }
        let finish = |session: &mut Self, last: &Step| match last.is_whole {
            true => last.node.0.test(session, test),
            false => last.node.0.run(session),
        };
        self.capture(|session| session.run_steps_with(block, finish).into_result()).into()
    }

    /// What `run` writes and then gives, as one value.
    #[inline(always)]
    pub(crate) fn capture(
        &mut self,
        run: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let outer = self.out.start_capture();
        let tail = run(self);
        self.out.finish_capture(outer, tail)
    }

    /// Evaluates a block and stores the result.
    #[inline(always)]
    pub(crate) fn assign(&mut self, reference: &Reference, block: &Block) -> Result<()> {
        let (outer, expressions) = (self.out.start_capture(), self.expressions);
        let tail = self.run_block(block);
        if self.out.end_capture(outer) {
            return self.assign_captured(reference, tail, expressions);
        }
        self.store(reference, tail.into_result()?, expressions)
    }

    /// Stores a value whose evaluation started at that count of [`expressions`](Self::expressions).
    /// If one had a part in it, it keeps its type.
    #[inline(always)]
    pub(crate) fn store(
        &mut self,
        reference: &Reference,
        value: Value,
        expressions: u32,
    ) -> Result<()> {
        if self.expressions == expressions {
            self.vars.set(reference, value)
        } else {
            self.vars.set_typed(reference, value)
        }
    }

    /// A text that the block has only added to, at either end, grows in place. So building one is
    /// linear.
    #[inline(never)]
    fn assign_captured(
        &mut self,
        reference: &Reference,
        tail: Outcome,
        expressions: u32,
    ) -> Result<()> {
        match self.out.take_capture_in_two(tail.into_result())? {
            (Some(head), rest) => {
                if self.expressions != expressions && self.vars.is_whole_array(reference) {
                    self.vars.set_typed(reference, Value::EMPTY)?;
                }
                self.vars.set_joined(reference, &head.before, head.long, &rest)
            }
            (None, whole) => self.store(reference, Value::from_read(whole), expressions),
        }
    }

    /// Runs `work` one call, include or rescan deeper.
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.meter.descend()?;
        let result = work(self);
        self.meter.ascend();
        result
    }
}
