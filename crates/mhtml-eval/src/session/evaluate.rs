//! Evaluates blocks and dispatches calls.
//!
//! *Running* a block writes its result to the output, except that the value of a call at its very
//! end is returned instead. So a chosen branch costs no copy, and a block that is just one call
//! gives that call's value as it is: an integer, a record or a shared text.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::Session;
use crate::name::Name;
use crate::plan::Work;
use crate::tree::{Action, Callee, Code, Form, Site, Source, Step};
use crate::vars::TRACK_CALLS;
use crate::{Block, Call, Callable, Error, ErrorKind, Result, Value};

impl Session {
    #[inline(always)]
    pub(crate) fn run_block(&mut self, block: &Block) -> Result<Value> {
        match &block.form {
            Form::Code(code) if let Some(site) = self.sole_call(code) => self.call(site),
            Form::Code(code) => self.run_code(block, code),
            Form::Constant(value, _) | Form::Given(value) => Ok(value.clone()),
        }
    }

    #[inline(never)]
    fn run_code(&mut self, block: &Block, code: &Code) -> Result<Value> {
        self.walk(
            block,
            code,
            #[inline(always)]
            |session, step| {
                if step.end == block.span.end {
                    return ControlFlow::Break(session.run_step(block, step));
                }
                match session.emit_step(block, step) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(error) => ControlFlow::Break(Err(error)),
                }
            },
        )
    }

    /// Writes the whole result of a block to the output.
    pub(crate) fn emit(&mut self, block: &Block) -> Result<()> {
        match &block.form {
            Form::Code(code) => self.walk(
                block,
                code,
                #[inline(always)]
                |session, step| match session.emit_step(block, step) {
                    Ok(()) if step.end < block.span.end => ControlFlow::Continue(()),
                    result => ControlFlow::Break(result),
                },
            ),
            Form::Constant(value, _) | Form::Given(value) => self.out.tape.push_value(value),
        }
    }

    /// The whole result of a block, as a value.
    #[inline(always)]
    pub(crate) fn evaluate(&mut self, block: &Block) -> Result<Value> {
        match &block.form {
            Form::Code(code) => self.evaluate_code(block, code),
            Form::Constant(value, _) | Form::Given(value) => Ok(value.clone()),
        }
    }

    #[inline(never)]
    fn evaluate_code(&mut self, block: &Block, code: &Code) -> Result<Value> {
        match self.sole_call(code) {
            Some(site) if let Some(value) = self.planned_value(&site.plan) => Ok(value),
            Some(site) => self.capture_call(site),
            None => self.capture_code(block, code),
        }
    }

    #[inline(never)]
    fn capture_call(&mut self, site: &Site) -> Result<Value> {
        self.capture(
            #[inline(always)]
            |session| session.call(site),
        )
    }

    #[inline(never)]
    fn capture_code(&mut self, block: &Block, code: &Code) -> Result<Value> {
        self.capture(
            #[inline(always)]
            |session| session.run_code(block, code),
        )
    }

    /// Whether the result of a block is not blank.
    #[inline(always)]
    pub(crate) fn test(&mut self, block: &Block) -> Result<bool> {
        if let Form::Code(code) = &block.form
            && let Some(site) = self.sole_call(code)
            && let Some(holds) = self.planned_test(&site.plan)
        {
            return Ok(holds);
        }
        self.test_by_evaluating(block)
    }

    #[inline(never)]
    fn test_by_evaluating(&mut self, block: &Block) -> Result<bool> {
        match self.peek(block) {
            Some(value) => Ok(!value.is_blank()),
            None => self.evaluate(block).map(|value| !value.is_blank()),
        }
    }

    /// What `run` writes and then returns, as one value.
    #[inline(always)]
    pub(crate) fn capture(
        &mut self,
        run: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let start = self.out.checkpoint();
        let mut result = run(self);
        if self.out.checkpoint() != start {
            self.out.collect(start, &mut result);
        }
        result
    }

    #[inline(always)]
    pub(super) fn emit_step(&mut self, block: &Block, step: &Step) -> Result<()> {
        self.copy_text(block, step)?;
        self.emit_action(block, step)
    }

    #[inline(always)]
    pub(super) fn copy_text(&mut self, block: &Block, step: &Step) -> Result<()> {
        if self.out.tape.try_push(&step.literal) || !step.has_text {
            return Ok(());
        }
        self.out.tape.push_slice(&block.source.text, step.text.clone())
    }

    #[inline(always)]
    pub(super) fn emit_action(&mut self, block: &Block, step: &Step) -> Result<()> {
        match &step.action {
            Action::Call(site) => self.emit_call(site),
            Action::None => Ok(()),
            Action::Absent { section, name } => self.warn_absent(block, section, name),
        }
    }

    #[inline(always)]
    pub(super) fn run_step(&mut self, block: &Block, step: &Step) -> Result<Value> {
        self.copy_text(block, step)?;
        match &step.action {
            Action::Call(site) => self.call(site),
            _ => self.emit_action(block, step).map(|()| Value::EMPTY),
        }
    }

    #[cold]
    fn warn_absent(&mut self, block: &Block, section: &str, name: &Range<usize>) -> Result<()> {
        let message = format!(
            "<{}> needs the feature `{section}`, which this build leaves out",
            &block.source.text[name.clone()]
        );
        let place = Source::locate(&block.source, name.start - 1..name.end);
        self.warn(Error::with_kind(ErrorKind::Warning, message).at(place))
    }

    /// Calls a tag's function and writes its result.
    #[inline(never)]
    pub(super) fn emit_tag(&mut self, site: &Site) -> Result<()> {
        let value = if matches!(site.plan.work, Work::Join { .. }) {
            self.call(site)?
        } else {
            self.call_tag(site)?
        };
        let written = self.out.write(&value, site);
        value.discard();
        written
    }

    /// Calls a tag's function, or a definition.
    #[inline(always)]
    pub(super) fn call_tag(&mut self, site: &Site) -> Result<Value> {
        if self.meter.is_stack_low() || self.vars.may_have(TRACK_CALLS) || !self.meter.spend(1) {
            return self.call_carefully(site);
        }
        self.dispatch(site)
    }

    #[inline(always)]
    fn dispatch(&mut self, site: &Site) -> Result<Value> {
        let mut result = match &site.callee {
            Callee::Builtin(tag) => (tag.run)(&mut Call::new(self, site)),
            Callee::User { key, prepared, .. } => self.call_user(site, key, prepared),
            Callee::Host => Ok(Value::EMPTY),
        };
        if let Err(error) = &mut result {
            site.place(error);
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn call_carefully(&mut self, site: &Site) -> Result<Value> {
        self.meter.tick().map_err(|error| site.blame(error))?;
        let depth = self.trace.len();
        if self.vars.setting(TRACK_CALLS).is_some() {
            self.trace.push(match &site.callee {
                Callee::User { key, .. }
                    if let Some(Callable::User(it)) = self.vars.user_tag(key) =>
                {
                    it.name().clone()
                }
                _ => Name::new(site.name()).to_text(),
            });
        }
        let result = if self.meter.is_stack_low() {
            self.with_new_stack(|session| session.dispatch(site))
        } else {
            self.dispatch(site)
        };
        self.trace.truncate(depth);
        result.map_err(|error| site.blame(error))
    }

    /// Runs `work` one call, include or rescan deeper.
    #[inline(always)]
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.meter.descend()?;
        let result = work(self);
        self.meter.ascend();
        result
    }

    /// Runs a value as source.
    #[inline(always)]
    pub(crate) fn rescan(&mut self, value: Value) -> Result<Value> {
        if value.may_hold_source_tags() { self.rescan_text(value) } else { Ok(value) }
    }

    fn rescan_text(&mut self, value: Value) -> Result<Value> {
        let text = value.text()?;
        self.meter.weigh(text.len())?;
        let read = || Block::whole(Source::computed(text.clone()), 0);
        let block = if self.caching && !text.has_data() {
            self.rescans.get_or_make(text.clone(), || Ok((text.len(), read())))?
        } else {
            Rc::new(read())
        };
        self.nested(|session| session.run_block(&block))
    }
}

impl Value {
    /// Whether any source in the value has a `<` or a comment.
    #[inline(always)]
    pub(crate) fn may_hold_source_tags(&self) -> bool {
        match self.as_text() {
            Some(text) => text.may_hold_source_tags(),
            None => self
                .as_lines()
                .or(self.as_list())
                .is_some_and(|array| array.unshared().any(Self::may_hold_source_tags)),
        }
    }
}
