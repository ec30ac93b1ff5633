//! Evaluates blocks.
//!
//! *Running* a block or a node writes its result, so a chosen branch costs no copy. Where the result
//! is wanted as a value, what is written is captured. A call that is all of the result need not
//! write, and gives its value as it is: a number, a record or a shared text.

use std::ops::ControlFlow;

use super::block::{Code, Form};
use super::step::{Lead, Step};
use super::{Block, Node, Session};
use crate::error::Result;
use crate::source::Extent;
use crate::value::{Text, Value};
use crate::vars::Reference;

impl Session {
    /// Writes the start of a block's result, and gives the rest.
    #[inline]
    pub(crate) fn run_block(&mut self, block: &Block) -> Result<Value> {
        match &block.form {
            Form::Code(code) => match self.sole_node(code).filter(|_| self.out.is_awaiting_value())
            {
                Some(node) => self.run_node(node),
                None => self.run_code(block, code),
            },
            Form::Constant(value) | Form::Given(value) => Ok(value.copied()),
        }
    }

    #[inline(never)]
    fn run_code(&mut self, block: &Block, code: &Code) -> Result<Value> {
        self.walk(
            block,
            code,
            #[inline(always)]
            |session, step| {
                if let Err(error) = session.write_lead(block, step) {
                    return ControlFlow::Break(Err(error));
                }
                if let (true, Some(node)) =
                    (step.is_last && session.out.is_awaiting_value(), &step.node)
                {
                    return ControlFlow::Break(session.run_node(node));
                }
                match session.write_call(step) {
                    Ok(()) if !step.is_last => ControlFlow::Continue(()),
                    written => ControlFlow::Break(written.map(|()| Value::EMPTY)),
                }
            },
        )
    }

    #[inline]
    fn run_node(&mut self, node: &Node) -> Result<Value> {
        match node.peek(&self.vars, &self.meter) {
            Some(value) => Ok(value.copied()),
            None => node.run(self),
        }
    }

    #[inline]
    pub(super) fn write_lead(&mut self, block: &Block, step: &Step) -> Result<()> {
        match &step.lead {
            Lead::None => Ok(()),
            Lead::Literal(literal) => self.out.write_literal(literal),
            Lead::Mixed(text) => self.write_mixed(block, text),
        }
    }

    #[cold]
    fn write_mixed(&mut self, block: &Block, text: &Text) -> Result<()> {
        let origin = Extent { source: block.source.clone(), span: block.span.clone() };
        self.out.write(&text.clone().into(), &origin)
    }

    #[inline]
    pub(super) fn write_call(&mut self, step: &Step) -> Result<()> {
        let Some(node) = &step.node else { return Ok(()) };
        let written = match node.peek(&self.vars, &self.meter) {
            Some(value) => self.out.write(value, &node.opener),
            None => {
                let value = node.run(self)?;
                let written = self.out.write(&value, &node.opener);
                value.discard();
                written
            }
        };
        written.map_err(|error| node.site().blame(error))
    }

    /// The node of a block that is one call and nothing else, if that has been read.
    #[inline]
    fn sole_node<'a>(&self, code: &'a Code) -> Option<&'a Node> {
        let step = code.first.get()?;
        step.node
            .as_ref()
            .filter(|_| step.is_whole && step.is_valid_for(self.vars.quick_fingerprint()))
    }

    /// The result of a block where it lies, in place of evaluating it, if the block is a constant
    /// or only fetches.
    #[inline]
    pub(crate) fn peek<'a>(&'a self, block: &'a Block) -> Option<&'a Value> {
        match &block.form {
            Form::Code(code) => self.sole_node(code)?.peek(&self.vars, &self.meter),
            Form::Constant(value) | Form::Given(value) => Some(value),
        }
    }

    /// The whole result of a block, as a value.
    #[inline]
    pub(crate) fn evaluate(&mut self, block: &Block) -> Result<Value> {
        self.inspect(block, Value::copied, |value| value)
    }

    /// Whether the result of a block is not blank.
    #[inline]
    pub(crate) fn test(&mut self, block: &Block) -> Result<bool> {
        self.inspect(
            block,
            |held| !held.is_blank(),
            |value| {
                let holds = !value.is_blank();
                value.discard();
                holds
            },
        )
    }

    /// Evaluates a block, and passes on a result that lies somewhere or one that is new.
    #[inline]
    fn inspect<T>(
        &mut self,
        block: &Block,
        held: impl FnOnce(&Value) -> T,
        new: impl FnOnce(Value) -> T,
    ) -> Result<T> {
        let value = match &block.form {
            Form::Code(code) => match self.sole_node(code) {
                Some(node) => match node.peek(&self.vars, &self.meter) {
                    Some(value) => return Ok(held(value)),
                    None => self.capture(|session| node.run(session)),
                },
                None => self.capture_block(block),
            },
            Form::Constant(value) | Form::Given(value) => return Ok(held(value)),
        };
        value.map(new)
    }

    /// As `evaluate`, for a block that cannot be [peeked](Self::peek) at.
    #[inline(never)]
    pub(crate) fn capture_block(&mut self, block: &Block) -> Result<Value> {
        self.capture(|session| session.run_block(block))
    }

    /// What `run` writes and then gives, as one value.
    #[inline]
    pub(crate) fn capture(
        &mut self,
        run: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let outer = self.out.start_capture();
        let tail = run(self);
        if self.out.end_capture(outer) { self.out.take_capture(tail) } else { tail }
    }

    /// Evaluates a block and stores the result.
    #[inline]
    pub(crate) fn assign(&mut self, reference: &Reference, block: &Block) -> Result<()> {
        let outer = self.out.start_capture();
        let tail = self.run_block(block);
        if self.out.end_capture(outer) {
            return self.assign_captured(reference, tail);
        }
        self.vars.set(reference, tail?)
    }

    /// A text that the block has only added to grows in place, so building one is linear.
    #[inline(never)]
    fn assign_captured(&mut self, reference: &Reference, tail: Result<Value>) -> Result<()> {
        match self.out.take_capture_in_two(tail)? {
            (Some(head), rest) => self.vars.set_joined(reference, head, &rest),
            (None, whole) => self.vars.set(reference, Value::from_read(whole)),
        }
    }

    /// Runs `work` one call, include or rescan deeper.
    #[inline]
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.meter.descend()?;
        let result = work(self);
        self.meter.ascend();
        result
    }
}
