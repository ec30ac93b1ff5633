//! The values of data files, which the sessions of an engine share.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use foldhash::HashMap;

use crate::error::Result;
use crate::limits::{Budget, memory};
use crate::value::Value;

/// What each file costs besides its value and its name.
const OVERHEAD: usize = 256;

/// A store that is full starts afresh, but no more often than this. Files that are read in a cycle
/// would otherwise never be found in it.
const SHORTEST_LIFE: Duration = Duration::from_secs(60);

/// What is kept here counts against no session. It is bounded by the memory limit of one.
#[derive(Default)]
pub(crate) struct ParsedFiles(Mutex<Store>);

#[derive(Default)]
struct Store {
    files: HashMap<(OsString, String), ParsedFile>,
    bytes: usize,
    full_since: Option<Instant>,
}

/// It is locked while its value is made, so that other threads wait for that.
pub(crate) type ParsedFile = Arc<Mutex<Option<Parsed>>>;

pub(crate) struct Parsed {
    fingerprint: u64,
    value: Value,
    bytes: usize,
}

impl ParsedFiles {
    /// The place for a file that is read in one `manner`, unless there is no room for another.
    pub(crate) fn place(&self, path: &Path, manner: &str, capacity: usize) -> Option<ParsedFile> {
        let (mut store, key) = (lock(&self.0), (path.as_os_str().to_owned(), manner.to_owned()));
        if let Some(file) = store.files.get(&key) {
            return Some(file.clone());
        }
        if store.bytes >= capacity {
            if store.full_since.get_or_insert_with(Instant::now).elapsed() < SHORTEST_LIFE {
                return None;
            }
            uncounted(|| *store = Store::default());
        }
        store.bytes += OVERHEAD + path.as_os_str().len() + manner.len();
        Some(store.files.entry(key).or_default().clone())
    }

    /// The value in `place`, if it has this fingerprint. Otherwise it is what `parse` gives, which
    /// also says whether the file still has the fingerprint.
    pub(crate) fn value(
        &self,
        place: &ParsedFile,
        fingerprint: u64,
        parse: impl FnOnce() -> Result<(Value, bool)>,
    ) -> Result<Value> {
        let mut kept = lock(place);
        if let Some(kept) = kept.as_ref().filter(|it| it.fingerprint == fingerprint) {
            return Ok(kept.value.clone());
        }
        let room = memory::room();
        let (value, is_unchanged) = parse()?;
        if is_unchanged {
            let bytes = room.saturating_sub(memory::room());
            memory::adjust(bytes, 0);
            let old = kept.replace(Parsed { fingerprint, value: value.clone(), bytes });
            let mut store = lock(&self.0);
            store.bytes =
                (store.bytes + bytes).saturating_sub(old.as_ref().map_or(0, |it| it.bytes));
            uncounted(|| drop(old));
        }
        Ok(value)
    }
}

/// Runs what frees memory that the running session was never charged for.
fn uncounted(free: impl FnOnce()) {
    let _budget = Budget::new(usize::MAX).open();
    free();
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
