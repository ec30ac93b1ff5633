//! Variables that sessions on any thread can start from.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::setting::SettingFilter;
use super::tables::Tables;
use super::{FrozenTag, Holding, Package, PackageId, Slot, TagPackages, USER_TAGS, Variable, Vars};
use crate::value::{Array, Bytes, NameTable, Value};

/// A copy of all of a session's variables. Values share their contents with it.
pub(crate) struct Frozen {
    packages: Vec<NameTable<Slot<FrozenVariable>>>,
    named: NameTable<PackageId>,
    named_by_data: BTreeSet<PackageId>,
    settings_made: SettingFilter,
    path_like: u64,
    tags: TagPackages,
}

struct FrozenVariable {
    content: FrozenHolding,
    read_only: bool,
}

enum FrozenHolding {
    Absent,
    One(Value),
    Many(Array),
    Binary(Bytes),
    Tag(FrozenTag),
}

impl Slot {
    fn freeze(&self) -> Slot<FrozenVariable> {
        let content = match &self.variable.content {
            Holding::Absent | Holding::Omitted => FrozenHolding::Absent,
            Holding::One(value) => FrozenHolding::One(value.clone()),
            Holding::Many(array) => FrozenHolding::Many(array.clone()),
            Holding::Binary(bytes) => FrozenHolding::Binary(bytes.clone()),
            Holding::Tag(tag) => FrozenHolding::Tag(tag.freeze()),
        };
        let variable = FrozenVariable { content, read_only: self.variable.read_only };
        Slot { variable, from_data: self.from_data }
    }

    /// The tag, if there is nothing more to know of the variable.
    fn bare_tag(&self) -> Option<FrozenTag> {
        let is_bare = !self.from_data && !self.variable.read_only;
        self.variable.as_tag().filter(|_| is_bare).map(|tag| tag.freeze())
    }
}

impl Slot<FrozenVariable> {
    fn thaw(&self) -> Slot {
        let content = match &self.variable.content {
            FrozenHolding::Absent => Holding::Absent,
            FrozenHolding::One(value) => Holding::One(value.clone()),
            FrozenHolding::Many(array) => Holding::Many(array.clone()),
            FrozenHolding::Binary(bytes) => Holding::Binary(bytes.clone()),
            FrozenHolding::Tag(thaw) => thaw().content,
        };
        let variable = Variable { content, read_only: self.variable.read_only };
        Slot { variable, from_data: self.from_data }
    }
}

impl Vars {
    /// No call may be in progress. The definitions are left for each session to inherit as it
    /// needs them.
    pub(crate) fn freeze(&mut self) -> Frozen {
        self.open_tags(&Package::user_tags());
        let mut packages: Vec<_> = self.packages.iter().map(|it| it.map(Slot::freeze)).collect();
        let (mut inherited, mut others) = (NameTable::default(), NameTable::default());
        for (name, slot) in self.packages[USER_TAGS].entries() {
            match slot.bare_tag() {
                Some(tag) => inherited.push(name.clone(), tag),
                None => others.push(name.clone(), slot.freeze()),
            };
        }
        packages[USER_TAGS] = others;

        let (mut named, mut tags) = (self.named.clone(), self.tags.clone());
        let position = named.entries().iter().position(|(_, id)| *id == USER_TAGS);
        if let Some(position) = position.filter(|_| inherited.len() > 0) {
            named.remove(position);
            tags.inherited = Some(Arc::new(inherited));
        }
        let (named_by_data, settings_made) = (self.named_by_data.clone(), self.settings_made);
        Frozen { packages, named, named_by_data, settings_made, path_like: self.path_like, tags }
    }
}

impl Frozen {
    pub(crate) fn thaw(&self) -> Vars {
        let thawed = self.packages.iter().map(|it| (it.len() > 0).then(|| it.map(Slot::thaw)));
        let packages = Tables::new(thawed);
        Vars {
            named_by_data: self.named_by_data.clone(),
            settings_made: self.settings_made,
            path_like: self.path_like,
            ..Vars::of(packages, self.named.clone(), self.tags.clone())
        }
    }
}
