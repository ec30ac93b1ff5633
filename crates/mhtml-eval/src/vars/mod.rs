//! A session's variables, packages and definitions.

mod absence;
mod field;
mod filter;
mod frozen;
mod guess;
mod index;
mod misses;
mod package;
mod path;
mod peek;
mod read;
mod reference;
mod route;
mod setting;
mod tables;
mod tags;
mod variable;
mod write;

use std::collections::BTreeSet;

pub(crate) use absence::Absence;
pub use field::FieldPath;
pub(crate) use filter::NameFilter;
pub(crate) use frozen::Frozen;
pub use package::Package;
use package::Scope;
pub use peek::Peek;
pub use reference::Ref;
pub(crate) use reference::{NameIndex, Reference};
pub use setting::Setting;
use setting::SettingFilter;
pub(crate) use tags::{FrozenTag, HeldTag, SourceDialect, TagPackages};
pub(crate) use variable::Holding;
pub use variable::Variable;

use self::misses::Misses;
use self::tables::Tables;
use crate::value::{Array, Kind, Name, NameTable, Text};

/// A position in [`Vars::packages`].
pub(crate) type PackageId = usize;

const DEFAULT: PackageId = 0;
const SETTINGS: PackageId = 1;
const USER_TAGS: PackageId = 2;
const BUILTIN_TAGS: PackageId = 3;

#[derive(Debug, Clone)]
struct Slot<V = Variable> {
    variable: V,
    /// Whether the variable's name came from data, which makes the name data.
    from_data: bool,
}

pub(crate) struct Vars {
    packages: Tables,
    named: NameTable<PackageId>,
    /// The packages whose names came from data, which makes the names data.
    named_by_data: BTreeSet<PackageId>,
    /// Anonymous packages that are not in use.
    spare: Vec<PackageId>,
    /// The stack, without its top.
    below: Vec<PackageId>,
    /// The [`Setting`] buckets in which the page has made a variable.
    settings_made: SettingFilter,
    /// The [bit](Name::bit) of each name that a variable has had and that looks like a path. Such
    /// a variable hides the field.
    path_like: u64,
    /// Takes the changes to an array that cannot be changed.
    scratch: Option<Array>,
    misses: Option<Box<Misses>>,
    tags: TagPackages,
}

impl Vars {
    pub(crate) fn new(tags: TagPackages) -> Self {
        let mut named = NameTable::default();
        named.push(Name::new(package::DEFAULT), DEFAULT);
        named.push(Name::new(package::SETTINGS), SETTINGS);
        named.push(Name::new(package::USER_TAGS), USER_TAGS);
        Self::of(Tables::new((0..=BUILTIN_TAGS).map(|_| None)), named, tags)
    }

    fn of(packages: Tables, named: NameTable<PackageId>, tags: TagPackages) -> Self {
        Self {
            packages,
            named,
            named_by_data: BTreeSet::new(),
            spare: Vec::new(),
            below: Vec::new(),
            settings_made: SettingFilter::EMPTY,
            path_like: 0,
            scratch: None,
            misses: None,
            tags,
        }
    }

    /// The package, if it exists.
    fn resolve(&mut self, package: &Package) -> Option<PackageId> {
        match &package.0 {
            Scope::Current => Some(self.current()),
            _ => self.resolve_prefix(package),
        }
    }

    fn resolve_prefix(&mut self, package: &Package) -> Option<PackageId> {
        self.existing(package).or_else(|| self.open_tags(package))
    }

    /// As `resolve`, but a package of tags is not found before it has been opened.
    fn existing(&self, package: &Package) -> Option<PackageId> {
        match &package.0 {
            Scope::Current => Some(self.current()),
            Scope::Below(levels) => Some(self.below[self.below.len().checked_sub(*levels)?]),
            Scope::Named(key, _) => self.named.get(key).copied(),
            Scope::UserTags => (!self.tags.has_inherited()).then_some(USER_TAGS),
            Scope::Found(id) => Some(*id),
            Scope::Empty => None,
        }
    }

    /// The same package in a form that need not be looked up again, if it has a name and exists.
    pub(crate) fn pinned(&self, package: &Package) -> Option<Package> {
        let Scope::Named(key, _) = &package.0 else { return None };
        self.named.get(key).map(|id| Package(Scope::Found(*id)))
    }

    /// The package, made if it has a name. Without one, what is written to it is lost.
    pub(crate) fn resolve_or_create(&mut self, package: &Package) -> Option<PackageId> {
        self.resolve(package).or_else(|| {
            let Scope::Named(key, kind) = &package.0 else { return None };
            let id = self.acquire();
            self.named.push(key.name.clone(), id);
            self.named_by_data.extend((*kind == Kind::Data).then_some(id));
            Some(id)
        })
    }

    /// An empty package, which is to be [released](Self::release).
    #[inline(always)]
    pub(crate) fn acquire(&mut self) -> PackageId {
        self.spare.pop().unwrap_or_else(|| self.packages.add())
    }

    pub(crate) fn release(&mut self, package: PackageId) {
        self.packages[package].clear_with(drop);
        self.spare.push(package);
    }

    /// Adds a variable to an anonymous package that has none of that name. The name must not look
    /// like a path.
    #[inline(always)]
    pub(crate) fn add_local(&mut self, package: PackageId, name: &Name, content: Holding) {
        let slot = || Slot { variable: Variable::of(content), from_data: false };
        self.packages[package].push_with(name, slot);
    }

    pub(crate) fn push_package(&mut self, package: PackageId) {
        self.below.push(self.packages.switch(package));
    }

    pub(crate) fn pop_package(&mut self) {
        self.packages.switch(self.below.pop().unwrap_or(DEFAULT));
    }

    /// Pops a package, and [releases](Self::release) it.
    #[inline(always)]
    pub(crate) fn pop_anonymous_package(&mut self) {
        self.packages.current_mut().clear_with(|slot| slot.variable.content.discard());
        self.spare.push(self.current());
        self.pop_package();
    }

    /// Replaces the top of the stack, and gives the old one.
    pub(crate) fn switch_package(&mut self, package: PackageId) -> PackageId {
        self.packages.switch(package)
    }

    pub(crate) fn current(&self) -> PackageId {
        self.packages.current_id()
    }

    #[inline(always)]
    fn table(&self, package: &Package) -> Option<&NameTable<Slot>> {
        match &package.0 {
            Scope::Current => Some(self.packages.current()),
            Scope::Named(key, _) => Some(&self.packages[*self.named.get(key)?]),
            Scope::Found(id) => Some(&self.packages[*id]),
            _ => Some(&self.packages[self.existing(package)?]),
        }
    }

    fn table_mut(&mut self, package: &Package) -> Option<&mut NameTable<Slot>> {
        let id = match package.0 {
            Scope::Current => return Some(self.packages.current_mut()),
            Scope::Found(id) => id,
            _ => self.resolve_prefix(package)?,
        };
        Some(&mut self.packages[id])
    }

    pub(crate) fn package_name(&mut self, package: &Package) -> Option<Text> {
        if let Scope::Named(key, kind) = &package.0 {
            return Some(Text::of(*kind, key.name.to_text().as_str()));
        }
        let id = self.resolve(package)?;
        self.named.entries().iter().find(|(_, named)| *named == id).map(|it| self.spell(it))
    }

    fn spell(&self, (name, id): &(Name, PackageId)) -> Text {
        let name = name.to_text();
        if self.named_by_data.contains(id) { Text::data(&name) } else { name }
    }

    pub(crate) fn package_names(&self) -> Vec<Text> {
        self.miss_any();
        let in_use = |id: PackageId| {
            self.packages[id].entries().iter().any(|(_, slot)| slot.variable.exists())
        };
        let named = self.named.entries().iter().filter(|(_, id)| in_use(*id));
        let mut names: Vec<_> = named.map(|it| self.spell(it)).collect();
        names.extend(self.tags.has_inherited().then(|| Name::new(package::USER_TAGS).to_text()));
        names.sort();
        names
    }

    pub(crate) fn variables(&mut self, package: &Package) -> Vec<(Text, Variable)> {
        self.miss(package, None);
        let slots = self.resolve(package).map_or(&[][..], |id| self.packages[id].entries());
        let listed = |(name, slot): &(Name, Slot)| {
            let name = name.to_text();
            (if slot.from_data { Text::data(&name) } else { name }, slot.variable.clone())
        };
        let mut variables: Vec<_> =
            slots.iter().filter(|(_, slot)| slot.variable.exists()).map(listed).collect();
        variables.sort_by(|(a, _), (b, _)| a.cmp(b));
        variables
    }

    /// Every variable, with those of the current package first.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Variable> + Clone {
        let tables = std::iter::once(self.packages.current()).chain(self.packages.iter());
        tables.flat_map(|table| table.entries()).map(|(_, slot)| &slot.variable)
    }

    /// Every variable with its name, package by package.
    pub(crate) fn by_package(
        &self,
    ) -> impl Iterator<Item = impl Iterator<Item = (&Name, &Variable)>> {
        let tables = std::iter::once(self.packages.current()).chain(self.packages.iter());
        tables.map(|table| table.entries().iter().map(|(name, slot)| (name, &slot.variable)))
    }

    pub(crate) fn clear_package(&mut self, package: &Package) {
        let Some(id) = self.resolve(package) else { return };
        for position in 0..self.packages[id].len() {
            self.put(id, position, Variable::ABSENT);
        }
        self.packages[id].clear_with(drop);
    }

    pub(crate) fn may_have(&self, setting: Setting) -> bool {
        self.settings_made.may_have(setting)
    }

    pub(crate) fn setting(&self, setting: Setting) -> Option<&Variable> {
        let slot = self
            .may_have(setting)
            .then(|| self.packages[SETTINGS].lookup(&Name::new(setting.name)))??;
        Some(&slot.variable).filter(|variable| variable.exists())
    }
}
