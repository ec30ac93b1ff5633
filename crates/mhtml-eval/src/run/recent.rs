//! A small cache for texts that are made while a page runs.

use std::hash::Hash;
use std::rc::Rc;

use foldhash::HashMap;

use crate::error::Result;

/// The bytes of text that one cache holds. Past this it starts afresh.
const BOUND: usize = 128 << 10;

/// What each entry costs besides its text.
const OVERHEAD: usize = 64;

pub(crate) struct Recent<K, V> {
    entries: HashMap<K, Rc<V>>,
    weight: usize,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::default(), weight: 0 }
    }
}

impl<K: Hash + Eq, V> Recent<K, V> {
    /// The entry for `key`, made if need be by `make`, which first gives the length of its text.
    pub(crate) fn get_or_make(
        &mut self,
        key: K,
        make: impl FnOnce() -> Result<(usize, V)>,
    ) -> Result<Rc<V>> {
        if let Some(entry) = self.entries.get(&key) {
            return Ok(entry.clone());
        }
        let (length, entry) = make()?;
        let (entry, weight) = (Rc::new(entry), length + OVERHEAD);
        if weight <= BOUND {
            if self.weight + weight > BOUND {
                *self = Self::default();
            }
            self.weight += weight;
            self.entries.insert(key, entry.clone());
        }
        Ok(entry)
    }
}
