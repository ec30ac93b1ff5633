//! What the index of a reference stands for.

use super::reference::PathStep;
use super::{NameIndex, Reference, Vars};
use crate::value::{Repr, Text, Value, is_misread_integer, leading_integer};

/// An index is read from so many bytes at most, since one call may read any number of them.
const LONGEST_INDEX: usize = 256;

impl Vars {
    /// The position that an index stands for. A negative one is none, and so is `[]`.
    #[inline(always)]
    pub(super) fn position(&self, index: &NameIndex) -> Option<usize> {
        match index {
            NameIndex::At(position) => Some(*position),
            NameIndex::Variable(variable) => {
                let integer = self.guess_index(variable);
                usize::try_from(integer.unwrap_or_else(|| self.leading_integer(variable))).ok()
            }
            NameIndex::Misread(_) | NameIndex::All => None,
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
    fn is_sure(&self, index: &NameIndex) -> bool {
        match index {
            NameIndex::At(_) | NameIndex::All => true,
            NameIndex::Variable(variable) => self.guess_index(variable).is_some(),
            NameIndex::Misread(_) => false,
        }
    }

    /// The text of the first index of `reference` that is no number.
    #[inline(never)]
    pub(crate) fn misread_index(&self, reference: &Reference) -> Option<Text> {
        let misread = |value: &Value| {
            let text = match value.as_text() {
                None if value.is_scalar() && !matches!(value.0, Repr::True) => return None,
                text => text.cloned().or_else(|| value.text().ok())?,
            };
            is_misread_integer(start(&text), text.has_data()).then_some(text)
        };
        reference.indices().filter(|index| !self.is_sure(index)).find_map(|index| match index {
            NameIndex::Variable(variable) => {
                match self.read_index(variable, |it| Some(misread(it))) {
                    None => as_calculation(variable),
                    Some(misread) => misread,
                }
            }
            NameIndex::Misread(text) => Some(text.clone()),
            NameIndex::At(_) | NameIndex::All => None,
        })
    }
}

impl Reference {
    pub(crate) fn has_variable_index(&self) -> bool {
        self.indices().any(|index| matches!(index, NameIndex::Variable(_)))
    }

    fn indices(&self) -> impl Iterator<Item = &NameIndex> {
        let steps = self.path.iter().flat_map(|path| &path.steps);
        std::iter::once(&self.index).chain(steps.filter_map(|step| match step {
            PathStep::Index(index) => Some(index),
            PathStep::Field(..) => None,
        }))
    }
}

/// The name of a variable that is not set, if it was more likely meant as `-1` or `i+1`.
fn as_calculation(variable: &Reference) -> Option<Text> {
    let name = variable.key.name.to_text();
    let before_digits = name.trim_end_matches(|it: char| it.is_ascii_digit());
    let ends_in_term =
        before_digits.len() < name.len() && before_digits.trim_end().ends_with(['-', '*', '/']);
    (ends_in_term || name.contains('+')).then(|| Text::source(&name.to_lowercase()))
}

fn start(index: &str) -> &str {
    &index[..index.floor_char_boundary(LONGEST_INDEX)]
}
