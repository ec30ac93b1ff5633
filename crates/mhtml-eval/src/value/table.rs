//! A map from names that a call site can search in one comparison.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Name;
use super::positions::Positions;
use crate::limits::Charge;

/// Up to this size, which covers most functions' locals, a table is searched in order.
const SMALL: usize = 8;

/// A name, and the position at which it was last found.
///
/// A page does much the same each time, so the position is nearly always right: also in the next
/// call of a function, and on another thread. It is only ever a guess, which the table checks.
#[derive(Debug)]
pub(crate) struct TableKey {
    pub(crate) name: Name,
    hint: AtomicUsize,
}

impl TableKey {
    pub(crate) fn new(name: Name) -> Self {
        Self { name, hint: AtomicUsize::new(usize::MAX) }
    }

    /// The value of the entry at which the name was last found, if it is still there.
    #[inline(always)]
    pub(crate) fn guess<'a, V>(&self, entries: &'a [(Name, V)]) -> Option<&'a V> {
        let (name, value) = entries.get(self.hint.load(Relaxed))?;
        name.has_head_of(&self.name).then_some(value)
    }
}

impl Clone for TableKey {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), hint: AtomicUsize::new(self.hint.load(Relaxed)) }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct NameTable<V> {
    entries: Vec<(Name, V)>,
    index: Option<Box<Positions>>,
    charge: Charge,
}

impl<V> Default for NameTable<V> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<V> NameTable<V> {
    pub(crate) const EMPTY: Self = Self { entries: Vec::new(), index: None, charge: Charge::NONE };

    /// A table for about so many names, which the engine keeps and no session is charged for.
    pub(crate) fn with_capacity(count: usize) -> Self {
        let index = Some(Box::new(Positions::with_capacity(count)));
        Self { entries: Vec::with_capacity(count), index, charge: Charge::default() }
    }

    /// A table of these entries, unless two have the same name.
    pub(crate) fn of_distinct(entries: Vec<(Name, V)>) -> Option<Self> {
        let mut table = Self { entries, index: None, charge: Charge::NONE };
        table.recharge();
        if table.len() <= SMALL {
            let mut entries = table.entries.iter().enumerate();
            return entries.all(|(at, (name, _))| table.find(name) == Some(at)).then_some(table);
        }
        table.index = Some(Box::new(Positions::of_distinct(&table.entries, |(name, _)| name)?));
        Some(table)
    }

    /// A table with the same names in the same positions.
    pub(crate) fn map<W>(&self, mut convert: impl FnMut(&V) -> W) -> NameTable<W> {
        let entries = self.entries.iter().map(|(name, it)| (name.clone(), convert(it))).collect();
        NameTable { entries, index: self.index.clone(), charge: self.charge.clone() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn entries(&self) -> &[(Name, V)] {
        &self.entries
    }

    pub(crate) fn at_mut(&mut self, position: usize) -> &mut V {
        &mut self.entries[position].1
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &TableKey) -> Option<&V> {
        key.guess(&self.entries)
            .or_else(|| self.search(key).map(|position| &self.entries[position].1))
    }

    /// As [`TableKey::guess`].
    pub(crate) fn guess_mut(&mut self, key: &TableKey) -> Option<&mut V> {
        let (name, value) = self.entries.get_mut(key.hint.load(Relaxed))?;
        name.has_head_of(&key.name).then_some(value)
    }

    pub(crate) fn get_mut(&mut self, key: &TableKey) -> Option<&mut V> {
        self.position(key).map(|position| self.at_mut(position))
    }

    pub(crate) fn position(&self, key: &TableKey) -> Option<usize> {
        let hint = key.hint.load(Relaxed);
        match self.entries.get(hint) {
            Some((name, _)) if name.has_head_of(&key.name) => Some(hint),
            _ => self.search(key),
        }
    }

    #[inline(never)]
    fn search(&self, key: &TableKey) -> Option<usize> {
        self.find(&key.name).inspect(|&position| key.hint.store(position, Relaxed))
    }

    pub(crate) fn find(&self, name: &Name) -> Option<usize> {
        match &self.index {
            None => self.entries.iter().position(|(other, _)| other == name),
            Some(index) => index.find(index.digest(name), |found| self.entries[found].0 == *name),
        }
    }

    pub(crate) fn lookup(&self, name: &Name) -> Option<&V> {
        self.find(name).map(|position| &self.entries[position].1)
    }

    /// Adds a name that is not in the table, and gives its position.
    pub(crate) fn push(&mut self, name: Name, value: V) -> usize {
        let position = self.entries.len();
        if position == self.entries.capacity() {
            self.grow();
        }
        self.entries.push((name, value));
        if position >= SMALL || self.index.is_some() {
            self.extend_index();
        }
        position
    }

    /// As `push`. In a small table the entry is made in its place, and not first on the stack.
    #[inline(always)]
    pub(crate) fn push_with(&mut self, name: &Name, make: impl FnOnce() -> V) {
        let (length, capacity) = (self.entries.len(), self.entries.capacity());
        match name
            .short_copy()
            .filter(|_| length < SMALL && length < capacity && self.index.is_none())
        {
            Some(name) => self.entries.extend(std::iter::once_with(|| (name, make()))),
            None => _ = self.push(name.clone(), make()),
        }
    }

    pub(crate) fn insert(&mut self, name: Name, value: V) {
        match self.find(&name) {
            Some(position) => *self.at_mut(position) = value,
            None => drop(self.push(name, value)),
        }
    }

    #[cold]
    fn grow(&mut self) {
        // A table that stops being small mostly goes on growing.
        self.entries.reserve(if self.len() == SMALL { 3 * SMALL } else { 1 });
        self.recharge();
    }

    fn recharge(&mut self) {
        self.charge.set(self.entries.capacity() * (size_of::<(Name, V)>() + Positions::ITEM_SIZE));
    }

    #[inline(never)]
    fn extend_index(&mut self) {
        let capacity = self.entries.capacity();
        let index = self.index.get_or_insert_with(|| Box::new(Positions::with_capacity(capacity)));
        for (position, (name, _)) in self.entries.iter().enumerate().skip(index.len()) {
            index.insert(index.digest(name), position);
        }
    }

    /// Removes an entry. The last one takes its position.
    pub(crate) fn remove(&mut self, position: usize) {
        let (name, _) = self.entries.swap_remove(position);
        let Some(index) = &mut self.index else { return };
        index.remove(index.digest(&name), position);
        if let Some((moved, _)) = self.entries.get(position) {
            let digest = index.digest(moved);
            index.remove(digest, self.entries.len());
            index.insert(digest, position);
        }
    }

    #[inline(always)]
    pub(crate) fn clear_with(&mut self, discard: impl Fn(V)) {
        while let Some((_, value)) = self.entries.pop() {
            discard(value);
        }
        if self.index.is_some() {
            self.index = None;
        }
    }
}
