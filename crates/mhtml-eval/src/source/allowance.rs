//! Bounds the part of a tree that is not in proportion to its source.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use triomphe::Arc;

/// The bytes of text whose expansions and second readings one engine keeps.
const BOUND: usize = 2 << 20;

/// What each costs besides its text.
const OVERHEAD: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Allowance(Arc<AtomicUsize>);

/// A share of the allowance, given back when the tree that holds it is dropped.
#[derive(Debug)]
pub(crate) struct AllowanceShare {
    used: Arc<AtomicUsize>,
    weight: usize,
}

impl Allowance {
    pub(crate) fn grant(&self, text_length: usize) -> Option<AllowanceShare> {
        let weight = text_length + OVERHEAD;
        let add = |used: usize| Some(used + weight).filter(|&total| total <= BOUND);
        self.0.fetch_update(Relaxed, Relaxed, add).ok()?;
        Some(AllowanceShare { used: self.0.clone(), weight })
    }

    pub(crate) fn is_low(&self) -> bool {
        self.0.load(Relaxed) > BOUND / 8 * 7
    }
}

impl Drop for AllowanceShare {
    fn drop(&mut self) {
        self.used.fetch_sub(self.weight, Relaxed);
    }
}
