//! The tables of all the packages, named and anonymous alike.

use std::mem;
use std::ops::{Index, IndexMut};

use super::{PackageId, Slot};
use crate::value::NameTable;

pub(super) struct Tables {
    /// The current package is taken out of the list, since most names are looked up in it.
    current: Box<NameTable<Slot>>,
    current_id: PackageId,
    /// Each call of a function moves tables in and out. One that has never been used is missing.
    list: Vec<Option<Box<NameTable<Slot>>>>,
}

impl Tables {
    /// The first of `tables` is current.
    pub(super) fn new(tables: impl Iterator<Item = Option<NameTable<Slot>>>) -> Self {
        let mut list: Vec<_> = tables.map(|table| table.map(Box::new)).collect();
        Self { current: list[0].take().unwrap_or_default(), current_id: 0, list }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &NameTable<Slot>> + Clone {
        (0..self.list.len()).map(|id| &self[id])
    }

    pub(super) fn add(&mut self) -> PackageId {
        self.list.push(None);
        self.list.len() - 1
    }

    pub(super) fn current_id(&self) -> PackageId {
        self.current_id
    }

    pub(super) fn current(&self) -> &NameTable<Slot> {
        &self.current
    }

    pub(super) fn current_mut(&mut self) -> &mut NameTable<Slot> {
        &mut self.current
    }

    /// Makes another package current, and gives the one that was.
    pub(super) fn switch(&mut self, id: PackageId) -> PackageId {
        if id != self.current_id {
            let next = self.list[id].take().unwrap_or_else(empty);
            let left = Some(mem::replace(&mut self.current, next));
            // The current package's place is empty, so there is nothing to drop.
            mem::forget(mem::replace(&mut self.list[self.current_id], left));
        }
        mem::replace(&mut self.current_id, id)
    }
}

#[cold]
fn empty() -> Box<NameTable<Slot>> {
    Box::default()
}

impl Index<PackageId> for Tables {
    type Output = NameTable<Slot>;

    fn index(&self, id: PackageId) -> &NameTable<Slot> {
        match &self.list[id] {
            Some(table) => table,
            None if id == self.current_id => &self.current,
            None => const { &NameTable::EMPTY },
        }
    }
}

impl IndexMut<PackageId> for Tables {
    fn index_mut(&mut self, id: PackageId) -> &mut NameTable<Slot> {
        match &mut self.list[id] {
            Some(table) => table,
            None if id == self.current_id => &mut self.current,
            unused => unused.insert(empty()),
        }
    }
}
