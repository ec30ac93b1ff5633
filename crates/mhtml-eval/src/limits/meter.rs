//! One session's use of steps, time, depth and stack.

use std::time::Instant;

use super::steps::{OpenSteps, Steps};
use super::{Limits, Watch, memory};
use crate::error::{Error, ErrorKind, Result};

#[derive(Debug)]
pub(crate) struct Meter {
    steps_taken: u64,
    /// How much deeper calls may go.
    depth_left: usize,
    /// The address below which too little stack is left.
    pub(crate) stack_floor: usize,
    limits: Limits,
    pub(crate) watch: Watch,
}

/// Roughly where the top of the stack is. Stacks grow downwards.
pub(crate) fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

impl Meter {
    pub(crate) fn new(limits: Limits) -> Self {
        let timer = limits.timeout.map(|timeout| (Instant::now(), timeout));
        Self {
            steps_taken: 0,
            depth_left: limits.depth,
            stack_floor: 0,
            limits,
            watch: Watch { timer, ..Watch::default() },
        }
    }

    pub(crate) fn has_step_limit(&self) -> bool {
        self.limits.steps.is_some()
    }

    /// Counts steps and time from now.
    pub(crate) fn restart(&mut self) {
        let watch = std::mem::take(&mut self.watch);
        *self = Self::new(self.limits);
        self.watch = Watch { timer: self.watch.timer, ..watch };
    }

    /// Makes the thread's steps count here, until the guard is closed or dropped.
    pub(crate) fn open(&self) -> OpenSteps {
        let limit = self.limits.steps.unwrap_or(u64::MAX);
        Steps { granted: self.steps_taken, limit, watch: self.watch.clone() }.open()
    }

    pub(crate) fn close(&mut self, steps: OpenSteps) {
        self.steps_taken = steps.close();
    }

    pub(crate) fn is_stack_low(&self) -> bool {
        stack_pointer() < self.stack_floor
    }

    /// Checks time, cancellation and memory without counting a step.
    pub(crate) fn poll(&self) -> Result<()> {
        self.watch.check()?;
        memory::check(0)
    }

    /// Polls if `size` bytes or elements are so many that a batch of such steps would take long.
    pub(crate) fn weigh(&self, size: usize) -> Result<()> {
        if size > 1024 { self.poll() } else { Ok(()) }
    }

    /// How many calls, includes and rescans are in progress.
    pub(crate) fn depth(&self) -> usize {
        self.limits.depth - self.depth_left
    }

    pub(crate) fn can_descend(&self) -> bool {
        self.depth_left > 0
    }

    /// Goes one call, include or rescan deeper.
    pub(crate) fn descend(&mut self) -> Result<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(())
    }

    pub(crate) fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    fn too_deep(&self) -> Error {
        let limit = self.limits.depth;
        let message = format!("depth limit of {limit} nested calls exceeded");
        Error::with_kind(ErrorKind::DepthLimit, message)
    }
}
