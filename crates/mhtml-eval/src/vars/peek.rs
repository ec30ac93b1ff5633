//! Variables as an expression reads them in a loop: without a copy, and mostly without a search.

use super::{Holding, Ref, Reference, Vars};
use crate::value::{Array, Value};

/// A view of the variables. Each name is of a whole variable, and remembers where that was found. If it
/// lies elsewhere now, the view gives `None` this once.
#[derive(Clone, Copy)]
pub struct Peek<'v>(pub(crate) &'v Vars);

impl<'v> Peek<'v> {
    /// As [`value`](Self::value), for a name that has no package.
    #[inline(always)]
    pub fn local(self, name: &Ref<'_>) -> Option<&'v Value> {
        self.0.guess_local(&name.get().key).or_else(|| self.search(name.get()))
    }

    /// What a variable holds, if it is set and is no array.
    #[inline(always)]
    pub fn value(self, name: &Ref<'_>) -> Option<&'v Value> {
        match self.0.guess_whole(name.get()) {
            Some(Holding::One(value)) => Some(value),
            _ => self.search(name.get()),
        }
    }

    /// The elements of a variable that is an array.
    #[inline(always)]
    pub fn array(self, name: &Ref<'_>) -> Option<&'v Array> {
        match self.0.guess_whole(name.get()) {
            Some(Holding::Many(array)) => Some(array),
            _ => self.search(name.get()),
        }
    }

    /// Leaves a hint for next time. Since this gives nothing, its callers need keep nothing meanwhile.
    #[inline(always)]
    fn search<T>(self, name: &Reference) -> Option<T> {
        #[cold]
        #[inline(never)]
        fn find(vars: &Vars, name: &Reference) {
            vars.find(name);
        }
        find(self.0, name);
        None
    }
}

impl std::fmt::Debug for Peek<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Peek").finish_non_exhaustive()
    }
}
