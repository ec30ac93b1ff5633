//! Pages that reach the outside world, each in a temporary folder of its own.

mod changes;
mod confinement;
mod includes;
mod losses;
mod programs;
mod streams;
mod text_files;

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use mhtml_eval::{Page, Result, Session, Text};
use mhtml_host::Machine;
use tempfile::TempDir;

use crate::support::ENGINE;

/// A temporary folder that holds the folder `site`, in which pages run.
pub(crate) struct Site(TempDir);

impl Site {
    pub(crate) fn new() -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        fs::create_dir(site.path("")).unwrap();
        site
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.0.path().join("site").join(path)
    }

    pub(crate) fn file(self, path: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), content).unwrap();
        self
    }

    /// A host that may read the site, and words its refusals as the command does.
    pub(crate) fn host(&self) -> Machine {
        Machine::new(self.path("")).allow_read(".").naming_flags()
    }

    pub(crate) fn session(&self, host: Machine) -> Session {
        let mut session = ENGINE.session().with_host(Arc::new(host));
        let prefix = self.0.path().join("site");
        session.set("mhtml::include-prefix", Text::source(prefix.to_str().unwrap())).unwrap();
        session
    }

    pub(crate) fn render(&self, host: Machine, page: &str) -> Result<String> {
        self.session(host).render(&Page::new("page.mhtml", page))
    }

    /// Renders with `data` in the variable `v`, and with every grant inside the site.
    pub(crate) fn render_with(&self, data: &str, page: &str) -> Result<String> {
        let mut session = self.session(self.host().allow_write(".").allow_run(true));
        session.set("v", Text::data(data))?;
        session.render(&Page::new("page.mhtml", page))
    }
}
