//! Changes variables, for good or for the length of a call.

use super::{
    BUILTIN_TAGS, Content, Index, PackageId, Reference, SETTINGS, Slot, USER_TAGS, Variable, Vars,
    setting,
};
use crate::plan::Address;
use crate::table::Key;
use crate::value::Repr;
use crate::{Array, Package, Result, Text, Value};

/// What a temporary binding hides.
pub(crate) struct Binding {
    package: PackageId,
    hidden: Variable,
}

impl Vars {
    /// Stores at a full reference.
    #[inline(always)]
    pub(crate) fn set(&mut self, reference: &Reference, value: Value) -> Result<()> {
        let position = self.position(&reference.index);
        match (position, self.writable(reference)) {
            (Some(0), Some(Content::One(element))) if !value.is_array() => {
                element.overwrite(value);
                Ok(())
            }
            (Some(position), Some(Content::Many(array))) => array.set(position, value),
            _ => self.set_slowly(reference, position, value),
        }
    }

    /// Whether a reference is to an ordinary variable that the current package lacks, as at a
    /// function's first assignment to each of its own.
    #[inline]
    fn is_new_local(&self, reference: &Reference) -> bool {
        reference.package.is_current()
            && !matches!(self.current(), SETTINGS | USER_TAGS | BUILTIN_TAGS)
            && self.packages.current().find(&reference.key.name).is_none()
    }

    fn set_slowly(
        &mut self,
        reference: &Reference,
        position: Option<usize>,
        value: Value,
    ) -> Result<()> {
        match (position, &reference.index) {
            (_, Index::All) => self.replace_slowly(reference, value.split_lines()?.into()),
            (Some(0), _) if self.is_new_local(reference) => {
                let slot = Slot { variable: Variable::new(value)?, from_data: reference.from_data };
                self.packages.current_mut().push(reference.key.name.clone(), slot);
            }
            (Some(0), _) if self.find(reference).is_none_or(|it| it.len() <= 1) => {
                self.replace_slowly(reference, Variable::new(value)?);
            }
            (Some(position), _) => self.array_mut(reference).set(position, value)?,
            (None, _) => drop(self.array_mut(reference)),
        }
        Ok(())
    }

    /// As `set`, for a place that a plan has worked out.
    #[inline(always)]
    pub(crate) fn set_at(&mut self, address: Address<'_>, value: Value) -> Result<()> {
        let Address { package, key, position, from_data } = address;
        match (position, self.content_mut(package, key)) {
            (0, Some(Content::One(element))) if !value.is_array() => {
                element.overwrite(value);
                Ok(())
            }
            (position, Some(Content::Many(array))) => array.set(position, value),
            (position, _) => {
                let plain = Reference::plain(Package::clone(package), Key::clone(key));
                self.set_slowly(&Reference { from_data, ..plain }, Some(position), value)
            }
        }
    }

    /// Stores `start` followed by `rest`. If `start` is what the variable holds, that grows in
    /// place.
    pub(crate) fn set_joined(
        &mut self,
        reference: &Reference,
        mut start: Text,
        rest: &Text,
    ) -> Result<()> {
        if self.peek(reference).and_then(Value::as_text).is_some_and(|held| held.is_same(&start)) {
            self.set(reference, Value::EMPTY)?;
        }
        let grown = start.push(rest);
        self.set(reference, start.into()).and(grown)
    }

    /// An element that is an integer, and may be changed in place.
    #[inline(always)]
    pub(crate) fn integer_mut(&mut self, address: Address<'_>) -> Option<&mut i64> {
        match self.content_mut(address.package, address.key)? {
            Content::One(Value(Repr::Integer(integer))) if address.position == 0 => Some(integer),
            Content::Many(array) => array.integer_mut(address.position),
            _ => None,
        }
    }

    /// As `integer_mut`, for a variable of the current package.
    #[inline(always)]
    pub(crate) fn local_integer_mut(&mut self, key: &Key) -> Option<&mut i64> {
        match &mut self.packages.current_mut().get_mut(key)?.variable {
            Variable { content: Content::One(Value(Repr::Integer(held))), read_only: false } => {
                Some(held)
            }
            _ => None,
        }
    }

    /// The value of a variable that has just one, and may be changed.
    #[inline(always)]
    pub(crate) fn sole_value_mut(&mut self, reference: &Reference) -> Option<&mut Value> {
        match self.writable(reference)? {
            Content::One(value) => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    fn writable(&mut self, reference: &Reference) -> Option<&mut Content> {
        self.content_mut(&reference.package, &reference.key)
    }

    #[inline(always)]
    fn content_mut(&mut self, package: &Package, key: &Key) -> Option<&mut Content> {
        let variable = &mut self.table_mut(package)?.get_mut(key)?.variable;
        (!variable.read_only).then_some(&mut variable.content)
    }

    /// Replaces a whole variable, unless it is read-only.
    #[inline(always)]
    pub(crate) fn replace(&mut self, reference: &Reference, variable: Variable) {
        match (self.writable(reference), variable) {
            (
                Some(Content::One(held)),
                Variable { content: Content::One(value), read_only: false },
            ) => held.overwrite(value),
            (
                Some(room @ Content::Absent),
                Variable { content: content @ Content::One(_), read_only: false },
            ) => *room = content,
            (_, variable) => self.replace_slowly(reference, variable),
        }
    }

    #[inline(never)]
    fn replace_slowly(&mut self, reference: &Reference, variable: Variable) {
        if let Some((package, position)) = self.writable_slot(reference) {
            self.put(package, position, variable);
        }
    }

    /// Removes a variable, unless it is read-only.
    pub(crate) fn remove(&mut self, reference: &Reference) {
        if self.find(reference).is_some()
            && let Some((package, position)) = self.writable_slot(reference)
        {
            self.put(package, position, Variable::ABSENT);
            self.packages[package].remove(position);
        }
    }

    /// The elements of a variable, which is made, or made an array, if need be. If it is read-only
    /// they are a copy. A field is first copied to a variable of its dotted name.
    #[inline]
    pub(crate) fn array_mut(&mut self, reference: &Reference) -> &mut Array {
        let Some((package, position)) =
            self.array_slot(reference).or_else(|| self.make_array(reference))
        else {
            return &mut self.scratch;
        };
        match &mut self.packages[package].at_mut(position).variable.content {
            Content::Many(array) => array,
            _ => &mut self.scratch,
        }
    }

    /// The slot of a variable that is an array and may be changed.
    #[inline(always)]
    fn array_slot(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let package = self.resolve(&reference.package)?;
        let position = self.packages[package].position(&reference.key)?;
        let variable = &self.packages[package].at_mut(position).variable;
        matches!(variable, Variable { content: Content::Many(_), read_only: false })
            .then_some((package, position))
    }

    /// Makes a variable an array, or else copies its elements to the scratch array.
    #[inline(never)]
    fn make_array(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let elements = self.elements(reference);
        let Some((package, position)) = self.writable_slot(reference) else {
            self.scratch = elements;
            return None;
        };
        self.put(package, position, elements.into());
        Some((package, position))
    }

    /// The elements of a variable that is an array already, to be searched but not changed.
    pub(crate) fn held_array(&mut self, reference: &Reference) -> Option<&mut Array> {
        match &mut self.table_mut(&reference.package)?.get_mut(&reference.key)?.variable.content {
            Content::Many(array) => Some(array),
            _ => None,
        }
    }

    /// Hides the variable `key` of `package`, read-only or not, until it is unbound.
    #[inline]
    pub(crate) fn bind(
        &mut self,
        package: PackageId,
        key: &Key,
        from_data: bool,
        variable: Variable,
    ) -> Binding {
        let position = self.slot(package, key, from_data);
        Binding { package, hidden: self.put(package, position, variable) }
    }

    #[inline]
    pub(crate) fn unbind(&mut self, key: &Key, binding: Binding) {
        let position = self.slot(binding.package, key, false);
        self.put(binding.package, position, binding.hidden);
    }

    /// Swaps `variable` with the variable `key` of `package`, read-only or not.
    #[inline(always)]
    pub(crate) fn exchange(&mut self, package: PackageId, key: &Key, variable: &mut Variable) {
        match self.packages[package].guess_mut(key) {
            Some(slot) if !matches!(package, USER_TAGS | BUILTIN_TAGS) => {
                std::mem::swap(&mut slot.variable, variable);
            }
            _ => {
                let new = std::mem::replace(variable, Variable::ABSENT);
                *variable = self.bind(package, key, false, new).hidden;
            }
        }
    }

    #[inline]
    fn writable_slot(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let package = self
            .resolve(&reference.package)
            .or_else(|| self.resolve_or_create(&reference.package))?;
        let position = self.slot(package, &reference.key, reference.from_data);
        (!self.packages[package].at_mut(position).variable.read_only).then_some((package, position))
    }

    /// The position of a name in a package, added if it is new.
    #[inline(always)]
    pub(super) fn slot(&mut self, package: PackageId, key: &Key, from_data: bool) -> usize {
        self.packages[package]
            .position(key)
            .unwrap_or_else(|| self.add_slot(package, key, from_data))
    }

    fn add_slot(&mut self, package: PackageId, key: &Key, from_data: bool) -> usize {
        if package == SETTINGS {
            self.settings_made[usize::from(setting::bucket(&key.name.to_text()))] = true;
            self.setting_made(&key.name);
        }
        self.packages[package]
            .push(key.name.clone(), Slot { variable: Variable::ABSENT, from_data })
    }

    /// Replaces what a slot holds. A variable becomes a tag, or stops being one, only through here.
    #[inline(always)]
    pub(super) fn put(
        &mut self,
        package: PackageId,
        position: usize,
        variable: Variable,
    ) -> Variable {
        let old =
            std::mem::replace(&mut self.packages[package].at_mut(position).variable, variable);
        if matches!(package, USER_TAGS | BUILTIN_TAGS) {
            self.redefined(package, position, &old);
        }
        old
    }
}
