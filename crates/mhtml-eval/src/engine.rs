//! The tags, limits and caches that renders share.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::host::NoGrants;
use crate::page::normalize;
use crate::tree::Allowance;
use crate::vars::Builtins;
use crate::{Escape, Host, Limits, Page, Result, Section, Session, Tag};

/// The bytes of included files that an engine keeps read. Past this it starts afresh.
const KEPT_FILES: usize = 8 << 20;

/// What each kept file costs besides its text.
const FILE_OVERHEAD: usize = 1024;

/// A set of tags, with limits and a host. It is cheap to clone and can render on many threads at
/// once; each render has its own [`Session`], and nothing passes from one to the next.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub(crate) options: EngineBuilder,
    pub(crate) builtins: Arc<Builtins>,
    pub(crate) allowance: Allowance,
    files: Mutex<Files>,
}

#[derive(Default)]
struct Files {
    pages: HashMap<PathBuf, Page>,
    bytes: usize,
}

impl Engine {
    /// Starts an engine that has no tags, the default limits and no access to anything.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// Renders a page. Use a [`session`](Self::session) to give it values or to get its warnings.
    pub fn render(&self, page: &Page) -> Result<String> {
        self.session().render(page)
    }

    /// Renders a text once. To render it again and again, make it a [`Page`].
    pub fn render_str(&self, text: &str) -> Result<String> {
        self.render(&Page::new("<string>", text))
    }

    /// Starts a render. Its time limit counts from now.
    pub fn session(&self) -> Session {
        Session::new(self.clone())
    }

    /// The sections, in the order in which they were added.
    pub fn sections(&self) -> &[Section] {
        &self.0.options.sections
    }

    /// Whether every warning is an error.
    pub fn is_strict(&self) -> bool {
        self.0.options.strict
    }

    /// The pages that run before every other.
    pub fn preludes(&self) -> &[Page] {
        &self.0.options.preludes
    }

    /// The tags of the sections that were left out and not added again, each with its section.
    pub fn absent_tags(&self) -> &[(&'static str, &'static str)] {
        &self.0.options.absent
    }

    /// The page for a file that was just read: the one from last time, if the text is the same.
    /// Comparing texts rather than times cannot miss a change.
    pub(crate) fn file(&self, path: &Path, text: String) -> Page {
        let text = normalize(text);
        let kept = self.files().pages.get(path).cloned();
        if let Some(page) = kept.filter(|page| page.text() == text) {
            return page;
        }
        let weight = text.len() + FILE_OVERHEAD;
        let page = Page::starting_at(path.display().to_string(), text, 0);
        if self.0.options.caching && weight <= KEPT_FILES {
            let mut files = self.files();
            if files.bytes + weight > KEPT_FILES || self.0.allowance.is_low() {
                *files = Files::default();
            }
            files.bytes += weight;
            files.pages.insert(path.to_owned(), page.clone());
        }
        page
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Engine").field(&self.0.options).finish()
    }
}

/// Chooses what an [`Engine`] has.
#[derive(Clone)]
#[must_use]
pub struct EngineBuilder {
    pub(crate) sections: Vec<Section>,
    absent: Vec<(&'static str, &'static str)>,
    pub(crate) preludes: Vec<Page>,
    pub(crate) extensions: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) host: Arc<dyn Host>,
    pub(crate) limits: Limits,
    pub(crate) escape: Escape,
    pub(crate) strict: bool,
    pub(crate) caching: bool,
}

impl Default for EngineBuilder {
    fn default() -> Self {
        Self {
            sections: Vec::new(),
            absent: Vec::new(),
            preludes: Vec::new(),
            extensions: Vec::new(),
            host: Arc::new(NoGrants),
            limits: Limits::default(),
            escape: Escape::Html,
            strict: false,
            caching: true,
        }
    }
}

impl EngineBuilder {
    /// Adds a section. Its tags replace earlier ones of the same names.
    pub fn section(self, section: Section) -> Self {
        self.sections([section])
    }

    /// Adds several sections.
    pub fn sections(mut self, sections: impl IntoIterator<Item = Section>) -> Self {
        self.sections.extend(sections);
        self
    }

    /// Keeps only the sections so far that `keep` accepts. The tags of the others become
    /// [`absent`](Self::absent).
    pub fn retain_sections(mut self, mut keep: impl FnMut(&Section) -> bool) -> Self {
        for section in self.sections.extract_if(.., |section| !keep(section)) {
            let names = section.tags().iter().flat_map(Tag::names);
            self.absent.extend(names.map(|name| (name, section.name())));
        }
        self
    }

    /// Names the tags of a section that is left out. They stay text, but with a warning, unless
    /// the name is also that of an HTML element.
    pub fn absent(
        mut self,
        section: &'static str,
        tags: impl IntoIterator<Item = &'static str>,
    ) -> Self {
        self.absent.extend(tags.into_iter().map(|tag| (tag, section)));
        self
    }

    /// Adds a page that runs first in every session, for its definitions. It sees no variable that
    /// the session is given, and its output is dropped.
    pub fn prelude(mut self, page: Page) -> Self {
        self.preludes.push(page);
        self
    }

    /// Adds a value that tags can fetch by its type, with [`Call::extension`](crate::Call::extension).
    pub fn extension(mut self, value: impl Any + Send + Sync) -> Self {
        self.extensions.push(Arc::new(value));
        self
    }

    /// Sets what pages can reach.
    pub fn host(self, host: impl Host + 'static) -> Self {
        Self { host: Arc::new(host), ..self }
    }

    /// Sets what each render may use.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets how data is written. The default is [`Escape::Html`].
    pub fn escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// Makes every warning an error.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// With `false`, every text is read anew each time and no short cut is taken. That is many
    /// times slower and gives the same results, which is what tests use it to show.
    #[doc(hidden)]
    pub fn caching(self, caching: bool) -> Self {
        Self { caching, ..self }
    }

    /// Makes the engine.
    pub fn build(mut self) -> Engine {
        self.absent.retain(|(_, section)| self.sections.iter().all(|it| it.name() != *section));
        Engine(Arc::new(Shared {
            builtins: Arc::new(Builtins::new(&self.sections, &self.absent)),
            options: self,
            allowance: Allowance::default(),
            files: Mutex::default(),
        }))
    }
}

impl fmt::Debug for EngineBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sections: Vec<_> = self.sections.iter().map(Section::name).collect();
        f.debug_struct("EngineBuilder")
            .field("sections", &sections)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
