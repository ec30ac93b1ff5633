//! Finds a value where it was last found, which takes no search.
//!
//! Each of these gives what [`Vars::get`] would, or `None` if that has to be asked. Asking leaves
//! the hints for next time.

use super::reference::PathStep;
use super::{Holding, NameIndex, Reference, Scope, Vars};
use crate::value::{Repr, TableKey, Value};

impl Vars {
    pub(crate) fn guess(&self, reference: &Reference) -> Option<&Value> {
        if reference.is_local_field() {
            self.guess_field(reference)
        } else {
            self.guess_element(reference)
        }
    }

    /// For a variable of the current package.
    #[inline]
    pub(crate) fn guess_local(&self, key: &TableKey) -> Option<&Value> {
        match &key.guess(self.packages.current().entries())?.variable.content {
            Holding::One(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn guess_index(&self, variable: &Reference) -> Option<i64> {
        if let Repr::Integer(integer) = self.guess_local(variable.local_key()?)?.0 {
            Some(integer)
        } else {
            None
        }
    }

    /// For a [local field](Reference::is_local_field).
    #[inline(always)]
    pub(crate) fn guess_field(&self, reference: &Reference) -> Option<&Value> {
        self.guess_whole_field(reference).filter(|value| !value.is_array())
    }

    /// As `guess_field`, but a list is not taken for its first element.
    #[inline(always)]
    pub(super) fn guess_whole_field(&self, reference: &Reference) -> Option<&Value> {
        let path = reference.path.as_deref().filter(|path| self.path_like & path.bits == 0)?;
        let mut value = self.guess_local(&path.root)?;
        for step in &path.steps {
            let PathStep::Field(key, _) = step else { return None };
            value = value.as_record()?.guess_field(key)?;
        }
        Some(value)
    }

    /// What the variable holds, whatever its index or path.
    #[inline(always)]
    pub(super) fn guess_whole(&self, reference: &Reference) -> Option<&Holding> {
        let table = match &reference.package.0 {
            Scope::Current => self.packages.current(),
            Scope::Named(key, _) => &self.packages[*key.guess(self.named.entries())?],
            _ => return None,
        };
        Some(&reference.key.guess(table.entries())?.variable.content)
    }

    /// For a name with a package or an index.
    #[inline(always)]
    pub(crate) fn guess_element(&self, reference: &Reference) -> Option<&Value> {
        let position = match (&reference.index, &reference.path) {
            (NameIndex::At(position), None) => *position,
            (NameIndex::Variable(variable), None) => {
                usize::try_from(self.guess_index(variable)?).ok()?
            }
            _ => return None,
        };
        let element = match self.guess_whole(reference)? {
            Holding::One(value) => (position == 0).then_some(value),
            Holding::Many(array) => array.get(position),
            _ => return None,
        };
        Some(element.unwrap_or(Value::nothing()))
    }
}
