//! What the index of a reference stands for.

use super::reference::PathStep;
use super::{Index, Reference, Vars};
use crate::value::{Repr, Value, leading_integer, misread_integer};

/// An index is read from so many bytes at most, since one call may read any number of them.
const LONGEST_INDEX: usize = 256;

impl Vars {
    /// The position that an index stands for. A negative one is none, and so is `[]`.
    #[inline(always)]
    pub(super) fn position(&self, index: &Index) -> Option<usize> {
        match index {
            Index::At(position) => Some(*position),
            Index::Variable(variable) => {
                let integer = self.guess_index(variable);
                usize::try_from(integer.unwrap_or_else(|| self.leading_integer(variable))).ok()
            }
            Index::Misread(index) => Some(index.position),
            Index::All => None,
        }
    }

    #[inline(never)]
    fn leading_integer(&self, variable: &Reference) -> i64 {
        let read = |value: &Value| match &value.0 {
            Repr::Text(text) => leading_integer(start(text)),
            _ => value.leading_integer(),
        };
        self.read_index(variable, read).unwrap_or(0)
    }

    fn read_index<T>(&self, variable: &Reference, read: impl Fn(&Value) -> Option<T>) -> Option<T> {
        match self.seek(variable) {
            Some(variable) => variable.element(0).and_then(read),
            None => self.at_path(variable).as_ref().and_then(read),
        }
    }

    /// Whether a glance shows that no index of `reference` is [misread](Self::misread_index).
    #[inline(always)]
    pub(crate) fn has_sure_indices(&self, reference: &Reference) -> bool {
        !reference.has_brackets || (reference.path.is_none() && self.is_sure(&reference.index))
    }

    #[inline(always)]
    fn is_sure(&self, index: &Index) -> bool {
        match index {
            Index::At(_) | Index::All => true,
            Index::Variable(variable) => self.guess_index(variable).is_some(),
            Index::Misread(_) => false,
        }
    }

    /// The warning for the first index of `reference` that is data, and no whole number.
    #[inline(never)]
    pub(crate) fn misread_index(&self, reference: &Reference) -> Option<String> {
        let warning =
            |value: &Value| misread_integer(start(value.as_text().filter(|text| text.has_data())?));
        reference.indices().filter(|index| !self.is_sure(index)).find_map(|index| match index {
            Index::Variable(variable) => self.read_index(variable, warning),
            Index::Misread(index) => Some(index.warning.clone()),
            Index::At(_) | Index::All => None,
        })
    }
}

impl Reference {
    pub(crate) fn has_variable_index(&self) -> bool {
        self.indices().any(|index| matches!(index, Index::Variable(_)))
    }

    fn indices(&self) -> impl Iterator<Item = &Index> {
        let steps = self.path.iter().flat_map(|path| &path.steps);
        std::iter::once(&self.index).chain(steps.filter_map(|step| match step {
            PathStep::Index(index) => Some(index),
            PathStep::Field(..) => None,
        }))
    }
}

fn start(index: &str) -> &str {
    &index[..index.floor_char_boundary(LONGEST_INDEX)]
}
