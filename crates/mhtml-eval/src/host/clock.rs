//! Time and chance.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

/// The [clock](crate::Host::clock) of a host, and its source of randomness. By default both are the
/// system's, and the time zone is UTC.
pub trait Clock {
    /// The present time.
    fn now(&self) -> SystemTime {
        SystemTime::now()
    }

    /// The local time zone, as the variable `TZ` would give it. With none it is UTC.
    fn time_zone(&self) -> Option<String> {
        None
    }

    /// The content of the TZif file, if the [time zone](Self::time_zone) is the path of one.
    fn time_zone_file(&self) -> Option<Vec<u8>> {
        None
    }

    /// Unpredictable bits, different at each call.
    fn random(&self) -> u64 {
        RandomState::new().hash_one(())
    }
}
