//! Reads variables, elements and dotted paths.

use super::reference::{Path, PathStep};
use super::{Content, Index, Reference, Variable, Vars};
use crate::value::Repr;
use crate::{Array, Bytes, Text, Value, leading_integer};

/// An index is read from so many bytes at most, since one call may read any number of them.
const LONGEST_INDEX: usize = 256;

/// What a path leads to.
enum Target {
    /// One element, chosen by an index.
    Element(Value),
    /// A field, which stands for an array just as a variable does.
    Field(Value),
    /// All the elements of a field.
    All(Value),
    /// Nothing, though the path starts in data.
    Missing,
}

impl Vars {
    #[inline(always)]
    pub(crate) fn find(&mut self, reference: &Reference) -> Option<&Variable> {
        Some(&self.table_mut(&reference.package)?.get(&reference.key)?.variable)
            .filter(|it| it.exists())
    }

    /// The position that an index stands for. A negative one is none, and so is `[]`.
    #[inline(always)]
    pub(super) fn position(&mut self, index: &Index) -> Option<usize> {
        match index {
            Index::At(position) => Some(*position),
            Index::All => None,
            Index::Variable(reference) => usize::try_from(self.leading_integer(reference)).ok(),
        }
    }

    fn leading_integer(&mut self, reference: &Reference) -> i64 {
        let read = |value: &Value| match value.as_text() {
            Some(text) => leading_integer(&text[..text.floor_char_boundary(LONGEST_INDEX)]),
            None => value.leading_integer(),
        };
        match self.find(reference) {
            Some(variable) => variable.element(0).and_then(read),
            None => self.follow(reference).as_ref().and_then(read),
        }
        .unwrap_or(0)
    }

    /// The element that a reference names directly, with no path and no `[]`.
    #[inline(always)]
    pub(crate) fn peek(&mut self, reference: &Reference) -> Option<&Value> {
        if reference.path.is_some() {
            return None;
        }
        let position = self.position(&reference.index)?;
        self.element(&reference.package, &reference.key, position)
    }

    /// The value, if there is one.
    #[inline(always)]
    pub(crate) fn lookup(&mut self, reference: &Reference) -> Option<Value> {
        match self.peek(reference) {
            Some(value) => Some(value.clone()),
            None => self.lookup_slowly(reference),
        }
    }

    fn lookup_slowly(&mut self, reference: &Reference) -> Option<Value> {
        let position = self.position(&reference.index);
        let Some(variable) = self.find(reference) else { return self.follow(reference) };
        let value = match (&reference.index, &variable.content) {
            (Index::All, Content::One(value)) => value.clone(),
            (Index::All, Content::Many(array)) => Value::lines(array.clone()),
            _ => match position.and_then(|position| variable.element(position)) {
                Some(value) => value.clone(),
                None => {
                    return variable
                        .has_data()
                        .then(|| Text::data("").into())
                        .filter(|_| reference.path.is_some());
                }
            },
        };
        // What follows the index of an ordinary element is cut off.
        let goes_on = reference.path.as_ref().is_some_and(|path| path.has_tail) && value.has_data();
        if goes_on { self.follow(reference) } else { Some(value) }
    }

    /// The elements of a whole variable or of a field.
    pub(crate) fn elements(&mut self, reference: &Reference) -> Array {
        if let Some(variable) = self.find(reference) {
            return variable.elements();
        }
        match self.walk(reference) {
            Some(Target::Element(value) | Target::Field(value) | Target::All(value)) => {
                match value.0 {
                    Repr::List(array) => array,
                    _ if value.as_text().is_some_and(|text| text.is_empty()) => Array::new(),
                    _ => Array::from_iter([value]),
                }
            }
            Some(Target::Missing) | None => Array::new(),
        }
    }

    /// A copy of a whole variable, or a field as if it were one.
    pub(crate) fn variable(&mut self, reference: &Reference) -> Option<Variable> {
        let Some(variable) = self.find(reference).cloned() else {
            if let Some(bytes) = self.binary_element(reference) {
                return Some(bytes.into());
            }
            return match self.walk(reference)? {
                Target::Element(value) | Target::Field(value) | Target::All(value) => {
                    Some(Variable::of(match value.0 {
                        Repr::List(array) => Content::Many(array),
                        _ => Content::One(value),
                    }))
                }
                Target::Missing => None,
            };
        };
        match (&variable.content, self.position(&reference.index)) {
            (Content::Binary(bytes), Some(position @ 1..)) if bytes.has_siblings() => {
                bytes.sibling(position).map(Variable::from)
            }
            _ => Some(variable),
        }
    }

    /// The run of bytes that a name such as `photos[2]` picks, when it is read as a path.
    fn binary_element(&mut self, reference: &Reference) -> Option<Bytes> {
        let Path { root, steps, .. } = reference.path.as_deref()?;
        let [PathStep::Index(index)] = &steps[..] else { return None };
        let (position, package) = (self.position(index)?, self.resolve(&reference.package)?);
        self.packages[package].get(root)?.variable.as_bytes()?.sibling(position)
    }

    fn follow(&mut self, reference: &Reference) -> Option<Value> {
        let empty = || Text::data("").into();
        Some(match self.walk(reference)? {
            Target::Field(Value(Repr::List(array))) => array.get(0).cloned().unwrap_or_else(empty),
            Target::All(Value(Repr::List(array))) if array.is_empty() => empty(),
            Target::All(Value(Repr::List(array))) => Value::lines(array),
            Target::Element(value) | Target::Field(value) | Target::All(value) => value,
            Target::Missing => empty(),
        })
    }

    fn walk(&mut self, reference: &Reference) -> Option<Target> {
        let Path { root, steps, .. } = reference.path.as_deref()?;
        let package = self.resolve(&reference.package)?;
        let root = &self.packages[package].get(root)?.variable;
        let mut target = Target::Field(match &root.content {
            _ if !root.has_data() => return None,
            Content::One(value) => value.clone(),
            Content::Many(array) => Value::list(array.clone()),
            _ => return None,
        });
        for step in steps {
            let (Target::Element(value) | Target::Field(value) | Target::All(value)) = target
            else {
                break;
            };
            target = match step {
                PathStep::Index(Index::All) => Target::All(value),
                PathStep::Index(index) => {
                    let found = self.position(index).and_then(|position| element(&value, position));
                    found.cloned().map_or(Target::Missing, Target::Element)
                }
                PathStep::Field(key, spelled) => {
                    let found =
                        element(&value, 0).and_then(|it| it.as_record()?.field(key, spelled));
                    found.cloned().map_or(Target::Missing, Target::Field)
                }
            };
        }
        Some(target)
    }
}

/// An element of a list. Any other value is its own element 0.
fn element(value: &Value, position: usize) -> Option<&Value> {
    match value.as_list() {
        Some(array) => array.get(position),
        None => (position == 0).then_some(value),
    }
}
