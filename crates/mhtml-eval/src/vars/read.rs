//! Reads variables and their elements.

use super::path::Found;
use super::reference::{Path, PathStep};
use super::{Holding, Index, Reference, Variable, Vars};
use crate::value::{Array, Bytes, Repr, Value, leading_integer};

/// An index is read from so many bytes at most, since one call may read any number of them.
const LONGEST_INDEX: usize = 256;

impl Vars {
    /// The variable that has the whole of a reference's name.
    #[inline]
    pub(crate) fn find(&self, reference: &Reference) -> Option<&Variable> {
        let slot = self.table(&reference.package)?.get(&reference.key)?;
        Some(&slot.variable).filter(|it| it.exists())
    }

    /// The one value of a local variable, if that is where it was last found.
    #[inline]
    fn local(&self, reference: &Reference) -> Option<&Value> {
        let slot = reference
            .is_local
            .then(|| reference.key.guess(self.packages.current().entries()))??;
        match &slot.variable.content {
            Holding::One(value) => Some(value),
            _ => None,
        }
    }

    /// The position that an index stands for. A negative one is none, and so is `[]`.
    #[inline]
    pub(super) fn position(&self, index: &Index) -> Option<usize> {
        match index {
            Index::At(position) => Some(*position),
            Index::Variable(variable) => {
                let integer = self.local(variable).and_then(Value::as_integer);
                usize::try_from(integer.unwrap_or_else(|| self.leading_integer(variable))).ok()
            }
            Index::All => None,
        }
    }

    #[inline(never)]
    fn leading_integer(&self, reference: &Reference) -> i64 {
        let read = |value: &Value| match &value.0 {
            Repr::Text(text) => leading_integer(&text[..text.floor_char_boundary(LONGEST_INDEX)]),
            _ => value.leading_integer(),
        };
        match self.find(reference) {
            Some(variable) => variable.element(0).and_then(read),
            None => self.at_path(reference).as_ref().and_then(read),
        }
        .unwrap_or(0)
    }

    /// What [`lookup`](Self::lookup) would give, where it lies, or nothing for what is unset. There
    /// is none if the value would have to be made.
    #[inline]
    pub(crate) fn peek(&self, reference: &Reference) -> Option<&Value> {
        self.local(reference).or_else(|| match &reference.path {
            None => self.peek_element(reference),
            Some(path) => self.peek_field(reference, path),
        })
    }

    #[inline(never)]
    fn peek_element(&self, reference: &Reference) -> Option<&Value> {
        let position = self.position(&reference.index)?;
        Some(self.find(reference).and_then(|it| it.element(position)).unwrap_or(Value::nothing()))
    }

    #[inline(never)]
    fn peek_field(&self, reference: &Reference, path: &Path) -> Option<&Value> {
        if path.has_tail || (self.path_like & path.bit != 0 && self.find(reference).is_some()) {
            return None;
        }
        match self.walk(self.table(&reference.package)?, path)? {
            Found::One(value) => Some(value),
            _ => None,
        }
    }

    /// The value, if there is one.
    pub(crate) fn lookup(&self, reference: &Reference) -> Option<Value> {
        let Some(variable) = self.find(reference) else { return self.at_path(reference) };
        let value = match (&reference.index, &variable.content) {
            (Index::All, Holding::One(value)) => value.clone(),
            (Index::All, Holding::Many(array)) => Value::lines(array.clone()),
            (index, _) => match self.position(index).and_then(|it| variable.element(it)) {
                Some(value) => value.clone(),
                None => {
                    let is_in_data = reference.path.is_some() && variable.has_data();
                    return is_in_data.then(|| Found::Missing.into_value());
                }
            },
        };
        // What follows the index of an ordinary element is cut off.
        let goes_on = reference.path.as_ref().is_some_and(|path| path.has_tail) && value.has_data();
        if goes_on { self.at_path(reference) } else { Some(value) }
    }

    fn at_path(&self, reference: &Reference) -> Option<Value> {
        let path = reference.path.as_deref()?;
        self.follow(self.table(&reference.package)?, path)
    }

    fn field(&self, reference: &Reference) -> Option<Found<'_>> {
        self.walk(self.table(&reference.package)?, reference.path.as_deref()?)
    }

    /// The elements of a whole variable or of a field.
    pub(crate) fn elements(&self, reference: &Reference) -> Array {
        if let Some(variable) = self.find(reference) {
            return variable.elements();
        }
        let value = match self.field(reference) {
            Some(Found::Many(array)) => return array.clone(),
            found => found.map(Found::into_value),
        };
        value.filter(|it| it.as_text().is_none_or(|text| !text.is_empty())).into_iter().collect()
    }

    /// A copy of a whole variable, or a field as if it were one.
    pub(crate) fn variable(&mut self, reference: &Reference) -> Option<Variable> {
        self.resolve(&reference.package)?;
        let Some(variable) = self.find(reference).cloned() else {
            if let Some(bytes) = self.binary_element(reference) {
                return Some(bytes.into());
            }
            return match self.field(reference)? {
                Found::Missing => None,
                Found::Many(array) => Some(array.clone().into()),
                one => Some(Variable::of(Holding::One(one.into_value()))),
            };
        };
        match (&variable.content, self.position(&reference.index)) {
            (Holding::Binary(bytes), Some(position @ 1..)) if bytes.has_siblings() => {
                bytes.sibling(position).map(Variable::from)
            }
            _ => Some(variable),
        }
    }

    /// The run of bytes that a name such as `photos[2]` picks, when it is read as a path.
    fn binary_element(&self, reference: &Reference) -> Option<Bytes> {
        let Path { root, steps, .. } = reference.path.as_deref()?;
        let [PathStep::Index(index)] = &steps[..] else { return None };
        let root = &self.table(&reference.package)?.get(root)?.variable;
        root.as_bytes()?.sibling(self.position(index)?)
    }
}
