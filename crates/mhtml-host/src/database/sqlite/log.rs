//! Keeps the write-ahead log short.
//!
//! SQLite starts its log afresh only when nobody is reading from it, and a busy site always is. So a
//! writer that finds the log long holds up other writers until the readers have moved on.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Twice the size at which SQLite tries by itself.
const STEP: u64 = 8 << 20;

/// How long to wait for readers: so much for each step that the log has grown, up to the most.
const PATIENCE: Duration = Duration::from_secs(1);
const MOST_PATIENCE: Duration = Duration::from_secs(3);

pub(super) struct SqliteLog {
    path: PathBuf,
    /// How many steps long it was when that was last looked at.
    steps: AtomicU64,
}

impl SqliteLog {
    pub(super) fn of(database: &Path) -> Self {
        let mut path = database.as_os_str().to_owned();
        path.push("-wal");
        Self { path: path.into(), steps: AtomicU64::new(0) }
    }

    /// How long to wait for readers, if it is time to empty the log. There is one try for each step,
    /// or a reader that takes long, such as a backup, would hold up every write.
    pub(super) fn due(&self) -> Option<Duration> {
        let steps = fs::metadata(&self.path).ok()?.len() / STEP;
        let patience = PATIENCE.saturating_mul(steps.try_into().unwrap_or(u32::MAX));
        (self.steps.swap(steps, Relaxed) < steps).then_some(patience.min(MOST_PATIENCE))
    }
}
