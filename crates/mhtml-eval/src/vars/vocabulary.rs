//! Which names are tags just now.
//!
//! The *fingerprint* is a sum with one keyed hash for each way in which the page's tags differ
//! from the engine's. Equal fingerprints mean that every text reads the same, so a step that was
//! read under one needs no second look under it: in a later round, or in a later render.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::quality::RandomState;
use mhtml_syntax::{Homonym, Shape, Vocabulary};

use super::filter::Filter;
use super::{
    BUILTIN_TAGS, Callable, Content, PackageId, Scope, Setting, Slot, USER_TAGS, Variable, Vars,
    package,
};
use crate::name::Name;
use crate::plan::Intrinsics;
use crate::table::Table;
use crate::{Package, Section, Tag};

pub(crate) const TRACK_CALLS: Setting = Setting::new("remember-function-calls");
const INHIBIT_COMMENTS: Setting = Setting::new("inhibit-comment-parsing");

/// A fingerprint that no step is valid for, since theirs are even.
const UNKNOWN: u64 = 1;

/// What a known name stands for, as far as reading goes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Meaning {
    Builtin(&'static Tag),
    User {
        takes_keywords: bool,
    },
    /// A tag of the named section, which was left out.
    Absent(&'static str),
}

impl Meaning {
    pub(crate) fn homonym(self) -> Option<Homonym> {
        match self {
            Self::Builtin(tag) => tag.homonym,
            _ => None,
        }
    }
}

/// The names that an engine knows.
#[derive(Debug)]
pub(crate) struct Builtins {
    names: Table<Meaning>,
    /// The intrinsics that each setting puts out of use.
    settings: Table<Intrinsics>,
    filter: Filter,
    hasher: RandomState,
}

impl Builtins {
    pub(crate) fn new(sections: &[Section], absent: &[(&'static str, &'static str)]) -> Self {
        // A name that is also an element's is far more likely to be that, and gets no warning.
        let elements = LazyCell::new(|| mhtml_syntax::element_names().collect::<HashSet<_>>());
        let missed = absent.iter().filter(|(name, _)| !elements.contains(name));
        let missed = missed.map(|&(name, section)| (name, Meaning::Absent(section)));
        let tags = sections.iter().flat_map(|section| section.tags());
        let present =
            tags.flat_map(|tag| tag.names().map(move |name| (name, Meaning::Builtin(tag))));
        let mut builtins = Self {
            names: Table::with_capacity(absent.len() + present.clone().count()),
            settings: Table::default(),
            filter: Filter::default(),
            hasher: RandomState::default(),
        };
        for (name, meaning) in missed.chain(present) {
            builtins.filter.add(name);
            builtins.names.insert(Name::new(name), meaning);
            if let Meaning::Builtin(Tag { intrinsic: Some((intrinsic, unless)), .. }) = meaning {
                unless
                    .iter()
                    .for_each(|setting| builtins.hide_by(*setting, Intrinsics::of(*intrinsic)));
            }
        }
        builtins.hide_by(INHIBIT_COMMENTS, Intrinsics::ALL);
        builtins.hide_by(TRACK_CALLS, Intrinsics::ALL);
        builtins
    }

    fn hide_by(&mut self, setting: Setting, mut hidden: Intrinsics) {
        let name = Name::new(setting.name);
        hidden.add(self.settings.lookup(&name).copied().unwrap_or_default());
        self.settings.insert(name, hidden);
    }

    /// Tells one engine's tags from another's.
    pub(crate) fn stamp(&self) -> u64 {
        self.hasher.hash_one("no definitions")
    }

    pub(crate) fn tag(&self, name: &str) -> Option<&'static Tag> {
        match self.names.lookup(&Name::new(name))? {
            Meaning::Builtin(tag) => Some(tag),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct State {
    builtins: Arc<Builtins>,
    /// Whether the page has named the package of built-in tags, which then is a copy of its own.
    opened: bool,
    /// The intrinsics whose tags the page has touched, or whose settings it has made.
    hidden: Intrinsics,
    filter: Filter,
    sum: u64,
    /// The fingerprint, or `UNKNOWN` if it also depends on a variable.
    published: u64,
}

impl State {
    pub(super) fn new(builtins: Arc<Builtins>, caching: bool) -> Self {
        let sum = builtins.stamp();
        let hidden = if caching { Intrinsics::default() } else { Intrinsics::ALL };
        Self {
            filter: builtins.filter.clone(),
            builtins,
            hidden,
            opened: false,
            sum,
            published: sum << 1,
        }
    }

    /// What `variable` adds to the fingerprint as the entry `name` of a package of tags.
    fn share(&self, package: PackageId, name: &Name, variable: &Variable) -> u64 {
        let hasher = &self.builtins.hasher;
        match (package, variable.as_callable()) {
            (BUILTIN_TAGS, Some(Callable::Builtin(tag))) => {
                hasher.hash_one((name, std::ptr::from_ref(*tag)))
            }
            (USER_TAGS, Some(Callable::User(it))) => {
                hasher.hash_one((name, it.shape(), it.takes_keywords()))
            }
            _ => 0,
        }
    }
}

impl Vars {
    /// The fingerprint, or else one that no step is valid for.
    #[inline(always)]
    pub(crate) fn quick_fingerprint(&self) -> u64 {
        self.vocabulary.published
    }

    /// The fingerprint, and whether `;;;` starts a comment.
    pub(crate) fn fingerprint(&self) -> (u64, bool) {
        let inhibit = self.setting(INHIBIT_COMMENTS).and_then(|variable| variable.element(0));
        let comments = inhibit.is_none_or(|value| value.text().is_ok_and(|text| text.is_empty()));
        (self.vocabulary.sum.wrapping_add(u64::from(!comments)) << 1, comments)
    }

    #[inline(always)]
    pub(crate) fn hidden_intrinsics(&self) -> Intrinsics {
        self.vocabulary.hidden
    }

    pub(crate) fn builtins(&self) -> &Builtins {
        &self.vocabulary.builtins
    }

    pub(super) fn setting_made(&mut self, name: &Name) {
        let state = &mut self.vocabulary;
        state.hidden.add(state.builtins.settings.lookup(name).copied().unwrap_or_default());
        self.publish_fingerprint();
    }

    fn publish_fingerprint(&mut self) {
        self.vocabulary.published =
            if self.may_have(INHIBIT_COMMENTS) { UNKNOWN } else { self.fingerprint().0 };
    }

    #[cold]
    pub(super) fn redefined(&mut self, package: PackageId, position: usize, old: &Variable) {
        let (state, (name, slot)) =
            (&mut self.vocabulary, &self.packages[package].entries()[position]);
        let (gone, come) =
            (state.share(package, name, old), state.share(package, name, &slot.variable));
        state.sum = state.sum.wrapping_sub(gone).wrapping_add(come);
        state.filter.add(&name.to_text());
        if let Some(Meaning::Builtin(Tag { intrinsic: Some((intrinsic, _)), .. })) =
            state.builtins.names.lookup(name)
        {
            state.hidden.add(Intrinsics::of(*intrinsic));
        }
        self.publish_fingerprint();
    }

    /// Copies the built-in tags into their package, if that is the one meant.
    #[cold]
    pub(super) fn open_builtins(&mut self, wanted: &Package) -> Option<PackageId> {
        let Scope::Named(key, _) = &wanted.0 else { return None };
        if key.name != Name::new(package::BUILTIN_TAGS) {
            return None;
        }
        for (name, meaning) in self.vocabulary.builtins.names.entries() {
            if let Meaning::Builtin(tag) = meaning {
                let variable = Variable::of(Content::Tag(Box::new(Callable::Builtin(tag))));
                self.packages[BUILTIN_TAGS].push(name.clone(), Slot { variable, from_data: false });
            }
        }
        self.vocabulary.opened = true;
        self.named.push(key.name.clone(), BUILTIN_TAGS);
        Some(BUILTIN_TAGS)
    }

    /// The tag that a call of `name` runs.
    pub(crate) fn callable(&self, name: &Name) -> Option<Callable> {
        let held = |package: PackageId| {
            self.packages[package].lookup(name)?.variable.as_callable().cloned()
        };
        let user = held(USER_TAGS).filter(|it| matches!(it, Callable::User(_)));
        user.or_else(|| match self.vocabulary.builtins.names.lookup(name) {
            _ if self.vocabulary.opened => {
                held(BUILTIN_TAGS).filter(|it| matches!(it, Callable::Builtin(_)))
            }
            Some(Meaning::Builtin(tag)) => Some(Callable::Builtin(tag)),
            _ => None,
        })
    }

    pub(crate) fn meaning(&self, name: &Name) -> Option<(Meaning, Shape)> {
        match self.callable(name) {
            Some(Callable::Builtin(tag)) => Some((Meaning::Builtin(tag), tag.shape())),
            Some(Callable::User(it)) => {
                Some((Meaning::User { takes_keywords: it.takes_keywords() }, it.shape()))
            }
            None => match self.vocabulary.builtins.names.lookup(name)? {
                absent @ Meaning::Absent(_) => Some((*absent, Shape::Mention)),
                _ => None,
            },
        }
    }
}

impl Vocabulary for Vars {
    type Tag = Meaning;

    #[inline]
    fn lookup(&self, name: &[u8]) -> Option<(Meaning, Shape)> {
        if self.vocabulary.filter.admits(name) {
            self.meaning(&Name::from_bytes(name)?)
        } else {
            None
        }
    }

    #[inline]
    fn may_start_with(&self, start: [u8; 2]) -> bool {
        self.vocabulary.filter.admits_start(start)
    }

    fn homonym(&self, meaning: &Meaning) -> Option<Homonym> {
        meaning.homonym()
    }
}
