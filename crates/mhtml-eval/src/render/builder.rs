//! Building an engine.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::escape::Escape;
use crate::host::{Folder, Host};
use crate::limits::Limits;
use crate::run::{Call, Callable, Closure, Engine, EngineOptions, Page, Section, Tag};
use crate::value::Value;
use crate::vars::Package;

/// Chooses what an [`Engine`] has.
#[derive(Debug, Clone)]
#[must_use]
pub struct EngineBuilder(EngineOptions);

impl Default for EngineBuilder {
    fn default() -> Self {
        Self(EngineOptions {
            sections: Vec::new(),
            absent: Vec::new(),
            preludes: Vec::new(),
            extensions: Vec::new(),
            closures: Vec::new(),
            templates: None,
            host: None,
            limits: Limits::default(),
            escape: Escape::Html,
            strict: false,
            warns_of_unset: false,
            on_warning: None,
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

    /// Adds a simple tag that calls a closure. It replaces any tag of that name in the sections.
    ///
    /// ```
    /// use mhtml_eval::{Engine, Value};
    ///
    /// let line = String::from("Sound & Isles");
    /// let engine = Engine::builder()
    ///     .function("ship", move |call| Ok(Value::data(format!("{} ({line})", call.text(0)?))))
    ///     .build();
    /// assert_eq!(engine.render_str("<ship Tern>")?, "Tern (Sound &amp; Isles)");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn function(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&mut Call<'_>) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        self.0.closures.push(Closure { name: name.into(), run: Arc::new(function) });
        self
    }

    /// Sets the folder of the templates, from which [`Session::render_file`] and `<include>` read.
    /// Each render sees the files as they are then. To include a missing one is an error, and so is
    /// an unclosed tag, even inside another. A relative path starts at the file in which it is written.
    ///
    /// Pages may read below the folder, and reach nothing else. If the engine is given a
    /// [`host`](Self::host) too, it is that which decides, and the folder is a path of that host.
    ///
    /// [`Session::render_file`]: crate::Session::render_file
    pub fn templates(self, folder: impl AsRef<Path>) -> Self {
        Self(EngineOptions { templates: Some(Arc::new(Folder::new(folder.as_ref()))), ..self.0 })
    }

    /// Adds a page that runs first in every session, for its definitions. It sees no variable that
    /// the session is given, and its output is dropped. If the preludes use nothing but
    /// [repeatable](Section::repeatable) sections, neither the host nor an extension, and leave
    /// [only variables](crate::Session::has_only_variables), later sessions start from those instead.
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
        Self(EngineOptions { host: Some(Arc::new(host)), ..self.0 })
    }

    /// Sets what each render may use.
    pub fn limits(self, limits: Limits) -> Self {
        Self(EngineOptions { limits, ..self.0 })
    }

    /// Sets how data is written. The default is [`Escape::Html`].
    pub fn escape(self, escape: Escape) -> Self {
        Self(EngineOptions { escape, ..self.0 })
    }

    /// Makes every warning an error.
    pub fn strict(self, strict: bool) -> Self {
        Self(EngineOptions { strict, ..self.0 })
    }

    /// Makes it a warning to read a variable that is not set, or a field that a record lacks,
    /// except inside a test. Pages that read many variables run more slowly with this.
    pub fn warn_unset(self, warns_of_unset: bool) -> Self {
        Self(EngineOptions { warns_of_unset, ..self.0 })
    }

    /// Sets what hears each warning of each render, as it arises. A session also keeps them for
    /// [`take_warnings`](crate::Session::take_warnings).
    pub fn on_warning(self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        Self(EngineOptions { on_warning: Some(Arc::new(hook)), ..self.0 })
    }

    /// With `false`, every text is read anew each time, every name is taken apart each time, and all
    /// escaping is left for the end. That is many times slower and gives the same results, which is
    /// what tests use it to show.
    #[doc(hidden)]
    pub fn caching(self, caching: bool) -> Self {
        Self(EngineOptions { is_optimized: caching, ..self.0 })
    }

    /// Makes the engine.
    pub fn build(mut self) -> Engine {
        self.0.absent.retain(|(_, section)| self.0.sections.iter().all(|it| it.name() != *section));
        Engine::new(self.0)
    }

    /// Makes the engine, and finds out now what would go wrong in every render.
    ///
    /// # Errors
    /// If the folder of [`templates`](Self::templates) is missing, or a
    /// [`prelude`](Self::prelude) fails, warns, or defines a tag whose text has an unclosed one.
    pub fn try_build(self) -> Result<Engine> {
        let engine = self.build();
        if let Some(absence) = engine.missing_folder() {
            return Err(Error::with_kind(ErrorKind::TemplateNotFound, absence));
        }
        let mut session = engine.session();
        session.act(|call| {
            let defined = call.variables(&Package::user_tags())?;
            defined.iter().try_for_each(|(_, variable)| match variable.as_callable() {
                Some(Callable::User(definition)) => call.session.proofread(definition),
                _ => Ok(()),
            })
        })?;
        session.take_warnings().into_iter().next().map_or(Ok(engine), Err)
    }
}
