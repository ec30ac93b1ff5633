//! The wrong passwords of the last minute.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// So many failures of one key in a [`WINDOW`] stop further tries.
pub(super) const MOST_FAILURES: usize = 10;

const WINDOW: Duration = Duration::from_secs(60);

/// They take 1 MiB. Each has cost a hash, so it takes many cores to make so many in a minute.
const MOST_KEPT: usize = 1 << 16;

/// Where `password::verify` counts wrong passwords. It is an extension of the engine, and
/// [`builder`](crate::builder) adds one that is in memory.
#[derive(Debug, Default)]
pub struct PasswordFailures {
    /// The oldest is first.
    in_memory: Mutex<Vec<FailedLogin>>,
    open: Option<fn() -> io::Result<File>>,
}

#[derive(Debug, Clone, Copy)]
struct FailedLogin {
    key: u64,
    /// Since 1970.
    time: Duration,
}

impl PasswordFailures {
    /// For a process that answers only one request. The count is in the file that `open` opens for
    /// reading and writing, which must be the same for all of them.
    pub fn in_file(open: fn() -> io::Result<File>) -> Self {
        Self { open: Some(open), ..Self::default() }
    }

    /// How long `key` must wait, if it has failed too often. If not, a try that `has_failed` is
    /// counted in the same step.
    pub(super) fn wait(
        &self,
        key: u64,
        now: Duration,
        has_failed: bool,
    ) -> io::Result<Option<Duration>> {
        self.update(|failures| {
            failures.retain(|it| it.time.abs_diff(now) < WINDOW);
            if let Some(first) =
                failures.iter().rev().filter(|it| it.key == key).nth(MOST_FAILURES - 1)
            {
                return Some(WINDOW - now.saturating_sub(first.time));
            }
            if has_failed {
                failures.drain(..failures.len().saturating_sub(MOST_KEPT - 1));
                failures.push(FailedLogin { key, time: now });
            }
            None
        })
    }

    fn update<T>(&self, change: impl FnOnce(&mut Vec<FailedLogin>) -> T) -> io::Result<T> {
        let Some(open) = self.open else {
            return Ok(change(&mut self.in_memory.lock().unwrap_or_else(PoisonError::into_inner)));
        };
        let (mut file, mut bytes) = (open()?, Vec::new());
        file.lock()?;
        file.read_to_end(&mut bytes)?;
        let mut failures = Vec::from_iter(bytes.as_chunks().0.iter().map(FailedLogin::from_bytes));
        let result = change(&mut failures);
        let bytes = Vec::from_iter(failures.into_iter().flat_map(FailedLogin::to_bytes));
        file.rewind()?;
        file.write_all(&bytes)?;
        file.set_len(bytes.len() as u64).map(|()| result)
    }
}

impl FailedLogin {
    fn from_bytes(bytes: &[u8; 16]) -> Self {
        let both = u128::from_le_bytes(*bytes);
        Self { key: (both >> 64) as u64, time: Duration::from_millis(both as u64) }
    }

    fn to_bytes(self) -> [u8; 16] {
        (u128::from(self.key) << 64 | self.time.as_millis()).to_le_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_waits_until_its_tenth_last_failure_is_a_minute_old() {
        let failures = PasswordFailures::default();
        let wait = |key, second, has_failed| {
            let wait = failures.wait(key, Duration::from_secs(second), has_failed).unwrap();
            wait.map(|it| it.as_secs())
        };
        (0..20).for_each(|_| assert_eq!(wait(1, 90, false), None));
        (100..110).for_each(|second| assert_eq!(wait(1, second, true), None));
        assert_eq!([wait(1, 110, true), wait(1, 159, false)], [Some(50), Some(1)]);
        assert_eq!(wait(2, 159, true), None);
        assert_eq!([wait(1, 160, true), wait(1, 160, false)], [None, Some(1)]);
    }

    #[test]
    fn the_oldest_failure_makes_room() {
        let (failures, time) = (PasswordFailures::default(), Duration::ZERO);
        let keys = 0..MOST_KEPT as u64;
        failures.update(|all| all.extend(keys.map(|key| FailedLogin { key, time }))).unwrap();
        failures.wait(7, time, true).unwrap();
        assert_eq!(failures.update(|all| (all.len(), all[0].key)).unwrap(), (MOST_KEPT, 1));
    }
}
