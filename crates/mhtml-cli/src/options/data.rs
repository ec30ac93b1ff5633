//! The files of `--data`.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use mhtml_eval::{ErrorKind, Ref, Result, Session, Text};

/// One `[NAME=]FILE`.
#[derive(Debug, Clone)]
pub(super) struct DataFile {
    name: Option<String>,
    path: PathBuf,
}

impl DataFile {
    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Makes a variable of the file's value, or of each of its members. The session's own host reads it.
    pub(super) fn load(&self, session: &mut Session) -> Result<()> {
        session.act(|call| {
            let value = mhtml_stdlib::data::read_file(call, &self.path)?;
            let name = self.name.as_deref().map(|name| Ref::array(&Text::source(name)));
            let stored = mhtml_stdlib::data::store(call, &self.path, name.as_ref(), value);
            stored.map_err(|error| match error.kind() {
                ErrorKind::Io => error.with_hint("give one, as in --data NAME=FILE"),
                _ => error,
            })
        })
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
