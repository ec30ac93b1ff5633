//! Divides the bodies of one page's `<emit-page>` among threads.
//!
//! Each thread runs the whole page, and evaluates only a range of the bodies. A body may set a
//! variable that a later one reads, so two neighbours both evaluate the body at which their ranges meet.
//! If they then have the same variables, the second goes on just as the first would have. If not, its
//! work is dropped.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Fewer bodies than this are not worth another run of the page.
const FEWEST_DIVIDED: usize = 4;

/// The share of the thread that started the page.
pub(super) const MAIN: usize = 0;

/// What a thread is to do with one body.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Turn {
    #[default]
    Skip,
    /// It is the last of the range before.
    Repeat,
    Make,
    MakeLast,
}

/// What a helper has made, and the hashes of its variables after its first body and its last.
pub(super) type Finished<T> = (T, [Option<u64>; 2]);

pub(super) struct Shares<T> {
    /// It is empty once the main thread takes no more help.
    ranges: Mutex<Vec<Share<T>>>,
    finished: Condvar,
}

struct Share<T> {
    repeated: Option<usize>,
    next: usize,
    last: usize,
    /// The inner one is missing if the helper has failed.
    result: Option<Option<Finished<T>>>,
}

impl<T> Shares<T> {
    pub(super) fn new() -> Self {
        let all = Share { repeated: None, next: 0, last: usize::MAX, result: Some(None) };
        Self { ranges: Mutex::new(vec![all]), finished: Condvar::new() }
    }

    /// What the thread with `share` is to do with the body that has this `index`.
    pub(super) fn turn(&self, share: usize, index: usize) -> Turn {
        let mut ranges = self.ranges();
        let Some(range) = ranges.get_mut(share) else {
            return if share == MAIN { Turn::Make } else { Turn::Skip };
        };
        if range.repeated == Some(index) {
            return Turn::Repeat;
        } else if !(range.next..=range.last).contains(&index) {
            return Turn::Skip;
        }
        range.next = index + 1;
        if index == range.last { Turn::MakeLast } else { Turn::Make }
    }

    /// Takes half of the longest range of a page with `count` bodies, and gives the new share. It must
    /// be [finished](Self::finish).
    pub(super) fn divide(&self, count: usize) -> Option<usize> {
        let left = |it: &Share<T>| count.min(it.last.saturating_add(1)).saturating_sub(it.next);
        let mut ranges = self.ranges();
        let longest =
            ranges.iter_mut().max_by_key(|it| left(it)).filter(|it| left(it) >= FEWEST_DIVIDED)?;
        let middle = longest.next + left(longest) / 2;
        let last = std::mem::replace(&mut longest.last, middle);
        ranges.push(Share { repeated: Some(middle), next: middle + 1, last, result: None });
        Some(ranges.len() - 1)
    }

    pub(super) fn finish(&self, share: usize, result: Option<Finished<T>>) {
        self.ranges()[share].result = Some(result);
        self.finished.notify_all();
    }

    /// Waits for the helpers, once the main thread has made its last body and has the variables `hash`.
    /// Gives what they made, in order, if that is what the main thread would make.
    pub(super) fn join(&self, mut hash: Option<u64>) -> Option<Vec<T>> {
        let is_running = |ranges: &mut Vec<Share<T>>| ranges.iter().any(|it| it.result.is_none());
        let waited = self.finished.wait_while(self.ranges(), is_running);
        let mut ranges = std::mem::take(&mut *waited.unwrap_or_else(PoisonError::into_inner));
        ranges.sort_by_key(|it| it.repeated);
        let results = ranges.into_iter().skip(1).map(|it| {
            let (made, [first, last]) = it.result??;
            (first? == std::mem::replace(&mut hash, last)?).then_some(made)
        });
        results.collect()
    }

    fn ranges(&self) -> MutexGuard<'_, Vec<Share<T>>> {
        self.ranges.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
