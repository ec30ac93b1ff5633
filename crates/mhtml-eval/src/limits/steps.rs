//! Steps, and when to look at the clock.
//!
//! Steps are handed out in batches, and the limits are checked between them. A step may take as
//! long as reading all that the page holds, so a batch is shorter the more that is, and a large
//! allocation ends one early. Work inside a step is counted by [`pace`]. Values have no session at
//! hand, so like the [`memory`] budget the steps are found through the thread.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use super::{Watch, memory};
use crate::error::{Error, ErrorKind, Result};

/// The most steps between two looks at the clock.
const BATCH: usize = 1024;

/// The most bytes that a batch could read, if each step read all that the page holds.
const BATCH_BYTES: usize = 512 << 20;

/// The work inside a tag that counts as one step, in bytes.
const STEP_BYTES: usize = 64 << 10;

thread_local! {
    /// It is empty whenever a thread can end, and without a destructor it is always within reach.
    static RUNNING: ManuallyDrop<RefCell<Option<Steps>>> = const { ManuallyDrop::new(RefCell::new(None)) };
    /// Steps left of this batch.
    static LEFT: Cell<u64> = const { Cell::new(0) };
    static WORK_LEFT: Cell<usize> = const { Cell::new(STEP_BYTES) };
}

/// One session's steps.
#[derive(Debug, Clone)]
pub(super) struct Steps {
    /// Those that have been taken, or are in this batch.
    pub(super) granted: u64,
    pub(super) limit: u64,
    pub(super) watch: Watch,
}

impl Steps {
    /// Makes these the thread's steps until the guard is closed or dropped.
    pub(super) fn open(self) -> OpenSteps {
        end_batch();
        OpenSteps(RUNNING.with(|it| it.replace(Some(self))), WORK_LEFT.replace(STEP_BYTES))
    }

    fn start_batch(&mut self, count: u64) -> Result<()> {
        self.granted -= LEFT.take();
        self.watch.check()?;
        memory::check(0)?;
        let held = if self.watch.can_fail() { memory::used() } else { 0 };
        let batch = (BATCH_BYTES / held.max(1)).min(BATCH) as u64;
        LEFT.set(batch.max(count).min(self.limit - self.granted));
        self.granted += LEFT.get();
        if LEFT.get() >= count {
            return Ok(());
        }
        let message = format!("step limit of {} exceeded", self.limit);
        Err(Error::with_kind(ErrorKind::StepLimit, message))
    }
}

/// Puts the thread's earlier steps back when dropped.
pub(crate) struct OpenSteps(Option<Steps>, usize);

impl OpenSteps {
    /// Gives the number of steps that have been taken.
    pub(super) fn close(self) -> u64 {
        end_batch();
        RUNNING.with(|running| running.borrow().as_ref().map_or(0, |steps| steps.granted))
    }
}

impl Drop for OpenSteps {
    fn drop(&mut self) {
        LEFT.set(0);
        RUNNING.with(|running| running.replace(self.0.take()));
        WORK_LEFT.set(self.1);
    }
}

/// Counts one step, unless it is time to check the limits.
pub(crate) fn try_take() -> bool {
    LEFT.get().checked_sub(1).map(|left| LEFT.set(left)).is_some()
}

/// Counts one step.
pub(crate) fn take() -> Result<()> {
    if try_take() { Ok(()) } else { take_from_new_batch(1) }
}

#[cold]
fn take_from_new_batch(count: u64) -> Result<()> {
    start_batch(count).map(|()| LEFT.set(LEFT.get().saturating_sub(count)))
}

/// Checks the limits, and starts a batch of at least `count` steps.
#[cold]
pub(crate) fn start_batch(count: u64) -> Result<()> {
    RUNNING.with(|running| running.borrow_mut().as_mut().map_or(Ok(()), |it| it.start_batch(count)))
}

/// Makes the next step check the limits.
#[cold]
pub(crate) fn end_batch() {
    RUNNING
        .with(|running| running.borrow_mut().iter_mut().for_each(|it| it.granted -= LEFT.take()));
}

/// Counts work on so many bytes, and now and then checks the limits.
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
    take_from_new_batch(bytes.div_ceil(STEP_BYTES) as u64)
}
