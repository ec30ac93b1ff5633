//! The files of `--data`.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use mhtml_eval::{Result, Session};
use mhtml_host::Machine;

/// One `[NAME=]FILE`.
#[derive(Debug, Clone)]
pub(super) struct DataFile {
    pub(super) name: Option<String>,
    pub(super) path: PathBuf,
}

impl DataFile {
    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The user named the file, so it may lie anywhere; the page gains no permission by that.
    pub(super) fn load(&self, session: &mut Session) -> Result<()> {
        let confined = session.replace_host(Arc::new(Machine::new(".").allow_read("/")));
        let loaded = self.load_granted(session);
        session.replace_host(confined);
        loaded
    }

    /// Loads the file through the session's own host.
    pub(super) fn load_granted(&self, session: &mut Session) -> Result<()> {
        mhtml_stdlib::data::load_file(session, &self.path, self.name.as_deref())
    }
}

impl FromStr for DataFile {
    type Err = &'static str;

    /// A name has no `/`, so `./a=b.csv` is a file.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').filter(|(name, _)| !name.contains('/')) {
            Some(("", _) | (_, "")) => Err("expected FILE or NAME=FILE"),
            Some((name, path)) => Ok(Self { name: Some(name.into()), path: path.into() }),
            None => Ok(Self { name: None, path: text.into() }),
        }
    }
}
