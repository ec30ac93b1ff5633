//! Which names are tags just now, and what a call of each compiles to.

use std::any::Any;
use std::cell::LazyCell;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashSet;
use mhtml_syntax::{Homonym, Shape, Vocabulary};

use super::{Cut, Definition, EngineOptions, Node, Session, Site, Tag, closure};
use crate::error::Error;
use crate::value::{Name, NameTable};
use crate::vars::{FrozenTag, HeldTag, NameFilter, Package, SourceDialect, TagPackages, Variable};

/// A tag, as a variable holds it.
#[derive(Debug, Clone)]
pub enum Callable {
    /// One that the engine has.
    Builtin(&'static Tag),
    /// One that the page defined.
    User(Rc<Definition>),
}

impl HeldTag for Callable {
    fn reading(&self, is_among_user_tags: bool) -> Option<usize> {
        match (self, is_among_user_tags) {
            (Self::Builtin(tag), false) => Some(std::ptr::from_ref(*tag).addr()),
            (Self::User(it), true) => {
                Some(2 * it.shape() as usize + usize::from(it.takes_keywords()))
            }
            _ => None,
        }
    }

    fn freeze(&self) -> FrozenTag {
        match self {
            &Self::Builtin(tag) => Arc::new(move || Variable::of_tag(Self::Builtin(tag))),
            Self::User(definition) => definition.freeze(),
        }
    }
}

impl Variable {
    /// The tag, if it is one.
    #[inline]
    pub fn as_callable(&self) -> Option<&Callable> {
        (self.as_tag()? as &dyn Any).downcast_ref()
    }
}

impl From<Definition> for Variable {
    fn from(definition: Definition) -> Self {
        Self::of_tag(Callable::User(Rc::new(definition)))
    }
}

/// What a known name stands for, as far as reading goes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum NameMeaning {
    Builtin(&'static Tag),
    /// Whatever definition has the name when the call runs.
    User {
        takes_keywords: bool,
    },
    /// A tag of the named section, which was left out.
    Absent(&'static str),
}

impl NameMeaning {
    pub(super) fn cut(self) -> Cut {
        match self {
            Self::Builtin(tag) => tag.cut,
            Self::User { takes_keywords: true } => Cut::Keywords,
            Self::User { .. } | Self::Absent(_) => Cut::Words,
        }
    }
}

impl PartialEq for NameMeaning {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Builtin(own), Self::Builtin(other)) => std::ptr::eq(*own, *other),
            (Self::User { .. }, Self::User { .. }) => self.cut() == other.cut(),
            (Self::Absent(own), Self::Absent(other)) => own == other,
            _ => false,
        }
    }
}

/// The names that an engine knows.
pub(crate) struct Builtins {
    names: Arc<NameTable<NameMeaning>>,
    /// What a session starts with.
    pub(super) packages: TagPackages,
    /// Tells one engine's tags from another's.
    pub(super) stamp: u64,
}

impl Builtins {
    pub(super) fn new(EngineOptions { sections, absent, closures, .. }: &EngineOptions) -> Self {
        // A name that is also an element's is far more likely to be that, and stays text.
        let elements = LazyCell::new(|| mhtml_syntax::element_names().collect::<HashSet<_>>());
        let missed = absent.iter().filter(|(name, _)| !elements.contains(name));
        let missed = missed.map(|&(name, section)| (name, NameMeaning::Absent(section)));
        let tags = sections.iter().flat_map(|section| section.tags());
        let present =
            tags.flat_map(|tag| tag.names().map(move |name| (name, NameMeaning::Builtin(tag))));
        let called =
            closures.iter().map(|it| (&*it.name, NameMeaning::Builtin(&closure::DECLARATION)));
        let present = present.chain(called);
        let mut names = NameTable::with_capacity(absent.len() + present.clone().count());
        let mut filter = NameFilter::default();
        for (name, meaning) in missed.chain(present) {
            filter.add(name);
            names.insert(Name::new(name), meaning);
        }
        let names = Arc::new(names);
        let listed = names.clone();
        // The seeds of `foldhash` would not do, since they repeat from one thread to the next.
        let stamp = RandomState::new().hash_one(());
        let packages = TagPackages::new(Arc::new(move || variables(&listed)), filter, stamp);
        Self { names, packages, stamp }
    }
}

fn variables(names: &NameTable<NameMeaning>) -> Vec<(Name, Variable)> {
    let variable = |(name, meaning): &(Name, NameMeaning)| match meaning {
        NameMeaning::Builtin(tag) => Some((name.clone(), Variable::of_tag(Callable::Builtin(tag)))),
        _ => None,
    };
    names.entries().iter().filter_map(variable).collect()
}

impl Session {
    /// The tag that a call of `name` runs.
    pub(crate) fn callable(&self, name: &Name) -> Option<Callable> {
        let user = self.vars.any_user_tag(name).and_then(|it| it.as_callable().cloned());
        user.filter(|it| matches!(it, Callable::User(_))).or_else(|| {
            if self.vars.has_opened_builtins() {
                let held = self.vars.builtin_tag(name)?.as_callable().cloned();
                return held.filter(|it| matches!(it, Callable::Builtin(_)));
            }
            match self.engine.0.builtins.names.lookup(name)? {
                NameMeaning::Builtin(tag) => Some(Callable::Builtin(tag)),
                _ => None,
            }
        })
    }

    pub(super) fn meaning(&self, name: &Name) -> Option<(NameMeaning, Shape)> {
        match self.callable(name) {
            Some(Callable::Builtin(tag)) => Some((NameMeaning::Builtin(tag), tag.shape())),
            Some(Callable::User(it)) => {
                Some((NameMeaning::User { takes_keywords: it.takes_keywords() }, it.shape()))
            }
            None => match self.engine.0.builtins.names.lookup(name)? {
                absent @ NameMeaning::Absent(_) => Some((*absent, Shape::Mention)),
                _ => None,
            },
        }
    }

    /// The names of the tags that an expression can call, in lower case.
    pub(super) fn tag_names(&mut self) -> Vec<String> {
        let own =
            self.vars.variables(&Package::user_tags()).into_iter().map(|(it, _)| it.to_lowercase());
        let builtins =
            self.engine.0.builtins.names.entries().iter().map(|(it, _)| it.to_lowercase());
        own.chain(builtins).filter(|name| name != "$").collect()
    }

    /// The node for a call of `name` that a tag makes, unless there is no such tag.
    pub(crate) fn compile_invocation(&self, name: Name, site: Site) -> Option<Node> {
        let (meaning, _) = self.meaning(&name).filter(|(_, shape)| *shape != Shape::Mention)?;
        Some(self.compile(meaning, name, site, self.vars.fingerprint().1))
    }

    pub(super) fn compile(
        &self,
        meaning: NameMeaning,
        name: Name,
        mut site: Site,
        dialect: SourceDialect,
    ) -> Node {
        site.warns_of_unset = self.engine.0.options.warns_of_unset;
        let node = match meaning {
            NameMeaning::Builtin(tag) if let Err(error) = tag.check_tests(&site) => {
                site.run(move |_| Err(error.clone()))
            }
            NameMeaning::Builtin(tag) => {
                site.tag = Some(tag);
                self.compile_builtin(tag, &name, site)
            }
            NameMeaning::User { .. } => super::definition::compile(site, name.clone()),
            NameMeaning::Absent(section) => return refusal(site, section),
        };
        if !dialect.tracks_calls {
            return node;
        }
        node.traced(move |session| match session.callable(&name) {
            Some(Callable::User(definition)) => definition.name().clone(),
            _ => name.to_text(),
        })
    }
}

/// As text, such a tag would show what it was meant to hide.
fn refusal(site: Site, section: &'static str) -> Node {
    site.run(move |call| {
        let name = call.site.name();
        Err(Error::new(format!(
            "<{name}> needs the feature `{section}`, which this build leaves out"
        )))
    })
}

/// A session's tags, as the reader asks for them.
#[derive(Clone, Copy)]
pub(super) struct KnownTags<'a>(pub(super) &'a Session);

impl Vocabulary for KnownTags<'_> {
    type Tag = NameMeaning;

    fn lookup(&self, name: &[u8]) -> Option<(NameMeaning, Shape)> {
        if self.0.vars.filter().admits(name) {
            self.0.meaning(&Name::from_bytes(name)?)
        } else {
            None
        }
    }

    fn may_start_with(&self, start: [u8; 2]) -> bool {
        self.0.vars.filter().admits_start(start)
    }

    fn homonym(&self, meaning: &NameMeaning) -> Option<Homonym> {
        match meaning {
            NameMeaning::Builtin(tag) => tag.homonym,
            _ => None,
        }
    }
}
