//! Bounds the memory that the bodies of all requests, or of all responses, take together.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::settings::ServerSettings;

/// The memory for many bodies. Clones share it.
#[derive(Clone)]
pub(crate) struct BodyBudget(Arc<BudgetUse>);

struct BudgetUse {
    total: usize,
    /// So much of each body is not counted, so that large ones cannot keep ordinary ones out.
    free: usize,
    used: AtomicUsize,
}

/// A body, which gives its memory back when it is dropped.
pub(crate) struct HeldBody {
    bytes: Vec<u8>,
    budget: BodyBudget,
}

impl BodyBudget {
    /// As much as eight of the largest bodies take.
    pub(crate) fn for_requests(settings: &ServerSettings) -> Self {
        Self::new(settings.max_body.saturating_mul(8).max(16 << 20), 16 << 10)
    }

    /// As much as one page may use.
    pub(crate) fn for_responses(settings: &ServerSettings) -> Self {
        Self::new(settings.limits.memory_bytes().max(64 << 20), 64 << 10)
    }

    fn new(total: usize, free: usize) -> Self {
        Self(Arc::new(BudgetUse { total, free, used: AtomicUsize::new(0) }))
    }

    pub(crate) fn empty(&self) -> HeldBody {
        HeldBody { bytes: Vec::new(), budget: self.clone() }
    }

    /// `None` means that there is no room for `bytes`.
    pub(crate) fn hold(&self, mut bytes: Vec<u8>) -> Option<HeldBody> {
        bytes.shrink_to(self.0.free);
        self.take(self.counted(bytes.len())).then(|| HeldBody { bytes, budget: self.clone() })
    }

    /// A body that is larger than the total counts as all of it, and so fits if it is alone.
    fn counted(&self, length: usize) -> usize {
        length.saturating_sub(self.0.free).min(self.0.total)
    }

    fn take(&self, more: usize) -> bool {
        let add = |used: usize| used.checked_add(more).filter(|sum| *sum <= self.0.total);
        self.0.used.fetch_update(Relaxed, Relaxed, add).is_ok()
    }
}

impl HeldBody {
    /// Adds `chunk` if there is room for it, and says whether there was.
    #[must_use]
    pub(crate) fn push(&mut self, chunk: &[u8]) -> bool {
        let (budget, length) = (&self.budget, self.bytes.len());
        let fits = budget.take(budget.counted(length + chunk.len()) - budget.counted(length));
        if fits {
            self.bytes.extend_from_slice(chunk);
        }
        fits
    }
}

impl AsRef<[u8]> for HeldBody {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for HeldBody {
    fn drop(&mut self) {
        self.budget.0.used.fetch_sub(self.budget.counted(self.bytes.len()), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_that_exceeds_the_total_fits_only_beside_small_ones() {
        let budget = BodyBudget::new(100, 10);
        let fits = |length| budget.hold(vec![0; length]).is_some();
        let large = budget.hold(vec![0; 500]).unwrap();
        assert_eq!([fits(10), fits(11)], [true, false]);
        drop(large);
        let _middling = budget.hold(vec![0; 60]).unwrap();
        assert_eq!([fits(60), fits(61), fits(500)], [true, false, false]);
    }
}
