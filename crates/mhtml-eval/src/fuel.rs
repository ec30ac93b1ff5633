//! Steps, and when to look at the clock.
//!
//! Steps are handed out in batches, and the limits are checked between them. A step may take as
//! long as reading all that the page holds, so a batch is shorter the more that is, and a large
//! allocation ends one early. Work inside a step is counted by [`pace`]. Values have no session at
//! hand, so like the [`ledger`] these two find it through the thread.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::{Error, ErrorKind, Result, Watch, ledger};

/// The most steps between two looks at the clock.
const BATCH: usize = 1024;

/// The most bytes that a batch could read, if each step read all that the page holds.
const BATCH_BYTES: usize = 512 << 20;

/// The work inside a tag that counts as one step, in bytes.
const STEP_BYTES: usize = 64 << 10;

type Running = Option<(Rc<Tank>, Watch)>;

thread_local! {
    /// It is empty whenever a thread can end, and without a destructor it is always within reach.
    static RUNNING: ManuallyDrop<RefCell<Running>> = const { ManuallyDrop::new(RefCell::new(None)) };
    static WORK_LEFT: Cell<usize> = const { Cell::new(STEP_BYTES) };
}

/// One session's steps.
#[derive(Debug)]
pub(crate) struct Tank {
    /// Steps left of this batch.
    fuel: Cell<u64>,
    /// Steps handed out in batches so far.
    granted: Cell<u64>,
    limit: u64,
}

impl Tank {
    pub(crate) fn new(limit: Option<u64>) -> Self {
        Self { fuel: Cell::new(0), granted: Cell::new(0), limit: limit.unwrap_or(u64::MAX) }
    }

    /// Takes `steps`, unless they would run past the batch.
    #[inline(always)]
    pub(crate) fn take(&self, steps: u32) -> bool {
        self.fuel.get().checked_sub(steps.into()).map(|left| self.fuel.set(left)).is_some()
    }

    #[inline(always)]
    pub(crate) fn refund(&self, steps: u32) {
        self.fuel.update(|fuel| fuel + u64::from(steps));
    }

    /// Checks the limits, and takes `steps` from a new batch.
    #[cold]
    pub(crate) fn refuel_and_take(&self, steps: u32, watch: &Watch) -> Result<()> {
        self.drain();
        watch.check()?;
        ledger::check(0)?;
        let held = if watch.can_fail() { ledger::used() } else { 0 };
        let batch = (BATCH_BYTES / held.max(1)).min(BATCH) as u64;
        self.fuel.set(batch.max(steps.into()).min(self.limit - self.granted.get()));
        self.granted.update(|granted| granted + self.fuel.get());
        if self.take(steps) {
            return Ok(());
        }
        let message = format!("step limit of {} exceeded (--max-steps)", self.limit);
        Err(Error::with_kind(ErrorKind::StepLimit, message))
    }

    fn drain(&self) {
        self.granted.update(|granted| granted - self.fuel.take());
    }
}

/// Puts the thread's earlier tank back when dropped.
pub(crate) struct OpenTank(Running, usize);

impl OpenTank {
    pub(crate) fn new(tank: Rc<Tank>, watch: Watch) -> Self {
        Self(RUNNING.with(|it| it.replace(Some((tank, watch)))), WORK_LEFT.replace(STEP_BYTES))
    }
}

impl Drop for OpenTank {
    fn drop(&mut self) {
        RUNNING.with(|running| running.replace(self.0.take()));
        WORK_LEFT.set(self.1);
    }
}

/// Makes the next step check the limits.
#[cold]
pub(crate) fn end_batch() {
    RUNNING.with(|running| running.borrow().iter().for_each(|(tank, _)| tank.drain()));
}

/// Counts work on so many bytes, and now and then checks the limits.
#[inline(always)]
pub(crate) fn pace(bytes: usize) -> Result<()> {
    match WORK_LEFT.get().checked_sub(bytes) {
        Some(left) => {
            WORK_LEFT.set(left);
            Ok(())
        }
        None => count_as_steps(bytes),
    }
}

#[cold]
#[inline(never)]
fn count_as_steps(bytes: usize) -> Result<()> {
    WORK_LEFT.set(STEP_BYTES);
    let steps = u32::try_from(bytes.div_ceil(STEP_BYTES)).unwrap_or(u32::MAX);
    RUNNING.with(|running| match &*running.borrow() {
        Some((tank, watch)) => tank.refuel_and_take(steps, watch),
        None => Ok(()),
    })
}
