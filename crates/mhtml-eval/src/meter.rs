//! The one place where steps, time, depth and stack are metered.

use std::rc::Rc;
use std::time::Instant;

use crate::fuel::{OpenTank, Tank};
use crate::{Error, ErrorKind, Limits, Result, Watch, ledger};

#[derive(Debug)]
pub(crate) struct Meter {
    tank: Rc<Tank>,
    /// How much deeper calls may go.
    depth_left: usize,
    /// The address below which too little stack is left.
    pub(crate) stack_floor: usize,
    limits: Limits,
    pub(crate) watch: Watch,
}

/// Roughly where the top of the stack is. Stacks grow downwards.
#[inline(always)]
pub(crate) fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

impl Meter {
    pub(crate) fn new(limits: Limits) -> Self {
        let timer = limits.timeout.map(|timeout| (Instant::now(), timeout));
        Self {
            tank: Rc::new(Tank::new(limits.steps)),
            depth_left: limits.depth,
            stack_floor: 0,
            limits,
            watch: Watch { timer, cancel: None },
        }
    }

    /// Counts steps and time from now.
    pub(crate) fn restart(&mut self) {
        let cancel = self.watch.cancel.take();
        *self = Self::new(self.limits);
        self.watch.cancel = cancel;
    }

    /// Makes the thread's long work count here, until the guard is dropped.
    pub(crate) fn open(&self) -> OpenTank {
        OpenTank::new(self.tank.clone(), self.watch.clone())
    }

    /// Counts one step.
    #[inline(always)]
    pub(crate) fn tick(&self) -> Result<()> {
        if self.tank.take(1) { Ok(()) } else { self.tank.refuel_and_take(1, &self.watch) }
    }

    /// Counts `steps`, unless a limit is in the way.
    #[inline(always)]
    pub(crate) fn spend(&self, steps: u32) -> bool {
        self.tank.take(steps) || self.refuels_for(steps)
    }

    #[cold]
    #[inline(never)]
    fn refuels_for(&self, steps: u32) -> bool {
        self.tank.refuel_and_take(steps, &self.watch).is_ok()
    }

    /// Takes back steps that were not taken after all.
    #[inline(always)]
    pub(crate) fn refund(&self, steps: u32) {
        self.tank.refund(steps);
    }

    /// Counts the steps of a formula's call that is `depth` deeper, unless any limit is in the way.
    #[inline(always)]
    pub(crate) fn admits_call(&self, depth: usize, steps: u32) -> bool {
        depth <= self.depth_left && !self.is_stack_low() && self.spend(steps)
    }

    #[inline(always)]
    pub(crate) fn is_stack_low(&self) -> bool {
        stack_pointer() < self.stack_floor
    }

    /// Checks time, cancellation and memory without counting a step.
    pub(crate) fn poll(&self) -> Result<()> {
        self.watch.check()?;
        ledger::check(0)
    }

    /// Polls if `size` bytes or elements are so many that a batch of such steps would take long.
    #[inline]
    pub(crate) fn weigh(&self, size: usize) -> Result<()> {
        if size > 1024 { self.poll() } else { Ok(()) }
    }

    /// Goes one call, include or rescan deeper.
    #[inline]
    pub(crate) fn descend(&mut self) -> Result<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(())
    }

    #[inline]
    pub(crate) fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    fn too_deep(&self) -> Error {
        let limit = self.limits.depth;
        let message = format!("depth limit of {limit} nested calls exceeded (--max-depth)");
        Error::with_kind(ErrorKind::DepthLimit, message)
    }
}
