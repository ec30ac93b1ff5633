//! Notes the variables that a render looks for and does not find.

use std::cell::RefCell;
use std::collections::HashSet;

use super::{Package, Reference, Scope, Vars};
use crate::value::{Name, TableKey};

/// A render that misses more variables than this may have missed any.
const MOST: usize = 1024;

pub(super) struct Misses {
    packages: Vec<Name>,
    /// Each is a package and a variable. There are none if any may have been missed.
    names: RefCell<Option<HashSet<(Name, Name)>>>,
}

impl Vars {
    pub(crate) fn note_misses_in(&mut self, packages: &[&str]) {
        let packages = packages.iter().map(|name| Name::new(name)).collect();
        self.misses = Some(Box::new(Misses { packages, names: Some(HashSet::new()).into() }));
    }

    pub(crate) fn take_misses(&mut self) -> Option<Vec<Reference>> {
        let reference = |(package, name): (Name, Name)| {
            Reference::plain(Package::named(&package.to_text()), TableKey::new(name), false)
        };
        Some(self.misses.take()?.names.into_inner()?.into_iter().map(reference).collect())
    }

    /// Notes that `package` has no variable `name` or, with none, that all of it was asked for.
    #[inline(always)]
    pub(super) fn miss(&self, package: &Package, name: Option<&Name>) {
        if let Some(misses) = &self.misses {
            self.note_miss(misses, package, name);
        }
    }

    /// Notes that which packages there are was asked for.
    pub(super) fn miss_any(&self) {
        self.misses.iter().for_each(|misses| drop(misses.names.take()));
    }

    #[cold]
    fn note_miss(&self, misses: &Misses, package: &Package, name: Option<&Name>) {
        let id = self.existing(package);
        let is_meant = |watched: &&Name| match &package.0 {
            Scope::Named(key, _) => key.name == **watched,
            _ => id.is_some() && id.as_ref() == self.named.lookup(watched),
        };
        let Some(package) = misses.packages.iter().find(is_meant) else { return };
        let names = misses.names.take().filter(|names| names.len() < MOST).zip(name);
        misses.names.replace(names.map(|(mut names, name)| {
            names.insert((package.clone(), name.clone()));
            names
        }));
    }
}
