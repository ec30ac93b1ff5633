//! The tables of all the packages, named and anonymous alike.

use std::mem;
use std::ops::{Index, IndexMut};

use super::{PackageId, Slot};
use crate::table::Table;

#[derive(Clone)]
pub(super) struct Tables {
    /// The current package is taken out of the list, since most names are looked up in it.
    current: Box<Table<Slot>>,
    current_id: PackageId,
    #[expect(clippy::vec_box, reason = "each call of a function moves tables in and out")]
    list: Vec<Box<Table<Slot>>>,
}

impl Tables {
    /// So many empty packages, of which the first is current.
    pub(super) fn new(count: usize) -> Self {
        Self { current: Box::default(), current_id: 0, list: vec![Box::default(); count] }
    }

    pub(super) fn add(&mut self) -> PackageId {
        self.list.push(Box::default());
        self.list.len() - 1
    }

    #[inline(always)]
    pub(super) fn current_id(&self) -> PackageId {
        self.current_id
    }

    #[inline(always)]
    pub(super) fn current(&self) -> &Table<Slot> {
        &self.current
    }

    #[inline(always)]
    pub(super) fn current_mut(&mut self) -> &mut Table<Slot> {
        &mut self.current
    }

    /// Makes another package current, and gives the one that was.
    #[inline(always)]
    pub(super) fn switch(&mut self, id: PackageId) -> PackageId {
        mem::swap(&mut self.current, &mut self.list[self.current_id]);
        mem::swap(&mut self.current, &mut self.list[id]);
        mem::replace(&mut self.current_id, id)
    }
}

impl Index<PackageId> for Tables {
    type Output = Table<Slot>;

    #[inline(always)]
    fn index(&self, id: PackageId) -> &Table<Slot> {
        if id == self.current_id { &self.current } else { &self.list[id] }
    }
}

impl IndexMut<PackageId> for Tables {
    #[inline(always)]
    fn index_mut(&mut self, id: PackageId) -> &mut Table<Slot> {
        if id == self.current_id { &mut self.current } else { &mut self.list[id] }
    }
}
