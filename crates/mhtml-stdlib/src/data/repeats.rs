//! Lets the records of a large file share the values that they repeat, such as a shop's name.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use mhtml_eval::{Result, Value};

/// A smaller file would save less than the table takes.
const SMALLEST_FILE: usize = 64 << 10;

/// Longer texts seldom repeat.
const LONGEST: usize = 24;

const PLACES: usize = 2048;

/// The latest value of each hash, by how it is written.
pub(super) struct Repeats<'t>(Vec<(&'t str, Value)>);

impl<'t> Repeats<'t> {
    pub(super) fn of(file: &str) -> Self {
        Self(vec![("", Value::EMPTY); if file.len() < SMALLEST_FILE { 0 } else { PLACES }])
    }

    /// The value that is `written` so, which is not empty: a recent one, or else a new one.
    #[inline]
    pub(super) fn value(
        &mut self,
        written: &'t str,
        make: impl FnOnce() -> Result<Value>,
    ) -> Result<Value> {
        if self.0.is_empty() || written.len() > LONGEST {
            return make();
        }
        let place = &mut self.0[FixedState::default().hash_one(written) as usize % PLACES];
        if place.0 != written {
            *place = (written, make()?);
        }
        Ok(place.1.clone())
    }
}
