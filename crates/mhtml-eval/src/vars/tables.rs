//! The tables of all the packages, named and anonymous alike.

use std::mem;
use std::ops::{Index, IndexMut};

use super::{PackageId, Slot};
use crate::value::Table;

pub(super) struct Tables {
    /// The current package is taken out of the list, since most names are looked up in it.
    current: Box<Table<Slot>>,
    current_id: PackageId,
    #[expect(clippy::vec_box, reason = "each call of a function moves tables in and out")]
    list: Vec<Box<Table<Slot>>>,
}

impl Tables {
    /// The first of `tables` is current.
    pub(super) fn new(tables: impl Iterator<Item = Table<Slot>>) -> Self {
        let mut list: Vec<_> = tables.map(Box::new).collect();
        Self { current: mem::take(&mut list[0]), current_id: 0, list }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Table<Slot>> {
        (0..self.list.len()).map(|id| &self[id])
    }

    pub(super) fn add(&mut self) -> PackageId {
        self.list.push(Box::default());
        self.list.len() - 1
    }

    pub(super) fn current_id(&self) -> PackageId {
        self.current_id
    }

    pub(super) fn current(&self) -> &Table<Slot> {
        &self.current
    }

    pub(super) fn current_mut(&mut self) -> &mut Table<Slot> {
        &mut self.current
    }

    /// Makes another package current, and gives the one that was.
    pub(super) fn switch(&mut self, id: PackageId) -> PackageId {
        mem::swap(&mut self.current, &mut self.list[self.current_id]);
        mem::swap(&mut self.current, &mut self.list[id]);
        mem::replace(&mut self.current_id, id)
    }
}

impl Index<PackageId> for Tables {
    type Output = Table<Slot>;

    fn index(&self, id: PackageId) -> &Table<Slot> {
        if id == self.current_id { &self.current } else { &self.list[id] }
    }
}

impl IndexMut<PackageId> for Tables {
    fn index_mut(&mut self, id: PackageId) -> &mut Table<Slot> {
        if id == self.current_id { &mut self.current } else { &mut self.list[id] }
    }
}
