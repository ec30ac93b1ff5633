//! The values of data files, which the sessions of an engine share.

use std::ffi::OsString;
use std::path::Path;

use quick_cache::sync::GuardResult;

use super::cache::{self, SharedCache};
use crate::error::Result;
use crate::limits::{Budget, memory};
use crate::value::Value;

/// What each file costs besides its value and its name.
const OVERHEAD: usize = 256;

/// The fingerprint and value of each file, by its path and the manner in which it was read.
/// What is kept here counts against no session. It is bounded by the memory limit of one.
pub(crate) struct ParsedFiles(SharedCache<(OsString, String), (u64, Value)>);

impl ParsedFiles {
    pub(crate) fn new(capacity: usize) -> Self {
        Self(cache::shared(capacity))
    }

    /// The value that is kept with this fingerprint, or else what `parse` gives, which also says
    /// whether to keep it. Other threads wait for that. The number is the size of a kept value.
    pub(crate) fn value(
        &self,
        (path, manner): (&Path, &str),
        fingerprint: u64,
        parse: impl FnOnce() -> Result<(Value, bool)>,
    ) -> Result<(Value, usize)> {
        let key = (path.as_os_str().to_owned(), manner.to_owned());
        let place = loop {
            match self.0.get_value_or_guard(&key, None) {
                GuardResult::Guard(place) => break place,
                GuardResult::Value((weight, (kept, value))) if kept == fingerprint => {
                    return Ok((value, weight));
                }
                stale => uncounted(|| drop((stale, self.0.remove(&key)))),
            }
        };
        let room = memory::room();
        let (value, is_kept) = parse()?;
        if !is_kept {
            return Ok((value, 0));
        }
        let bytes = room.saturating_sub(memory::room());
        memory::adjust(bytes, 0);
        let weight = bytes + OVERHEAD + key.0.len() + key.1.len();
        uncounted(|| _ = place.insert((weight, (fingerprint, value.clone()))));
        Ok((value, weight))
    }
}

/// Runs what frees memory that the running session was never charged for.
fn uncounted(free: impl FnOnce()) {
    let _budget = Budget::new(usize::MAX).open();
    free();
}
