//! Building an engine, and rendering with it.

use std::any::Any;
use std::sync::Arc;

use crate::error::Result;
use crate::escape::Escape;
use crate::host::{Host, NoGrants};
use crate::limits::Limits;
use crate::run::{Engine, Options, Page, Section, Session, Tag};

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
}

/// Chooses what an [`Engine`] has.
#[derive(Debug, Clone)]
#[must_use]
pub struct EngineBuilder(Options);

impl Default for EngineBuilder {
    fn default() -> Self {
        Self(Options {
            sections: Vec::new(),
            absent: Vec::new(),
            preludes: Vec::new(),
            extensions: Vec::new(),
            host: Arc::new(NoGrants),
            limits: Limits::default(),
            escape: Escape::Html,
            strict: false,
            is_optimized: true,
        })
    }
}

impl EngineBuilder {
    /// Adds a section. Its tags replace earlier ones of the same names.
    pub fn section(self, section: Section) -> Self {
        self.sections([section])
    }

    /// Adds several sections.
    pub fn sections(mut self, sections: impl IntoIterator<Item = Section>) -> Self {
        self.0.sections.extend(sections);
        self
    }

    /// Keeps only the sections so far that `keep` accepts. The tags of the others become
    /// [`absent`](Self::absent).
    pub fn retain_sections(mut self, mut keep: impl FnMut(&Section) -> bool) -> Self {
        for section in self.0.sections.extract_if(.., |section| !keep(section)) {
            let names = section.tags().iter().flat_map(Tag::names);
            self.0.absent.extend(names.map(|name| (name, section.name())));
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
        self.0.absent.extend(tags.into_iter().map(|tag| (tag, section)));
        self
    }

    /// Adds a page that runs first in every session, for its definitions. It sees no variable that
    /// the session is given, and its output is dropped. If the preludes use nothing but
    /// [repeatable](Section::repeatable) sections, neither the host nor an extension, and leave
    /// [only variables](Session::has_only_variables), later sessions start from those instead.
    pub fn prelude(mut self, page: Page) -> Self {
        self.0.preludes.push(page);
        self
    }

    /// Adds a value that tags can fetch by its type, with [`Call::extension`](crate::Call::extension).
    pub fn extension(mut self, value: impl Any + Send + Sync) -> Self {
        self.0.extensions.push(Arc::new(value));
        self
    }

    /// Sets what pages can reach.
    pub fn host(self, host: impl Host + 'static) -> Self {
        Self(Options { host: Arc::new(host), ..self.0 })
    }

    /// Sets what each render may use.
    pub fn limits(self, limits: Limits) -> Self {
        Self(Options { limits, ..self.0 })
    }

    /// Sets how data is written. The default is [`Escape::Html`].
    pub fn escape(self, escape: Escape) -> Self {
        Self(Options { escape, ..self.0 })
    }

    /// Makes every warning an error.
    pub fn strict(self, strict: bool) -> Self {
        Self(Options { strict, ..self.0 })
    }

    /// With `false`, every text is read anew each time, every name is taken apart each time, and all
    /// escaping is left for the end. That is many times slower and gives the same results, which is
    /// what tests use it to show.
    #[doc(hidden)]
    pub fn caching(self, caching: bool) -> Self {
        Self(Options { is_optimized: caching, ..self.0 })
    }

    /// Makes the engine.
    pub fn build(mut self) -> Engine {
        self.0.absent.retain(|(_, section)| self.0.sections.iter().all(|it| it.name() != *section));
        Engine::new(self.0)
    }
}
