//! Says what is missing where a reference leads nowhere, and what may have been meant.

use super::path::PathTarget;
use super::reference::{Path, PathStep};
use super::{DEFAULT, NameIndex, Reference, Scope, Slot, Vars};
use crate::error::{excerpt, nearest, suggestion};
use crate::value::{NameTable, Record, Text};

/// A hint lists the fields of a record that has no more than this.
const MOST_LISTED: usize = 12;

pub(crate) enum Absence<'a> {
    Variable(&'a Reference),
    Field {
        /// The path up to the field.
        owner: String,
        name: &'a Text,
        /// What that path leads to, if it has fields at all.
        record: Option<Record>,
    },
}

impl Vars {
    /// The variable or the field that `reference` needs and that is not there. An element past
    /// the end of an array is neither.
    pub(crate) fn absence<'a>(&self, reference: &'a Reference) -> Option<Absence<'a>> {
        let is_variable = self.find(reference).is_some();
        let path = reference.path.as_deref().filter(|path| path.has_tail || !is_variable);
        let start =
            path.and_then(|path| PathTarget::at_root(self.table(&reference.package)?, path));
        let absence = match path.zip(start) {
            Some((path, start)) => self.missing_field(start, path),
            None => (!is_variable).then_some(Absence::Variable(reference)),
        };
        absence.or_else(|| match &reference.index {
            NameIndex::Variable(index) => self.absence(index),
            _ => None,
        })
    }

    fn missing_field<'a>(&self, mut found: PathTarget<'_>, path: &'a Path) -> Option<Absence<'a>> {
        for (taken, step) in path.steps.iter().enumerate() {
            let next = self.take_step(found, step);
            if let (PathStep::Field(_, name), PathTarget::Missing) = (step, next) {
                let steps = path.steps[..taken].iter().map(|step| self.spell_step(step));
                let owner = path.root.name.to_lowercase() + &String::from_iter(steps);
                return Some(Absence::Field { owner, name, record: found.record().cloned() });
            }
            found = next;
        }
        None
    }

    fn spell_step(&self, step: &PathStep) -> String {
        match step {
            PathStep::Field(_, name) => format!(".{name}"),
            PathStep::Index(index) => {
                self.position(index).map_or_else(|| "[]".into(), |it| format!("[{it}]"))
            }
        }
    }

    fn variable_hint(&self, reference: &Reference) -> Option<String> {
        let root = reference.path.as_ref().map_or(&reference.key, |path| &path.root);
        let (name, prefix) = (root.name.to_lowercase(), prefix(reference));
        let table = self.table(&reference.package)?;
        let is_in =
            |table: &NameTable<Slot>| table.get(root).is_some_and(|it| it.variable.exists());
        if is_in(table) {
            return Some(format!("`{prefix}{name}` is set, but is no record and so has no fields"));
        }
        if reference.package.is_current() && is_in(&self.packages[DEFAULT]) {
            return Some(format!(
                "did you mean `default::{name}`? A function has its own variables"
            ));
        }
        let set = table.entries().iter().filter(|(_, slot)| slot.variable.exists());
        let names = Vec::from_iter(set.map(|(it, _)| it.to_lowercase()));
        let meant = nearest(&name, names.iter().map(String::as_str))?;
        Some(format!("did you mean `{prefix}{meant}`?"))
    }
}

/// What a reference has before its name, if that is a package with a name.
fn prefix(reference: &Reference) -> String {
    match &reference.package.0 {
        Scope::Named(key, _) => key.name.to_lowercase() + "::",
        _ => String::new(),
    }
}

impl Absence<'_> {
    pub(crate) fn message(&self) -> String {
        match self {
            Self::Variable(reference) => {
                let name = prefix(reference) + &reference.key.name.to_lowercase();
                format!("the variable `{}` is not set", excerpt(&name))
            }
            Self::Field { owner, name, .. } => {
                format!("`{}` has no field `{}`", excerpt(owner), excerpt(name))
            }
        }
    }

    pub(crate) fn hint(&self, vars: &Vars) -> Option<String> {
        match self {
            Self::Variable(reference) => vars.variable_hint(reference),
            Self::Field { owner, record: None, .. } => {
                Some(format!("`{}` is empty or is no record; test it first", excerpt(owner)))
            }
            Self::Field { name, record: Some(record), .. } => {
                let fields = Vec::from_iter(record.iter().map(|(it, _)| excerpt(it)));
                let is_short = (1..=MOST_LISTED).contains(&fields.len());
                let all = is_short.then(|| format!("it has `{}`", fields.join("`, `")));
                suggestion(name, &fields).or(all)
            }
        }
    }
}
