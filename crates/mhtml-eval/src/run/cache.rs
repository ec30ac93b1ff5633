//! Caches that are bounded by the bytes that they hold.

use std::hash::Hash;
use std::rc::Rc;

use quick_cache::{Options, OptionsBuilder, Weighter, sync, unsync};

use crate::error::Result;

/// The bytes of text that one [`TextCache`] holds.
const TEXT_CAPACITY: usize = 128 << 10;

/// What each entry of a [`TextCache`] costs besides its text.
const TEXT_OVERHEAD: usize = 64;

/// Weighs an entry by the number of bytes that is stored beside its value.
#[derive(Clone)]
pub(crate) struct ByBytes;

impl<K, V> Weighter<K, (usize, V)> for ByBytes {
    fn weight(&self, _: &K, (bytes, _): &(usize, V)) -> u64 {
        *bytes as u64
    }
}

/// A cache that the sessions of an engine share.
pub(crate) type SharedCache<K, V> = sync::Cache<K, (usize, V), ByBytes>;

pub(crate) fn shared<K: Hash + Eq, V: Clone>(capacity: usize) -> SharedCache<K, V> {
    sync::Cache::with_options(options(capacity), ByBytes, <_>::default(), <_>::default())
}

/// There is one shard, since no entry can be larger than its shard.
fn options(capacity: usize) -> Options {
    let options = OptionsBuilder::new().shards(1).weight_capacity(capacity as u64).build();
    options.expect("the capacity is set")
}

/// A small cache for texts that are made while a page runs. Most sessions never need one.
pub(crate) struct TextCache<K, V>(Option<Box<LocalCache<K, Rc<V>>>>);

type LocalCache<K, V> = unsync::Cache<K, (usize, V), ByBytes>;

impl<K, V> Default for TextCache<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: Hash + Eq, V> TextCache<K, V> {
    /// The entry for `key`, made if need be by `make`, which first gives the length of its text.
    pub(crate) fn get_or_make(
        &mut self,
        key: K,
        make: impl FnOnce() -> Result<(usize, V)>,
    ) -> Result<Rc<V>> {
        let cache = self.0.get_or_insert_with(|| {
            let options = options(TEXT_CAPACITY);
            Box::new(LocalCache::with_options(options, ByBytes, <_>::default(), <_>::default()))
        });
        if let Some((_, entry)) = cache.get(&key) {
            return Ok(entry.clone());
        }
        let (length, entry) = make()?;
        let entry = Rc::new(entry);
        cache.insert(key, (length + TEXT_OVERHEAD, entry.clone()));
        Ok(entry)
    }
}
