//! The two packages whose variables are tags, and the fingerprint of what they hold.
//!
//! The *fingerprint* is a sum with one keyed hash for each way in which the page's tags differ
//! from the engine's. Equal fingerprints mean that every text reads the same, so a step that was
//! read under one needs no second look under it: in a later round, or in a later render.
//!
//! The built-in tags, and the definitions that a session inherits, are many and seldom named as
//! variables. So they are put in their packages only when a page *opens* one by naming it.

use std::any::Any;
use std::fmt::Debug;
use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::quality::RandomState;

use super::{
    BUILTIN_TAGS, NameFilter, Package, PackageId, Scope, Setting, Slot, USER_TAGS, Variable, Vars,
    package,
};
use crate::value::{Name, NameTable, TableKey};

const TRACK_CALLS: Setting = Setting::new("remember-function-calls");
const INHIBIT_COMMENTS: Setting = Setting::new("inhibit-comment-parsing");

/// A fingerprint that no step is valid for, since theirs are even.
const UNKNOWN: u64 = 1;

/// What variables know of a tag that one of them holds.
pub(crate) trait HeldTag: Any + Debug {
    /// A number that is equal for tags whose calls read alike. There is none for a tag that its
    /// package does not make callable.
    fn reading(&self, is_among_user_tags: bool) -> Option<usize>;

    fn freeze(&self) -> FrozenTag;
}

/// Makes a tag's variable anew, on any thread.
pub(crate) type FrozenTag = Arc<dyn Fn() -> Variable + Send + Sync>;

type Listing = Arc<dyn Fn() -> Vec<(Name, Variable)> + Send + Sync>;

/// The settings that change how source is read and compiled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SourceDialect {
    pub(crate) has_comments: bool,
    pub(crate) tracks_calls: bool,
    /// Whether every file has tidy lines.
    pub(crate) is_tidy: bool,
}

#[derive(Clone)]
pub(crate) struct TagPackages {
    /// Lists the built-in tags, until their package is opened.
    builtins: Option<Listing>,
    /// The definitions that the session started with, until their package is opened.
    pub(super) inherited: Option<Arc<NameTable<FrozenTag>>>,
    filter: Arc<NameFilter>,
    hasher: RandomState,
    sum: u64,
    is_tidy: bool,
    /// The fingerprint, or `UNKNOWN` if it also depends on a variable.
    published: u64,
}

impl TagPackages {
    /// The state before any definition. `filter` must admit all the names that are known, and
    /// `stamp` must be the engine's own.
    pub(crate) fn new(builtins: Listing, filter: NameFilter, stamp: u64) -> Self {
        Self {
            builtins: Some(builtins),
            inherited: None,
            filter: Arc::new(filter),
            hasher: RandomState::default(),
            sum: stamp,
            is_tidy: false,
            published: stamp << 1,
        }
    }

    pub(super) fn has_inherited(&self) -> bool {
        self.inherited.is_some()
    }

    /// What `variable` adds to the fingerprint as the entry `name` of a package of tags.
    fn share(&self, package: PackageId, name: &Name, variable: &Variable) -> u64 {
        let reading = variable.as_tag().and_then(|tag| tag.reading(package == USER_TAGS));
        reading.map_or(0, |reading| self.hasher.hash_one((package, name, reading)))
    }
}

impl Vars {
    /// The fingerprint, or else one that no step is valid for.
    pub(crate) fn quick_fingerprint(&self) -> u64 {
        self.tags.published
    }

    pub(crate) fn fingerprint(&self) -> (u64, SourceDialect) {
        let inhibit = self.setting(INHIBIT_COMMENTS).and_then(|variable| variable.element(0));
        let dialect = SourceDialect {
            has_comments: inhibit.is_none_or(|it| it.text().is_ok_and(|text| text.is_empty())),
            tracks_calls: self.setting(TRACK_CALLS).is_some(),
            is_tidy: self.tags.is_tidy,
        };
        let settings = [!dialect.has_comments, dialect.tracks_calls, dialect.is_tidy];
        let settings = settings.into_iter().fold(0, |bits, is_on| 2 * bits + u64::from(is_on));
        (self.tags.sum.wrapping_add(settings) << 1, dialect)
    }

    pub(crate) fn tidy_all_files(&mut self) {
        self.tags.is_tidy = true;
        self.publish_fingerprint();
    }

    pub(super) fn publish_fingerprint(&mut self) {
        let is_unsure = self.may_have(INHIBIT_COMMENTS) || self.may_have(TRACK_CALLS);
        self.tags.published = if is_unsure { UNKNOWN } else { self.fingerprint().0 };
    }

    pub(crate) fn filter(&self) -> &NameFilter {
        &self.tags.filter
    }

    #[cold]
    pub(super) fn redefined(&mut self, package: PackageId, position: usize, old: &Variable) {
        let (tags, (name, slot)) = (&mut self.tags, &self.packages[package].entries()[position]);
        let (gone, come) =
            (tags.share(package, name, old), tags.share(package, name, &slot.variable));
        tags.sum = tags.sum.wrapping_sub(gone).wrapping_add(come);
        Arc::make_mut(&mut tags.filter).add(&name.to_text());
        self.publish_fingerprint();
    }

    /// Fills a package of tags, if that is the one meant.
    #[cold]
    pub(super) fn open_tags(&mut self, wanted: &Package) -> Option<PackageId> {
        let [of_user_tags, of_builtins] = &*package::NAMES_OF_TAGS;
        let (name, package) = match &wanted.0 {
            Scope::UserTags => (of_user_tags, USER_TAGS),
            Scope::Named(key, _) if key.name == *of_user_tags => (of_user_tags, USER_TAGS),
            Scope::Named(key, _) if key.name == *of_builtins => (of_builtins, BUILTIN_TAGS),
            _ => return None,
        };
        let variables = if package == BUILTIN_TAGS {
            self.tags.builtins.take().map(|list| list())
        } else {
            let thaw = |(name, tag): &(Name, FrozenTag)| (name.clone(), tag());
            self.tags.inherited.take().map(|it| it.entries().iter().map(thaw).collect())
        };
        if let Some(variables) = variables {
            variables.into_iter().for_each(|(name, it)| self.stock(package, name, it));
            self.named.push(name.clone(), package);
        }
        Some(package)
    }

    /// Puts in its package a tag that the fingerprint counts already, unless it has been replaced.
    fn stock(&mut self, package: PackageId, name: Name, variable: Variable) {
        if self.packages[package].find(&name).is_none() {
            self.note_name(&name);
            self.packages[package].push(name, Slot { variable, from_data: false });
        }
    }

    /// Puts one inherited definition in its package.
    pub(crate) fn inherit(&mut self, name: &Name) {
        if let Some(variable) = self.inherited(name) {
            self.stock(USER_TAGS, name.clone(), variable);
        }
    }

    fn inherited(&self, name: &Name) -> Option<Variable> {
        self.tags.inherited.as_ref()?.lookup(name).map(|thaw| thaw())
    }

    /// The user tag that is in its package under this name.
    pub(crate) fn user_tag(&self, key: &TableKey) -> Option<&Variable> {
        self.packages[USER_TAGS].get(key).map(|slot| &slot.variable)
    }

    /// As `user_tag`, or else the one that is inherited.
    pub(crate) fn any_user_tag(&self, name: &Name) -> Option<Variable> {
        let own = self.packages[USER_TAGS].lookup(name);
        own.map(|slot| slot.variable.clone()).or_else(|| self.inherited(name))
    }

    /// Whether the built-in tags have become variables, which the page may have changed.
    pub(crate) fn has_opened_builtins(&self) -> bool {
        self.tags.builtins.is_none()
    }

    pub(crate) fn builtin_tag(&self, name: &Name) -> Option<&Variable> {
        self.packages[BUILTIN_TAGS].lookup(name).map(|slot| &slot.variable)
    }
}
