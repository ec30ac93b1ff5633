//! Variables as an expression reads them in a loop: without a copy, and mostly without a search.

use super::{Holding, Ref, Reference, Vars};
use crate::value::{Array, Value};

/// A view of the variables. Each name is of a whole variable, and remembers where that was found.
#[derive(Clone, Copy)]
pub struct Peek<'v>(pub(crate) &'v Vars);

impl<'v> Peek<'v> {
    /// As [`value`](Self::value), for a name that has no package.
    #[inline(always)]
    pub fn local(self, name: &Ref<'_>) -> Option<&'v Value> {
        self.0.guess_local(&name.get().key).or_else(|| self.search_value(name.get()))
    }

    /// What a variable holds, if it is set and is no array.
    #[inline]
    pub fn value(self, name: &Ref<'_>) -> Option<&'v Value> {
        self.search_value(name.get())
    }

    /// The elements of a variable that is an array.
    #[inline(always)]
    pub fn array(self, name: &Ref<'_>) -> Option<&'v Array> {
        let held = self.0.guess_whole(name.get()).or_else(|| self.search(name.get()));
        if let Holding::Many(array) = held? { Some(array) } else { None }
    }

    #[cold]
    fn search(self, name: &Reference) -> Option<&'v Holding> {
        self.0.find(name).map(|variable| &variable.content)
    }

    #[inline(never)]
    fn search_value(self, name: &Reference) -> Option<&'v Value> {
        if let Holding::One(value) = &self.0.find(name)?.content { Some(value) } else { None }
    }
}

impl std::fmt::Debug for Peek<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Peek").finish_non_exhaustive()
    }
}
