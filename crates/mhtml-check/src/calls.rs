//! Which tags a page may call when it runs.

use foldhash::{HashMap, HashSet};

/// Whether a page calls a tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// It cannot.
    Never,
    /// Only running the page can tell: it includes a file whose name it computes, or has the tag in a
    /// definition that it does not call by name.
    Unknown,
    /// The page has the call, or has one of a definition that leads to it.
    Called,
}

/// The names that are called, in lower case, by the definition in which they stand.
#[derive(Default)]
pub(crate) struct CallGraph {
    /// The page itself has the empty name.
    callees: HashMap<String, HashSet<String>>,
    /// The definition that is being read.
    pub(crate) caller: String,
}

impl CallGraph {
    pub(crate) fn add(&mut self, callee: &str) {
        self.callees.entry(self.caller.clone()).or_default().insert(callee.into());
    }

    /// `is_open` says that the page may have source which was not read.
    pub(crate) fn reach(mut self, tags: &[&str], is_open: bool) -> Reach {
        let is_named = self.callees.values().flatten().any(|it| tags.contains(&it.as_str()));
        let mut pending = vec![String::new()];
        while let Some(name) = pending.pop() {
            if tags.contains(&name.as_str()) {
                return Reach::Called;
            }
            pending.extend(self.callees.remove(&name).into_iter().flatten());
        }
        if is_named || is_open { Reach::Unknown } else { Reach::Never }
    }
}
