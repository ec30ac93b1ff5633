//! Goes through the steps of a block, reading them only where need be.

use std::ops::ControlFlow;

use mhtml_syntax::{Item, Token};

use super::step::{Link, Step};
use super::vocabulary::{KnownTags, NameMeaning};
use super::{Block, Session};
use crate::error::Result;
use crate::limits::{memory, steps};
use crate::value::Outcome;
use crate::vars::SourceDialect;

impl Session {
    /// Visits each step as it reads when it is reached, until `visit` breaks off. That must happen
    /// at the last step at the latest.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        block: &Block,
        mut visit: impl FnMut(&mut Self, &Step) -> ControlFlow<Outcome>,
    ) -> Outcome {
        let (mut link, mut at) = (&block.first, &block.span.start);
        loop {
            let step = match link.get() {
                Some(step) if step.is_valid_for(self.vars.quick_fingerprint()) => step,
                _ => match self.kept_step(block, link, *at) {
                    Ok(Some(step)) => step,
                    Ok(None) => return self.walk_unkept(block, *at, visit),
                    Err(error) => return Err(error).into(),
                },
            };
            if let ControlFlow::Break(result) = visit(self, step) {
                return result;
            }
            (link, at) = (&step.next, &step.end);
        }
    }

    #[inline(never)]
    fn walk_unkept(
        &mut self,
        block: &Block,
        mut at: usize,
        mut visit: impl FnMut(&mut Self, &Step) -> ControlFlow<Outcome>,
    ) -> Outcome {
        loop {
            let dialect = self.vars.fingerprint().1;
            let step = match self
                .read_step(block, at, dialect)
                .and_then(|it| Step::new(self, block, it, dialect))
            {
                Ok(step) => step,
                Err(error) => return Err(error).into(),
            };
            if let ControlFlow::Break(result) = visit(self, &step) {
                return result;
            }
            at = step.end;
        }
    }

    /// The step at `at` under the present definitions: one that is kept at `link` already, or a
    /// new one that now is. There is none if the rest of the block is not to be kept.
    #[inline(never)]
    fn kept_step<'a>(
        &mut self,
        block: &Block,
        first: &'a Link,
        at: usize,
    ) -> Result<Option<&'a Step>> {
        let (fingerprint, dialect) = self.vars.fingerprint();
        let mut known = std::iter::successors(first.get(), |step| step.alternative.get());
        if let Some(step) = known.find(|step| step.is_valid_for(fingerprint)) {
            return Ok(Some(step));
        }
        if !self.is_optimized() || (at == block.span.start && !block.is_worth_keeping()) {
            return Ok(None);
        }

        let reading = self.read_step(block, at, dialect)?;
        let (mut link, stamp) = (first, self.engine.0.builtins.stamp);
        loop {
            match link.get() {
                Some(step) if step.matches(&reading.item, dialect, stamp) => {
                    step.make_valid_for(fingerprint);
                    return Ok(Some(step));
                }
                Some(step) => link = &step.alternative,
                None => {
                    let mut step = Box::new(Step::new(self, block, reading.clone(), dialect)?);
                    // A long body that is being kept makes each round of its loop long.
                    steps::end_batch();
                    if !std::ptr::eq(link, first) {
                        step.grant = self.engine.0.allowance.grant(block.span.end - at);
                        if step.grant.is_none() {
                            return Ok(None);
                        }
                    }
                    // Another thread may get there first, so what the link holds is checked again.
                    link.get_or_init(|| step);
                }
            }
        }
    }

    pub(super) fn read(
        &self,
        block: &Block,
        at: usize,
        dialect: SourceDialect,
    ) -> Result<Item<NameMeaning>> {
        let item = block.scanner(dialect.has_comments).read(at, &KnownTags(self), &block.failures);
        self.meter.weigh(if matches!(item.token, Token::Pause) {
            usize::MAX
        } else {
            item.end - at
        })?;
        memory::check(0)?;
        Ok(item)
    }
}
