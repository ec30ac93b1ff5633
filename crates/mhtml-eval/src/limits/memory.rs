//! The memory budget.
//!
//! Whatever owns heap memory holds a [`Charge`], so the count is exact wherever a value goes: in a
//! variable, in the output or in a tag's local. Like an allocator's statistics, the count belongs
//! to the thread. A session swaps its own [`Budget`] in while it runs and out again afterwards, so
//! nothing passes from one session to another.

use std::cell::Cell;

use super::steps;
use crate::error::{Error, ErrorKind, Result};

thread_local! {
    static ROOM: Cell<isize> = const { Cell::new(UNLIMITED) };
    static LIMIT: Cell<usize> = const { Cell::new(UNLIMITED.unsigned_abs()) };
}

/// Leaves headroom for memory that one thread charges and another gives back.
const UNLIMITED: isize = isize::MAX / 2;

/// After a charge of this size the limits are checked at the next step. A whole batch of smaller
/// ones does not amount to much.
const LARGE: usize = 8 << 10;

/// One session's budget.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    room: isize,
    limit: usize,
}

impl Budget {
    pub(crate) fn new(limit: usize) -> Self {
        Self { room: isize::try_from(limit).unwrap_or(UNLIMITED).min(UNLIMITED), limit }
    }

    /// Makes this the thread's budget until the guard is closed or dropped.
    pub(crate) fn open(self) -> OpenBudget {
        OpenBudget(Self { room: ROOM.replace(self.room), limit: LIMIT.replace(self.limit) })
    }
}

/// Puts the thread's earlier budget back when dropped.
pub(crate) struct OpenBudget(Budget);

impl OpenBudget {
    pub(crate) fn close(self) -> Budget {
        Budget { room: ROOM.get(), limit: LIMIT.get() }
    }
}

impl Drop for OpenBudget {
    fn drop(&mut self) {
        ROOM.set(self.0.room);
        LIMIT.set(self.0.limit);
    }
}

/// How many more bytes the budget has.
pub(crate) fn room() -> usize {
    usize::try_from(ROOM.get()).unwrap_or(0)
}

/// How many bytes are charged.
pub(crate) fn used() -> usize {
    LIMIT.get().min(UNLIMITED.unsigned_abs()).saturating_sub(room())
}

/// Fails unless `bytes` more would fit.
pub(crate) fn check(bytes: usize) -> Result<()> {
    if bytes < room() { Ok(()) } else { Err(exceeded()) }
}

#[cold]
pub(crate) fn exceeded() -> Error {
    let limit = LIMIT.get();
    let (count, unit) = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| limit.trailing_zeros() >= *shift)
        .map_or((limit, "bytes"), |(shift, unit)| (limit >> shift, unit));
    let message = format!("memory limit of {count} {unit} exceeded");
    Error::with_kind(ErrorKind::MemoryLimit, message)
}

/// How many items to add to a full collection that needs `needed` in all: it doubles while the
/// budget allows.
pub(crate) fn grown(capacity: usize, needed: usize, item_size: usize) -> Result<usize> {
    let required = needed.saturating_sub(capacity);
    check(required.saturating_mul(item_size))?;
    let spare = (room() / item_size).saturating_sub(required) / 2;
    Ok(needed.max(capacity.saturating_mul(2).min(needed + spare)))
}

/// Bytes that count against the memory limit until this is dropped.
#[derive(Debug, Default)]
pub struct Charge(usize);

impl Charge {
    pub(crate) const NONE: Self = Self(0);

    /// Charges the running session for `count` of `T`, or fails if they do not fit. A tag takes
    /// one for what it keeps while it evaluates more, since that may call the tag again.
    #[inline]
    pub fn of<T>(count: usize) -> Result<Self> {
        let bytes = count.saturating_mul(size_of::<T>());
        check(bytes).map(|()| Self::new(bytes))
    }

    pub(crate) fn new(bytes: usize) -> Self {
        let mut charge = Self(0);
        charge.set(bytes);
        charge
    }

    pub(crate) fn set(&mut self, bytes: usize) {
        recharge(self.0, bytes);
        self.0 = bytes;
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
    }
}

/// As [`adjust`], for an amount that may be large.
#[inline]
pub(crate) fn recharge(freed: usize, taken: usize) {
    adjust(freed, taken);
    if taken >= LARGE {
        steps::end_batch();
    }
}

/// Gives back so many bytes and charges so many, for an owner that has no room for a [`Charge`].
pub(crate) fn adjust(freed: usize, taken: usize) {
    ROOM.set(ROOM.get().wrapping_add_unsigned(freed).wrapping_sub_unsigned(taken));
}
