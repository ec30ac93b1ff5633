//! Keeps what takes long to make, for as long as it is current.

use std::hash::Hash;
use std::sync::Arc;

use quick_cache::sync::GuardResult;
use quick_cache::{Equivalent, Weighter};

/// It is bounded, and drops what is seldom used.
pub(crate) struct Cache<K, V>(quick_cache::sync::Cache<K, Arc<V>, Weight<V>>);

struct Weight<V>(fn(&V) -> usize);

impl<K: Eq + Hash, V> Cache<K, V> {
    /// A cache of at most `count` values.
    pub(crate) fn new(count: usize) -> Self {
        Self::weighing(count, count, |_| 1)
    }

    /// A cache of about `count` values, whose weights add up to at most `total`.
    pub(crate) fn weighing(count: usize, total: usize, weight: fn(&V) -> usize) -> Self {
        Self(quick_cache::sync::Cache::with_weighter(count, total as u64, Weight(weight)))
    }

    /// The value that is kept, whether or not it is current.
    pub(crate) fn peek(&self, key: &(impl Hash + Equivalent<K> + ?Sized)) -> Option<Arc<V>> {
        self.0.peek(key)
    }

    /// The value that is kept if it `is_current`, or else what `make` gives in place of the old one.
    /// One thread makes it, and the others that want it wait.
    pub(crate) fn get<Q: Hash + Equivalent<K> + ToOwned<Owned = K> + ?Sized>(
        &self,
        key: &Q,
        is_current: impl Fn(&V) -> bool,
        make: impl FnOnce(Option<Arc<V>>) -> V,
    ) -> Arc<V> {
        let mut old = None;
        loop {
            match self.0.get_value_or_guard(key, None) {
                GuardResult::Value(value) if is_current(&value) => return value,
                GuardResult::Value(value) => {
                    self.0.remove_if(key, |kept| Arc::ptr_eq(kept, &value));
                    old = Some(value);
                }
                GuardResult::Guard(place) => {
                    let value = Arc::new(make(old));
                    _ = place.insert(value.clone());
                    return value;
                }
                GuardResult::Timeout => {}
            }
        }
    }
}

impl<K, V> Weighter<K, Arc<V>> for Weight<V> {
    fn weight(&self, _: &K, value: &Arc<V>) -> u64 {
        self.0(value) as u64
    }
}

impl<V> Clone for Weight<V> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}
