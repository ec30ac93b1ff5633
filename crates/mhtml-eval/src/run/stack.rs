//! Grows the stack, so that deep recursion ends at a limit and never in an overflow.

use super::Session;
use crate::error::Result;
use crate::limits::{Charge, memory, stack_pointer};

/// Stack that is free at the start of every call: enough for any one tag, unoptimised.
const RED_ZONE: usize = 192 << 10;
const SEGMENT: usize = 2 << 20;

impl Session {
    /// Promises that so many bytes of stack are free wherever the session is used. On a process's
    /// main thread, asking the system takes longer than rendering a small page.
    #[doc(hidden)]
    #[must_use]
    pub fn with_promised_stack(mut self, bytes: usize) -> Self {
        self.free_stack = (bytes >= 2 * RED_ZONE).then_some(bytes);
        self
    }

    /// Runs `work` on a new segment of stack, which counts as memory.
    #[cold]
    pub(super) fn with_new_stack<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        memory::check(SEGMENT)?;
        let _charge = Charge::new(SEGMENT);
        stacker::grow(SEGMENT, || self.on_this_stack(work))
    }

    /// Runs `work` on the caller's stack, or on a new segment if that is nearly used up.
    pub(crate) fn with_free_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        match self.free_stack {
            Some(free) => self.with_stack_of(free, work),
            None => stacker::maybe_grow(2 * RED_ZONE, SEGMENT, || self.on_this_stack(work)),
        }
    }

    fn on_this_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.with_stack_of(stacker::remaining_stack().unwrap_or(0), work)
    }

    fn with_stack_of<T>(&mut self, free: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let usable = free.saturating_sub(RED_ZONE);
        let outer =
            std::mem::replace(&mut self.meter.stack_floor, stack_pointer().saturating_sub(usable));
        let result = work(self);
        self.meter.stack_floor = outer;
        result
    }
}
