//! Changes what a dotted path leads to.

use super::path::PathTarget;
use super::reference::{Path, PathStep};
use super::{Holding, NameIndex, Reference, Vars};
use crate::error::Result;
use crate::value::{Array, Record, Repr, Value};

/// A path that goes through a record, and that no variable hides.
pub(super) struct FieldRoute<'a> {
    reference: &'a Reference,
    path: &'a Path,
    steps: &'a [PathStep],
    /// What each index among the steps stands for, other than `[]`.
    positions: Vec<usize>,
}

/// Where a route has got to.
enum Spot<'a> {
    One(&'a mut Value),
    Many(&'a mut Array),
}

impl Vars {
    /// The route of all of a reference's steps, if it has one.
    pub(super) fn route<'a>(&self, reference: &'a Reference) -> Option<FieldRoute<'a>> {
        let path = reference.path.as_deref()?;
        self.route_of(reference, path, &path.steps)
    }

    /// As `route`, less a final index, which may be far past the end of its list.
    #[inline(never)]
    pub(super) fn route_to_element<'a>(&self, reference: &'a Reference) -> Option<FieldRoute<'a>> {
        let path = reference.path.as_deref()?;
        match &path.steps[..] {
            [before @ .., PathStep::Index(_)] => self.route_of(reference, path, before),
            all => self.route_of(reference, path, all),
        }
    }

    fn route_of<'a>(
        &self,
        reference: &'a Reference,
        path: &'a Path,
        steps: &'a [PathStep],
    ) -> Option<FieldRoute<'a>> {
        let mut found = PathTarget::at_root(self.table(&reference.package)?, path)?;
        if reference.key.name != path.root.name && self.find(reference).is_some() {
            return None;
        }
        // Inside a record, whatever is missing can be made.
        let (mut is_in_record, mut positions) = (false, Vec::new());
        for step in steps {
            match step {
                PathStep::Field(..) if found.record().is_some() => is_in_record = true,
                PathStep::Field(..) if is_in_record && found.len() == 0 => {}
                PathStep::Field(..) => return None,
                PathStep::Index(NameIndex::All) => {}
                PathStep::Index(index) => {
                    positions.push(self.position(index).filter(|it| *it <= found.len())?);
                }
            }
            found = self.take_step(found, step);
        }
        is_in_record.then_some(FieldRoute { reference, path, steps, positions })
    }

    /// Stores at the end of a [route to an element](Self::route_to_element).
    pub(super) fn set_field(&mut self, route: &FieldRoute<'_>, value: Value) -> Result<()> {
        match &route.path.steps[route.steps.len()..] {
            [PathStep::Index(NameIndex::All)] => {
                self.replace_field(route, Value::list(value.split_lines()?));
            }
            [PathStep::Index(index)] => {
                if let Some(position) = self.position(index) {
                    self.list_field(route).set(position, value)?;
                }
            }
            _ => self.replace_field(route, value.into_element()?),
        }
        Ok(())
    }

    pub(super) fn replace_field(&mut self, route: &FieldRoute<'_>, value: Value) {
        if let Some(Spot::One(held)) = self.travel(route, route.steps) {
            *held = value;
        }
    }

    pub(super) fn remove_field(&mut self, route: &FieldRoute<'_>) {
        if let [before @ .., PathStep::Field(key, spelled)] = route.steps
            && !matches!(self.field(route.reference), Some(PathTarget::Missing))
            && let Some(record) = self.travel(route, before).and_then(Spot::record)
            && let Some(position) = record.position(key, spelled)
        {
            record.remove_at(position);
        }
    }

    /// The field as a list. If its variable is read-only, this is a copy.
    pub(super) fn list_field(&mut self, route: &FieldRoute<'_>) -> &mut Array {
        if self.root_mut(route).is_none() {
            let copy = self.elements(route.reference);
            return self.scratch.insert(copy);
        }
        let end = self.travel(route, route.steps);
        end.expect("a route that is not read-only can be travelled").list()
    }

    fn root_mut(&mut self, route: &FieldRoute<'_>) -> Option<Spot<'_>> {
        let table = self.table_mut(&route.reference.package)?;
        let variable = &mut table.get_mut(&route.path.root)?.variable;
        match &mut variable.content {
            _ if variable.read_only => None,
            Holding::One(value) => Some(Spot::One(value)),
            Holding::Many(array) => Some(Spot::Many(array)),
            _ => None,
        }
    }

    /// Takes the first `steps` of a route, unless its variable is read-only. What they pass through
    /// is shared with no copy afterwards.
    fn travel(&mut self, route: &FieldRoute<'_>, steps: &[PathStep]) -> Option<Spot<'_>> {
        let mut positions = route.positions.iter();
        steps.iter().try_fold(self.root_mut(route)?, |spot, step| match step {
            PathStep::Field(key, spelled) => {
                let record = spot.record()?;
                Some(Spot::One(record.value_mut(record.position(key, spelled), spelled)))
            }
            PathStep::Index(NameIndex::All) => Some(spot),
            PathStep::Index(_) => spot.element(*positions.next()?).map(Spot::One),
        })
    }
}

impl<'a> Spot<'a> {
    /// As in reading, a value that is no list is its own element 0.
    fn element(self, position: usize) -> Option<&'a mut Value> {
        match self {
            Self::One(value) if position == 0 && value.as_record().is_some() => Some(value),
            spot => spot.list().element_mut(position),
        }
    }

    /// The record whose fields a path goes on to. It is made if there is none.
    fn record(self) -> Option<&'a mut Record> {
        let value = match self {
            Self::One(value) if value.as_list().is_none() => value,
            list => list.element(0)?,
        };
        if value.as_record().is_none() {
            *value = Record::default().into();
        }
        if let Repr::Record(record) = &mut value.0 { Some(record) } else { None }
    }

    fn list(self) -> &'a mut Array {
        let value = match self {
            Self::Many(array) => return array,
            Self::One(value) => value,
        };
        if value.as_list().is_none() {
            let held = Some(std::mem::take(value)).filter(|it| PathTarget::of(it).len() > 0);
            *value = Value::list(held.into_iter().collect());
        }
        match &mut value.0 {
            Repr::List(array) => array,
            _ => unreachable!("the value has just been made a list"),
        }
    }
}
