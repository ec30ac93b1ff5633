//! Steps, and when to look at the clock.
//!
//! Steps are handed out in batches, and the limits are checked between them. A step may take as
//! long as reading all that the page holds, so a batch is shorter the more that is, and a large
//! allocation ends one early. Work inside a step is counted by [`pace`]. Values have no session at
//! hand, so like the [`memory`] budget the steps are found through the thread.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Watch, memory};
use crate::error::{Error, ErrorKind, Result};

/// The most steps between two looks at the clock.
const BATCH: usize = 1024;

/// The most bytes that a batch could read, if each step read all that the page holds.
const BATCH_BYTES: usize = 512 << 20;

/// The work inside a tag that counts as one step, in bytes.
const STEP_BYTES: usize = 64 << 10;

type Running = Option<(Rc<Steps>, Watch)>;

thread_local! {
    /// It is empty whenever a thread can end, and without a destructor it is always within reach.
    static RUNNING: ManuallyDrop<RefCell<Running>> = const { ManuallyDrop::new(RefCell::new(None)) };
    static WORK_LEFT: Cell<usize> = const { Cell::new(STEP_BYTES) };
}

/// One session's steps.
#[derive(Debug)]
pub(super) struct Steps {
    /// Steps left of this batch.
    left: Cell<u64>,
    /// Steps handed out in batches so far.
    granted: Cell<u64>,
    limit: u64,
}

impl Steps {
    pub(super) fn new(limit: Option<u64>) -> Self {
        Self { left: Cell::new(0), granted: Cell::new(0), limit: limit.unwrap_or(u64::MAX) }
    }

    /// Takes `count` steps, unless they would run past the batch.
    #[inline]
    pub(super) fn take(&self, count: u64) -> bool {
        self.left.get().checked_sub(count).map(|left| self.left.set(left)).is_some()
    }

    /// Checks the limits, and starts a batch of at least `count` steps.
    #[cold]
    pub(super) fn start_batch(&self, count: u64, watch: &Watch) -> Result<()> {
        self.end_batch();
        watch.check()?;
        memory::check(0)?;
        let held = if watch.can_fail() { memory::used() } else { 0 };
        let batch = (BATCH_BYTES / held.max(1)).min(BATCH) as u64;
        self.left.set(batch.max(count).min(self.limit - self.granted.get()));
        self.granted.update(|granted| granted + self.left.get());
        if self.left.get() >= count {
            return Ok(());
        }
        let message = format!("step limit of {} exceeded (--max-steps)", self.limit);
        Err(Error::with_kind(ErrorKind::StepLimit, message))
    }

    #[cold]
    pub(super) fn take_from_new_batch(&self, count: u64, watch: &Watch) -> Result<()> {
        self.start_batch(count, watch).map(|()| self.left.update(|left| left - count))
    }

    fn end_batch(&self) {
        self.granted.update(|granted| granted - self.left.take());
    }
}

/// Puts the thread's earlier steps back when dropped.
pub(crate) struct OpenSteps(Running, usize);

impl OpenSteps {
    pub(super) fn new(steps: Rc<Steps>, watch: Watch) -> Self {
        Self(RUNNING.with(|it| it.replace(Some((steps, watch)))), WORK_LEFT.replace(STEP_BYTES))
    }
}

impl Drop for OpenSteps {
    fn drop(&mut self) {
        RUNNING.with(|running| running.replace(self.0.take()));
        WORK_LEFT.set(self.1);
    }
}

/// Makes the next step check the limits.
#[cold]
pub(crate) fn end_batch() {
    RUNNING.with(|running| running.borrow().iter().for_each(|(steps, _)| steps.end_batch()));
}

/// Counts work on so many bytes, and now and then checks the limits.
#[inline]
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
    let count = bytes.div_ceil(STEP_BYTES) as u64;
    RUNNING.with(|running| match &*running.borrow() {
        Some((steps, watch)) => steps.take_from_new_batch(count, watch),
        None => Ok(()),
    })
}
