//! The tags, limits and caches that renders share.

use std::any::Any;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use once_cell::sync::OnceCell;

use super::cache::{self, SharedCache};
use super::page::normalize;
use super::parsed::ParsedFiles;
use super::vocabulary::Builtins;
use super::{Closure, Page, Section};
use crate::error::Error;
use crate::escape::Escape;
use crate::host::{Folder, Host, NoGrants};
use crate::limits::Limits;
use crate::source::Allowance;
use crate::vars::Frozen;

/// The bytes of included files that an engine keeps read.
const KEPT_FILES: usize = 8 << 20;

/// What each kept file costs besides its text.
const FILE_OVERHEAD: usize = 1024;

/// A set of tags, with limits and a host. It is cheap to clone and can render on many threads at
/// once; each render has its own [`Session`](crate::Session), and nothing passes from one to the next.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<EngineState>);

pub(crate) struct EngineState {
    pub(crate) options: EngineOptions,
    pub(crate) builtins: Builtins,
    pub(crate) host: Arc<dyn Host>,
    pub(crate) allowance: Allowance,
    /// Whether any session has run the hooks and preludes.
    pub(crate) has_started: AtomicBool,
    /// Whether they have used anything that another session may find different.
    pub(crate) start_may_vary: AtomicBool,
    /// What they leave, if that has turned out to be the same for every session.
    pub(crate) start: OnceCell<Option<Frozen>>,
    pub(crate) parsed: ParsedFiles,
    files: SharedCache<PathBuf, Page>,
}

#[derive(Clone)]
pub(crate) struct EngineOptions {
    pub(crate) sections: Vec<Section>,
    pub(crate) absent: Vec<(&'static str, &'static str)>,
    pub(crate) preludes: Vec<Page>,
    pub(crate) extensions: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) closures: Vec<Closure>,
    pub(crate) templates: Option<Arc<Folder>>,
    pub(crate) host: Option<Arc<dyn Host>>,
    pub(crate) limits: Limits,
    pub(crate) escape: Escape,
    pub(crate) strict: bool,
    pub(crate) warns_of_unset: bool,
    pub(crate) on_warning: Option<Arc<WarningHook>>,
    /// Whether anything is kept, or worked out ahead.
    pub(crate) is_optimized: bool,
}

type WarningHook = dyn Fn(&Error) + Send + Sync;

impl Engine {
    pub(crate) fn new(options: EngineOptions) -> Self {
        let host: Arc<dyn Host> = match (&options.host, &options.templates) {
            (Some(host), _) => host.clone(),
            (None, Some(folder)) => folder.clone(),
            (None, None) => Arc::new(NoGrants),
        };
        Self(Arc::new(EngineState {
            builtins: Builtins::new(&options),
            parsed: ParsedFiles::new(options.limits.memory),
            host,
            options,
            allowance: Allowance::default(),
            has_started: AtomicBool::new(false),
            start_may_vary: AtomicBool::new(false),
            start: OnceCell::new(),
            files: cache::shared(KEPT_FILES),
        }))
    }

    /// The page for a file that was just read: the one from last time, if the text is the same.
    /// Comparing texts rather than times cannot miss a change.
    pub(crate) fn file(&self, path: &Path, text: String) -> Page {
        let text = normalize(text);
        if let Some((_, page)) = self.0.files.get(path).filter(|(_, page)| page.text() == text) {
            return page;
        }
        let weight = text.len() + FILE_OVERHEAD;
        let page = Page::starting_at(path.display().to_string(), text, 0);
        if self.0.options.is_optimized {
            // The allowance comes back only as the trees that hold it are dropped.
            if self.0.allowance.is_low() {
                self.0.files.clear();
            }
            self.0.files.insert(path.to_owned(), (weight, page.clone()));
        }
        page
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Engine").field(&self.0.options).finish()
    }
}

impl fmt::Debug for EngineOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sections: Vec<_> = self.sections.iter().map(Section::name).collect();
        f.debug_struct("EngineOptions")
            .field("sections", &sections)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
