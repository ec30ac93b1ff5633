//! A page can put a record or a list inside another without end. What goes through them must not overflow
//! the stack.

use std::cell::{Cell, RefCell};

use super::Value;
use crate::error::{Error, Result};

/// As deep as a data file may nest, with room for a page to wrap that.
const DEEPEST_WRITTEN: usize = 160;
const DEEPEST_DROPPED: usize = 32;

thread_local! {
    static WRITING: Cell<usize> = const { Cell::new(0) };
    static DROPPING: Cell<usize> = const { Cell::new(0) };
    /// Whether there is anything to be found in `PUT_OFF`, which takes longer to look at.
    static HAS_PUT_OFF: Cell<bool> = const { Cell::new(false) };
    static PUT_OFF: RefCell<Vec<Box<[Value]>>> = const { RefCell::new(Vec::new()) };
}

/// Runs `write`, which spells out one record, unless that lies too deep in others.
pub(super) fn write<T>(write: impl FnOnce() -> Result<T>) -> Result<T> {
    let depth = WRITING.get();
    if depth == DEEPEST_WRITTEN {
        return Err(Error::new(format!(
            "records that nest more than {DEEPEST_WRITTEN} levels deep have no text"
        )));
    }
    WRITING.set(depth + 1);
    let written = descend(write);
    WRITING.set(depth);
    written
}

/// Runs `work` on what lies one level down.
pub(super) fn descend<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(32 << 10, 1 << 20, work)
}

/// Drops the values of one record or list. Those that lie deep wait until the outermost is done.
pub(super) fn release(values: Box<[Value]>) {
    let depth = DROPPING.get();
    if depth == DEEPEST_DROPPED {
        return put_off(values);
    }
    DROPPING.set(depth + 1);
    drop(values);
    if depth == 0 && HAS_PUT_OFF.get() {
        catch_up();
    }
    DROPPING.set(depth);
}

#[cold]
fn put_off(values: Box<[Value]>) {
    HAS_PUT_OFF.set(true);
    // A thread that is ending drops them at once.
    _ = PUT_OFF.try_with(|put_off| put_off.borrow_mut().push(values));
}

#[cold]
fn catch_up() {
    while let Ok(Some(values)) = PUT_OFF.try_with(|put_off| put_off.borrow_mut().pop()) {
        drop(values);
    }
    HAS_PUT_OFF.set(false);
}
