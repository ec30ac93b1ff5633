//! Short stand-ins for contents.

use std::hash::Hash;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

/// Equal contents have equal digests, and others all but never do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub u64);

impl Digest {
    /// The same in every release, so that it can be stored.
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(xxh3_64(bytes))
    }

    /// Another compiler may hash a value differently, which costs one full build.
    pub fn of(value: impl Hash) -> Self {
        let mut hasher = Xxh3Default::new();
        value.hash(&mut hasher);
        Self(hasher.digest())
    }

    /// As [`of_bytes`](Self::of_bytes), for all that `reader` has.
    pub fn of_stream(mut reader: impl Read) -> io::Result<Self> {
        let mut hasher = Xxh3Default::new();
        io::copy(&mut reader, &mut hasher).map(|_| Self(hasher.digest()))
    }
}
