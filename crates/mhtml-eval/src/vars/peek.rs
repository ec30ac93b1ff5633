//! Variables as an expression reads them in a loop: without a search, and without a copy.

use super::{Holding, Ref, Vars};
use crate::value::{Array, Value};

/// A view of the variables that finds only what lies where it was last found. If it gives `None`, ask
/// the [`Call`](crate::Call), after which it mostly does.
#[derive(Clone, Copy)]
pub struct Peek<'v>(pub(crate) &'v Vars);

impl<'v> Peek<'v> {
    /// As [`Call::whole`](crate::Call::whole), for a variable that is no array.
    #[inline(always)]
    pub fn value(self, name: &Ref<'_>) -> Option<&'v Value> {
        if let Holding::One(value) = self.0.guess_whole(name.get())? { Some(value) } else { None }
    }

    /// The elements of a variable that is an array.
    #[inline(always)]
    pub fn array(self, name: &Ref<'_>) -> Option<&'v Array> {
        if let Holding::Many(array) = self.0.guess_whole(name.get())? { Some(array) } else { None }
    }
}

impl std::fmt::Debug for Peek<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Peek").finish_non_exhaustive()
    }
}
