//! Tells whether a file has changed, without reading it.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

/// The coarsest clock of any file system. Two changes that lie closer may get the same time.
const TICK: Duration = Duration::from_secs(2);

/// The same, with a margin, for a file system that records fractions of a second.
const FINE_TICK: Duration = Duration::from_millis(50);

/// What changes whenever a file is written, replaced or renamed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stamp {
    identity: (u64, u64),
    size: u64,
    modified: (i64, i64),
    changed: (i64, i64),
}

impl Stamp {
    /// The stamp of a file that has been looked at already.
    pub fn of(file: &Metadata) -> Self {
        Self {
            identity: (file.dev(), file.ino()),
            size: file.size(),
            modified: (file.mtime(), file.mtime_nsec()),
            changed: (file.ctime(), file.ctime_nsec()),
        }
    }

    /// The stamp of what `path` leads to, if anything.
    pub fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(Self::of)
    }

    /// Whether the last change was so long before `time` that any later one makes another stamp.
    pub fn was_settled_at(&self, time: SystemTime) -> bool {
        let is_fine = self.modified.1 != 0 && self.changed.1 != 0;
        time > self.changed() + if is_fine { FINE_TICK } else { TICK }
    }

    fn changed(&self) -> SystemTime {
        let seconds = Duration::from_secs(self.changed.0.try_into().unwrap_or(0));
        let nanoseconds = Duration::from_nanos(self.changed.1.try_into().unwrap_or(0));
        SystemTime::UNIX_EPOCH + seconds + nanoseconds
    }
}
