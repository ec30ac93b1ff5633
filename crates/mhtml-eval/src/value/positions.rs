//! Finds the items of a list by their hashes.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// An index of a list. It keeps each hash, so that growing it does not visit the items: in a long
/// list, those visits would take most of the time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Positions {
    entries: HashTable<PositionEntry>,
    hasher: RandomState,
}

#[derive(Debug, Clone, Copy)]
struct PositionEntry {
    digest: HalfHash,
    position: u32,
}

/// Half a hash.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct HalfHash(u32);

impl HalfHash {
    /// The table uses both ends of a hash.
    fn spread(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

impl Positions {
    /// The most memory that each item takes.
    pub(crate) const ITEM_SIZE: usize = 3 * size_of::<PositionEntry>();

    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { entries: HashTable::with_capacity(count), ..Self::default() }
    }

    /// The index of a whole list, unless two of its items have the same `key`.
    pub(crate) fn of_distinct<T, K: Hash + Eq>(
        items: &[T],
        key: impl Fn(&T) -> &K,
    ) -> Option<Self> {
        let mut index = Self::with_capacity(items.len());
        // A large index is not in the processor's cache. With the hashing done first, the loop is
        // short enough for several of its waits for memory to overlap.
        let digests = Vec::from_iter(items.iter().map(|item| index.digest(key(item))));
        for (position, digest) in digests.into_iter().enumerate() {
            if index.find(digest, |found| key(&items[found]) == key(&items[position])).is_some() {
                return None;
            }
            index.insert(digest, position);
        }
        Some(index)
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn digest(&self, item: &(impl Hash + ?Sized)) -> HalfHash {
        HalfHash(self.hasher.hash_one(item) as u32)
    }

    /// The position with this digest that `is_wanted`.
    #[inline]
    pub(crate) fn find(
        &self,
        digest: HalfHash,
        mut is_wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let matches =
            |entry: &PositionEntry| entry.digest == digest && is_wanted(entry.position as usize);
        self.entries.find(digest.spread(), matches).map(|entry| entry.position as usize)
    }

    /// Adds a position that is not there yet.
    #[inline]
    pub(crate) fn insert(&mut self, digest: HalfHash, position: usize) {
        let position = position.try_into().expect("no list that fits in memory is so long");
        let entry = PositionEntry { digest, position };
        self.entries.insert_unique(digest.spread(), entry, |entry| entry.digest.spread());
    }

    pub(crate) fn remove(&mut self, digest: HalfHash, position: usize) {
        let matches = |entry: &PositionEntry| entry.position as usize == position;
        if let Ok(entry) = self.entries.find_entry(digest.spread(), matches) {
            entry.remove();
        }
    }
}
