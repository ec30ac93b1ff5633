//! The tags that a page defines.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use mhtml_eval::Shape;

use crate::signature::Signature;

pub(crate) struct KnownDefinition {
    pub(crate) shape: Shape,
    pub(crate) takes_keywords: bool,
    pub(crate) signature: Signature,
    /// The name and parameters, as a call would be written.
    pub(crate) usage: String,
    /// Whether it is made whenever the page runs, not just in some branch or call.
    pub(crate) is_certain: bool,
    /// Whether it runs among its caller's variables.
    pub(crate) is_macro: bool,
    /// Whether it may do anything with the source of its arguments.
    pub(crate) pastes_arguments: bool,
}

impl KnownDefinition {
    /// A tag of which only the shape is known, and that may or may not be there.
    pub(crate) fn open(shape: Shape) -> Self {
        let (signature, usage) = (Signature::open(), String::new());
        Self {
            shape,
            takes_keywords: false,
            signature,
            usage,
            is_certain: false,
            is_macro: false,
            pastes_arguments: true,
        }
    }
}

/// Every key is in lower case.
#[derive(Default)]
pub(crate) struct Definitions {
    /// Those made before the place that reading has reached.
    so_far: HashMap<String, Rc<KnownDefinition>>,
    /// The last of each name in the whole page, once that has been read through.
    eventual: HashMap<String, Rc<KnownDefinition>>,
    /// The names that have more than one meaning in the course of the page.
    changing: HashSet<String>,
}

impl Definitions {
    pub(crate) fn define(&mut self, name: String, definition: KnownDefinition) {
        if self.so_far.insert(name.clone(), Rc::new(definition)).is_some() {
            self.changing.insert(name);
        }
    }

    pub(crate) fn undefine(&mut self, name: String) {
        self.eventual.extend(self.so_far.remove_entry(&name));
        self.changing.insert(name);
    }

    /// Goes back to the start of the page, knowing what is to come.
    pub(crate) fn rewind(&mut self) {
        self.eventual.extend(self.so_far.drain());
    }

    /// The definition of `name`. Text that is `deferred` may also meet those that follow it.
    pub(crate) fn get(&self, name: &str, deferred: bool) -> Option<&Rc<KnownDefinition>> {
        self.so_far.get(name).or_else(|| self.eventual.get(name).filter(|_| deferred))
    }

    /// Whether `name` has just one definition.
    pub(crate) fn is_settled(&self, name: &str) -> bool {
        !self.changing.contains(name)
    }

    /// Whether no call from here on can reach a built-in tag of this name.
    pub(crate) fn hides(&self, name: &str) -> bool {
        self.is_settled(name) && self.so_far.get(name).is_some_and(|it| it.is_certain)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.eventual.keys().map(String::as_str)
    }
}
