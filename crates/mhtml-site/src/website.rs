//! What a site is made of.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, fs};

use mhtml_eval::{Engine, EngineBuilder, Limits, Result, Session};
use mhtml_host::{FileId, Machine};

use crate::failure::unreadable;

type Setup = dyn Fn(&mut Session) -> Result<()> + Send + Sync;

/// A folder of pages, with the tags that they have and what they may reach.
#[must_use]
pub struct Website {
    pub(crate) tags: EngineBuilder,
    engine: OnceLock<Engine>,
    pub(crate) root: Arc<Path>,
    pub(crate) host: Machine,
    pub(crate) setup: Box<Setup>,
    /// There is none for the usual one, which may be missing.
    pub(crate) config: Option<PathBuf>,
}

impl Website {
    /// The site in the folder `root`. Its pages have the tags of `engine`, and may read below the
    /// root, which is their working directory. This fails if that is no folder.
    pub fn new(engine: EngineBuilder, root: impl AsRef<Path>) -> Result<Self> {
        let given = root.as_ref();
        let root = fs::read_dir(given).and_then(|_| given.canonicalize());
        let root = root.map_err(|cause| unreadable(given, cause))?.into();
        let (host, setup) = (Machine::new("."), Box::new(|_: &mut Session| Ok(())));
        let site = Self { tags: engine, engine: OnceLock::new(), root, host, setup, config: None };
        Ok(site.host(Machine::new(".")))
    }

    /// Sets what pages may do besides reading below the root. Their standard input is empty.
    pub fn host(self, host: Machine) -> Self {
        Self { host: host.working_in(&self.root).allow_read(&self.root).without_input(), ..self }
    }

    /// Sets a function that makes the variables which every page starts with. It runs before the
    /// [configuration file](Self::config), and as seldom. Its host lets it read any file, from the
    /// working directory of the process.
    pub fn setup(self, setup: impl Fn(&mut Session) -> Result<()> + Send + Sync + 'static) -> Self {
        Self { setup: Box::new(setup), ..self }
    }

    /// Sets the file whose variables and definitions every page starts with, in place of
    /// [the usual one](mhtml_host::SITE_CONFIG). Visitors never get it. It is evaluated once, and again when
    /// it or a file that it read has changed.
    pub fn config(self, file: impl Into<PathBuf>) -> Self {
        Self { config: Some(file.into()), ..self }
    }

    /// Sets what each page may use.
    pub fn limits(self, limits: Limits) -> Self {
        Self { tags: self.tags.limits(limits), engine: OnceLock::new(), ..self }
    }

    /// The folder, as an absolute path without links.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The engine of its pages.
    pub fn engine(&self) -> &Engine {
        self.engine.get_or_init(|| self.tags.clone().build())
    }

    /// Whether the file that really lies at `real` is kept from visitors whatever its name.
    pub fn is_secret(&self, real: &Path) -> bool {
        let config = self.config.as_ref().and_then(FileId::at);
        (config.is_some() && config == FileId::at(real)) || self.host.is_database(real)
    }
}

impl fmt::Debug for Website {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Website").field("root", &self.root).finish_non_exhaustive()
    }
}
