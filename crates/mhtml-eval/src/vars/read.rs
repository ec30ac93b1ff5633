//! Reads variables and their elements.

use super::path::PathTarget;
use super::reference::{Path, PathStep};
use super::{Holding, NameIndex, Package, Reference, Variable, Vars};
use crate::value::{Array, Bytes, Kind, TableKey, Text, Value};

impl Vars {
    /// The variable that has the whole of a reference's name.
    #[inline(always)]
    pub(crate) fn find(&self, reference: &Reference) -> Option<&Variable> {
        if reference.path.as_ref().is_some_and(|path| !self.may_hide(path)) {
            return None;
        }
        let slot = self.table(&reference.package)?.get(&reference.key)?;
        Some(&slot.variable).filter(|it| it.exists())
    }

    /// As `find`, for a page that reads the variable.
    #[inline(always)]
    pub(super) fn seek(&self, reference: &Reference) -> Option<&Variable> {
        let variable = self.find(reference);
        if variable.is_none() {
            self.miss(&reference.package, Some(&reference.key.name));
        }
        variable
    }

    /// Element 0 of a variable of the current package.
    pub(crate) fn local(&self, key: &TableKey) -> Option<&Value> {
        let value = self.packages.current().get(key).and_then(|it| it.variable.element(0));
        if value.is_none() {
            self.miss(&Package::CURRENT, Some(&key.name));
        }
        value
    }

    /// All of a variable as one value. A parameter that was not given is null.
    pub(crate) fn whole(&self, reference: &Reference) -> Option<Value> {
        let slot = self.table(&reference.package).and_then(|table| table.get(&reference.key));
        match slot.map(|slot| &slot.variable.content) {
            Some(Holding::One(value)) => Some(value.clone()),
            Some(Holding::Many(array)) => Some(array.to_value()),
            Some(Holding::Binary(bytes)) => Some(bytes.clone().into()),
            Some(Holding::Omitted) => Some(Text::of(Kind::Null, "").into()),
            _ => {
                self.miss(&reference.package, Some(&reference.key.name));
                None
            }
        }
    }

    /// The value, or nothing.
    #[inline(always)]
    pub(crate) fn get(&self, reference: &Reference) -> Value {
        match reference.local_key().and_then(|key| self.guess_local(key)) {
            Some(value) => value.copied(),
            None => self.get_any(reference),
        }
    }

    #[inline(never)]
    fn get_any(&self, reference: &Reference) -> Value {
        let found = match (&reference.path, self.position(&reference.index)) {
            (None, Some(position)) => match self.seek(reference) {
                Some(Variable { content: Holding::Binary(bytes), .. }) => {
                    return bytes.sibling(position).into();
                }
                variable => variable.and_then(|it| it.element(position)),
            },
            _ if reference.is_local_field()
                && let Some(field) = self.guess_field(reference) =>
            {
                Some(field)
            }
            _ => return self.lookup(reference).unwrap_or_default(),
        };
        found.unwrap_or(Value::nothing()).copied()
    }

    /// The value, if there is one.
    pub(crate) fn lookup(&self, reference: &Reference) -> Option<Value> {
        let Some(variable) = self.seek(reference) else { return self.at_path(reference) };
        let value = match (&reference.index, &variable.content) {
            (NameIndex::All, Holding::One(value)) => value.clone(),
            (NameIndex::All, Holding::Many(array)) => Value::lines(array.clone()),
            (index, Holding::Binary(bytes)) => {
                return self.position(index).and_then(|it| bytes.sibling(it)).map(Value::from);
            }
            (index, _) => match self.position(index).and_then(|it| variable.element(it)) {
                Some(value) => value.clone(),
                None => {
                    let is_in_data = reference.path.is_some() && variable.has_data();
                    return is_in_data.then(|| PathTarget::Missing.into_value());
                }
            },
        };
        // What follows the index of an ordinary element is cut off.
        let goes_on = reference.path.as_ref().is_some_and(|path| path.has_tail) && value.has_data();
        if goes_on { self.at_path(reference) } else { Some(value) }
    }

    pub(super) fn at_path(&self, reference: &Reference) -> Option<Value> {
        let path = reference.path.as_deref()?;
        self.follow(self.table(&reference.package)?, path)
    }

    pub(super) fn field(&self, reference: &Reference) -> Option<PathTarget<'_>> {
        self.walk(self.table(&reference.package)?, reference.path.as_deref()?)
    }

    /// The elements of a whole variable or of a field.
    pub(crate) fn elements(&self, reference: &Reference) -> Array {
        let field = reference.is_local_field().then(|| self.guess_whole_field(reference)).flatten();
        field.and_then(Value::as_list).map_or_else(|| self.any_elements(reference), Array::clone)
    }

    fn any_elements(&self, reference: &Reference) -> Array {
        if let Some(variable) = self.seek(reference) {
            return variable.elements();
        }
        match self.field(reference) {
            Some(PathTarget::Many(array)) => array.clone(),
            found => {
                found.filter(|it| it.len() > 0).map(PathTarget::into_value).into_iter().collect()
            }
        }
    }

    /// A copy of a whole variable, or a field as if it were one.
    pub(crate) fn variable(&mut self, reference: &Reference) -> Option<Variable> {
        // This opens a package of tags.
        self.resolve(&reference.package);
        let Some(variable) = self.seek(reference).cloned() else {
            if let Some(bytes) = self.binary_element(reference) {
                return Some(bytes.into());
            }
            return match self.field(reference)? {
                PathTarget::Missing => None,
                PathTarget::Many(array) => Some(array.clone().into()),
                one => Some(Variable::of(Holding::One(one.into_value()))),
            };
        };
        match (&variable.content, self.position(&reference.index)) {
            (Holding::Binary(bytes), Some(position @ 1..)) if bytes.has_siblings() => {
                bytes.sibling(position).map(Variable::from)
            }
            _ => Some(self.blob_in_row(reference).unwrap_or(variable)),
        }
    }

    /// A name such as `rows[0].chart` means the whole of `rows`, unless it leads to a blob.
    fn blob_in_row(&self, reference: &Reference) -> Option<Variable> {
        reference.path.as_ref().filter(|path| path.has_tail)?;
        self.at_path(reference)?.as_bytes().cloned().map(Variable::from)
    }

    /// The run of bytes that a name such as `photos[2]` picks, when it is read as a path.
    fn binary_element(&self, reference: &Reference) -> Option<Bytes> {
        let Path { root, steps, .. } = reference.path.as_deref()?;
        let [PathStep::Index(index)] = &steps[..] else { return None };
        let root = &self.table(&reference.package)?.get(root)?.variable;
        root.as_bytes()?.sibling(self.position(index)?)
    }
}
