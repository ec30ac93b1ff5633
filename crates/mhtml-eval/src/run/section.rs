//! How sections are declared.

use super::{Call, Tag};
use crate::error::Result;

type Hook = fn(&mut Call<'_>) -> Result<()>;

/// A named group of tags, which an [`Engine`](crate::Engine) takes or leaves as a whole.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Section {
    name: &'static str,
    doc: &'static str,
    tags: &'static [Tag],
    pub(crate) is_repeatable: bool,
    pub(crate) on_start: Option<Hook>,
    pub(crate) on_finish: Option<Hook>,
}

impl Section {
    /// A section of these tags.
    pub const fn new(name: &'static str, tags: &'static [Tag]) -> Self {
        Self { name, doc: "", tags, is_repeatable: false, on_start: None, on_finish: None }
    }

    /// Sets the introduction, in Markdown. Its first sentence serves as a summary.
    pub const fn doc(self, doc: &'static str) -> Self {
        Self { doc, ..self }
    }

    /// Promises that its tags and hooks reach nothing outside the render but through their [`Call`].
    /// [Preludes](crate::EngineBuilder::prelude) that use only such sections need not run again for
    /// each session.
    pub const fn repeatable(self) -> Self {
        Self { is_repeatable: true, ..self }
    }

    /// Sets what runs first in each session, to make the section's variables.
    pub const fn on_start(self, hook: Hook) -> Self {
        Self { on_start: Some(hook), ..self }
    }

    /// Sets what runs when a page has ended, before its output is taken.
    pub const fn on_finish(self, hook: Hook) -> Self {
        Self { on_finish: Some(hook), ..self }
    }

    /// The section's name, which for a standard one is also its Cargo feature.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// What [`doc`](Self::doc) set.
    pub const fn documentation(&self) -> &'static str {
        self.doc
    }

    /// The tags, in the order of their declaration.
    pub const fn tags(&self) -> &'static [Tag] {
        self.tags
    }
}
