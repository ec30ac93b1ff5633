//! Rendering with an engine.

use super::EngineBuilder;
use crate::error::Result;
use crate::run::{Engine, Page, Section, Session};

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

    /// The names of the program's [functions](EngineBuilder::function).
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.0.options.closures.iter().map(|closure| closure.name.as_str())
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
