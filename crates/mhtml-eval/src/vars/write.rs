//! Changes variables, for good or for the length of a call.

use super::{
    BUILTIN_TAGS, Holding, NameIndex, PackageId, Reference, SETTINGS, Scope, Slot, USER_TAGS,
    Variable, Vars,
};
use crate::error::Result;
use crate::value::{Array, Name, Repr, TableKey, Text, Value};

/// What a temporary binding hides.
pub(crate) struct Hidden {
    package: PackageId,
    variable: Variable,
}

impl Vars {
    /// Stores at a full reference.
    #[inline(always)]
    pub(crate) fn set(&mut self, reference: &Reference, value: Value) -> Result<()> {
        match self.local_mut(reference) {
            Some(held) if !value.is_array() => {
                held.overwrite(value);
                Ok(())
            }
            None if reference.is_local() => self.set_local(reference, value),
            _ => self.set_element(reference, value),
        }
    }

    /// As `set`, for a value that keeps its type: it is all of a variable, or one element of a list.
    #[inline(always)]
    pub(crate) fn set_typed(&mut self, reference: &Reference, value: Value) -> Result<()> {
        match self.local_mut(reference) {
            Some(held) if !value.is_array() => {
                held.overwrite(value);
                Ok(())
            }
            _ => self.set_any_typed(reference, value),
        }
    }

    #[inline(never)]
    fn set_any_typed(&mut self, reference: &Reference, value: Value) -> Result<()> {
        if reference.has_brackets && reference.path.is_none() {
            return match (self.position(&reference.index), self.writable(reference)) {
                (Some(position), Some(Holding::Many(array))) => array.overwrite(position, value),
                (Some(position), _) => self.array_mut(reference).set(position, value),
                (None, _) => self.set_slowly(reference, None, value),
            };
        }
        if self.is_whole_array(reference) {
            return Variable::new(value).map(|variable| self.replace_slowly(reference, variable));
        }
        self.set(reference, value)
    }

    /// Whether `reference` has no index, and its variable is an array.
    pub(crate) fn is_whole_array(&self, reference: &Reference) -> bool {
        !reference.has_brackets
            && self.find(reference).is_some_and(|it| matches!(it.content, Holding::Many(_)))
    }

    /// A function's first assignment to each of its own variables comes here.
    #[inline(never)]
    fn set_local(&mut self, reference: &Reference, value: Value) -> Result<()> {
        let (name, from_data) = (&reference.key.name, reference.from_data);
        let is_ordinary =
            self.current() > BUILTIN_TAGS && !value.is_array() && !name.has_path_punctuation();
        let table = self.packages.current_mut();
        if !is_ordinary || table.find(name).is_some() {
            return self.set_element(reference, value);
        }
        table.push_with(name, || Slot { variable: Variable::of(Holding::One(value)), from_data });
        Ok(())
    }

    /// The one value of a local variable that may be changed, if that is where it was last found.
    fn local_mut(&mut self, reference: &Reference) -> Option<&mut Value> {
        let table = self.packages.current_mut();
        match &mut table.guess_mut(reference.local_key()?)?.variable {
            Variable { content: Holding::One(value), read_only: false } => Some(value),
            _ => None,
        }
    }

    /// An element that is an integer, and may be changed in place.
    pub(crate) fn integer_mut(&mut self, reference: &Reference) -> Option<&mut i64> {
        let held = if reference.is_local() {
            self.local_mut(reference)
        } else {
            self.element_mut(reference)
        };
        if let Repr::Integer(integer) = &mut held?.0 { Some(integer) } else { None }
    }

    /// An element that a [scalar](Value::is_scalar) can replace with nothing else to update.
    #[inline(never)]
    fn element_mut(&mut self, reference: &Reference) -> Option<&mut Value> {
        let position = self.position(&reference.index).filter(|_| reference.path.is_none())?;
        match self.writable(reference)? {
            Holding::One(value) if position == 0 => Some(value),
            Holding::Many(array) => array.bare_element_mut(position),
            _ => None,
        }
    }

    #[inline(never)]
    fn set_element(&mut self, reference: &Reference, value: Value) -> Result<()> {
        match reference.path {
            None => self.set_in_variable(reference, value),
            Some(_) => self.set_by_path(reference, value),
        }
    }

    #[inline(never)]
    fn set_by_path(&mut self, reference: &Reference, value: Value) -> Result<()> {
        match self.route_to_element(reference) {
            Some(route) => self.set_field(&route, value),
            None => self.set_in_variable(reference, value),
        }
    }

    #[inline(always)]
    fn set_in_variable(&mut self, reference: &Reference, value: Value) -> Result<()> {
        let position = self.position(&reference.index);
        match (position, self.writable(reference)) {
            (Some(0), Some(Holding::One(held))) if !value.is_array() => held.overwrite(value),
            (Some(position), Some(Holding::Many(array))) => {
                return array.overwrite(position, value);
            }
            _ => return self.set_slowly(reference, position, value),
        }
        Ok(())
    }

    #[inline(never)]
    fn set_slowly(
        &mut self,
        reference: &Reference,
        position: Option<usize>,
        value: Value,
    ) -> Result<()> {
        match (position, &reference.index) {
            (_, NameIndex::All) => self.replace_slowly(reference, value.split_lines()?.into()),
            (Some(0), _) if self.find(reference).is_none_or(|it| it.len() <= 1) => {
                self.replace_slowly(reference, Variable::new(value)?);
            }
            (Some(position), _) => self.array_mut(reference).set(position, value)?,
            (None, _) => drop(self.array_mut(reference)),
        }
        Ok(())
    }

    /// Stores `text` between `before` and `after`. If `text` is what the variable holds, that grows
    /// in place.
    pub(crate) fn set_joined(
        &mut self,
        reference: &Reference,
        before: &Text,
        mut text: Text,
        after: &Text,
    ) -> Result<()> {
        if matches!(self.get(reference).0, Repr::Text(held) if held.is_same(&text)) {
            self.set(reference, Value::EMPTY)?;
        }
        let grown = text.surround(before, after);
        self.set(reference, text.into()).and(grown)
    }

    #[inline(always)]
    fn writable(&mut self, reference: &Reference) -> Option<&mut Holding> {
        let variable = &mut self.table_mut(&reference.package)?.get_mut(&reference.key)?.variable;
        (!variable.read_only).then_some(&mut variable.content)
    }

    /// Replaces a whole variable, unless it is read-only.
    #[inline(always)]
    pub(crate) fn replace(&mut self, reference: &Reference, variable: Variable) {
        match (self.local_mut(reference), variable) {
            (Some(held), Variable { content: Holding::One(value), read_only: false }) => {
                held.overwrite(value);
            }
            (_, variable) => self.replace_slowly(reference, variable),
        }
    }

    #[inline(never)]
    fn replace_slowly(&mut self, reference: &Reference, variable: Variable) {
        if reference.path.is_some()
            && let Some(value) = variable.to_field()
            && let Some(route) = self.route(reference)
        {
            return self.replace_field(&route, value);
        }
        if let Some((package, position)) = self.writable_slot(reference) {
            self.put(package, position, variable);
        }
    }

    /// Removes a variable or a field, unless it is read-only.
    pub(crate) fn remove(&mut self, reference: &Reference) {
        if let Some(route) = self.route(reference) {
            self.remove_field(&route);
        } else if self.resolve(&reference.package).is_some()
            && self.find(reference).is_some()
            && let Some((package, position)) = self.writable_slot(reference)
        {
            self.put(package, position, Variable::ABSENT);
            self.packages[package].remove(position);
        }
    }

    /// The elements of a variable or a field, which is made, or made an array, if need be. If it is
    /// read-only they are a copy.
    pub(crate) fn array_mut(&mut self, reference: &Reference) -> &mut Array {
        if reference.path.is_some()
            && let Some(route) = self.route(reference)
        {
            return self.list_field(&route);
        }
        let Some((package, position)) =
            self.array_slot(reference).or_else(|| self.make_array(reference))
        else {
            return self.scratch.get_or_insert_default();
        };
        match &mut self.packages[package].at_mut(position).variable.content {
            Holding::Many(array) => array,
            _ => self.scratch.get_or_insert_default(),
        }
    }

    /// The slot of a variable that is an array and may be changed.
    fn array_slot(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let package = self.resolve(&reference.package)?;
        let position = self.packages[package].position(&reference.key)?;
        let variable = &self.packages[package].at_mut(position).variable;
        matches!(variable, Variable { content: Holding::Many(_), read_only: false })
            .then_some((package, position))
    }

    /// Makes a variable an array, or else copies its elements to the scratch array.
    #[inline(never)]
    fn make_array(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let elements = self.elements(reference);
        let Some((package, position)) = self.writable_slot(reference) else {
            self.scratch = Some(elements);
            return None;
        };
        self.put(package, position, elements.into());
        Some((package, position))
    }

    /// The elements of a variable that is an array already, to be searched but not changed.
    pub(crate) fn held_array(&mut self, reference: &Reference) -> Option<&mut Array> {
        match &mut self.table_mut(&reference.package)?.get_mut(&reference.key)?.variable.content {
            Holding::Many(array) => Some(array),
            _ => None,
        }
    }

    /// Hides the variable `key` of `package`, read-only or not, until it is unbound.
    pub(crate) fn bind(
        &mut self,
        package: PackageId,
        key: &TableKey,
        from_data: bool,
        variable: Variable,
    ) -> Hidden {
        let position = self.slot(package, key, from_data);
        Hidden { package, variable: self.put(package, position, variable) }
    }

    pub(crate) fn unbind(&mut self, key: &TableKey, hidden: Hidden) {
        let position = self.slot(hidden.package, key, false);
        self.put(hidden.package, position, hidden.variable);
    }

    /// Swaps `variable` with the variable `key` of the current package, read-only or not.
    #[inline(always)]
    pub(crate) fn exchange(&mut self, key: &TableKey, variable: &mut Variable) {
        let holds_tags = matches!(self.current(), USER_TAGS | BUILTIN_TAGS);
        match self.packages.current_mut().guess_mut(key) {
            Some(slot) if !holds_tags => std::mem::swap(&mut slot.variable, variable),
            _ => self.exchange_slowly(key, variable),
        }
    }

    /// As `exchange`, for a variable of an ordinary package that has a name.
    #[inline(always)]
    pub(crate) fn exchange_in_package(&mut self, name: &Reference, variable: &mut Variable) {
        if let Scope::Named(package, _) = &name.package.0
            && let Some(&package) = package.guess(self.named.entries())
            && let Some(slot) = self.packages[package].guess_mut(&name.key)
        {
            return std::mem::swap(&mut slot.variable, variable);
        }
        if let Some(package) = self.resolve_or_create(&name.package) {
            let new = std::mem::replace(variable, Variable::ABSENT);
            *variable = self.bind(package, &name.key, false, new).variable;
        }
    }

    #[inline(never)]
    fn exchange_slowly(&mut self, key: &TableKey, variable: &mut Variable) {
        let new = std::mem::replace(variable, Variable::ABSENT);
        *variable = self.bind(self.current(), key, false, new).variable;
    }

    fn writable_slot(&mut self, reference: &Reference) -> Option<(PackageId, usize)> {
        let package = match &reference.package.0 {
            Scope::Current => self.current(),
            Scope::UserTags => {
                self.inherit(&reference.key.name);
                USER_TAGS
            }
            _ => self.resolve_or_create(&reference.package)?,
        };
        let position = self.slot(package, &reference.key, reference.from_data);
        (!self.packages[package].at_mut(position).variable.read_only).then_some((package, position))
    }

    /// The position of a name in a package, added if it is new.
    pub(super) fn slot(&mut self, package: PackageId, key: &TableKey, from_data: bool) -> usize {
        self.packages[package]
            .position(key)
            .unwrap_or_else(|| self.add_slot(package, key, from_data))
    }

    fn add_slot(&mut self, package: PackageId, key: &TableKey, from_data: bool) -> usize {
        if package == SETTINGS {
            self.settings_made.add(&key.name.to_text());
            self.publish_fingerprint();
        }
        self.note_name(&key.name);
        self.packages[package]
            .push(key.name.clone(), Slot { variable: Variable::ABSENT, from_data })
    }

    /// Notes that a variable is about to have this name.
    pub(super) fn note_name(&mut self, name: &Name) {
        if name.has_path_punctuation() {
            self.path_like |= name.bit();
        }
    }

    /// Replaces what a slot holds. A variable becomes a tag, or stops being one, only through here.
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
