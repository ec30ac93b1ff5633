//! How far something that only grows has been read.

use std::sync::{Mutex, PoisonError};

/// A position, which holds for one way of reading.
#[derive(Debug, Default)]
pub(crate) struct Bookmark(Mutex<(u64, usize)>);

impl Bookmark {
    /// The position, or 0 if it was set for another `reading`.
    pub(crate) fn get(&self, reading: u64) -> usize {
        let (own, position) = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if own == reading { position } else { 0 }
    }

    pub(crate) fn set(&self, reading: u64, position: usize) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = (reading, position);
    }
}
