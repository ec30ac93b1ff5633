//! A host whose files are in memory.

use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::error::HostError;
use super::file::{Metadata, OpenMode, Stream};
use super::files::Files;
use super::parts::Host;
use crate::error::Result;

/// A host that lets pages read the files that it was given, and nothing else. Its working
/// directory is its root, so `parts/head.mhtml` and `/parts/head.mhtml` are one file.
///
/// ```
/// use mhtml_eval::{Engine, Host, MemoryHost};
///
/// let host = MemoryHost::default().file("parts/head.mhtml", "<title>Tides</title>");
/// assert!(host.files().metadata("/parts".as_ref()).is_ok_and(|parts| parts.is_folder));
/// let engine = Engine::builder().host(host).build();
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct MemoryHost {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl MemoryHost {
    /// Adds a file, and with it the folders on its path.
    pub fn file(mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Self {
        self.files.insert(key(path.as_ref()), content.into().into());
        self
    }

    fn content(&self, path: &Path) -> io::Result<&Arc<[u8]>> {
        self.files.get(&key(path)).ok_or_else(|| ErrorKind::NotFound.into())
    }

    /// For each file below `folder`, the entry of `folder` that leads to it. Equal ones are adjacent.
    fn entries(&self, folder: &Path) -> impl Iterator<Item = String> {
        let folder = key(folder);
        let below = self.files.range(folder.clone()..);
        let entries =
            below.map_while(move |(path, _)| path.strip_prefix(&folder).ok()?.iter().next());
        entries.map(|entry| entry.to_string_lossy().into_owned())
    }
}

impl Host for MemoryHost {
    fn files(&self) -> &dyn Files {
        self
    }
}

impl Files for MemoryHost {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let content = self.content(path)?;
        Ok(content[..content.len().min(limit)].to_vec())
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        if self.entries(path).next().is_some() {
            return Ok(Metadata::folder());
        }
        Ok(Metadata::file(self.content(path)?.len() as u64))
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        let mut names: Vec<_> = self.entries(path).collect();
        names.dedup();
        if names.is_empty() { Err(HostError::Io(ErrorKind::NotFound.into())) } else { Ok(names) }
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        if mode.writes() {
            let message = format!("cannot write {}: the files are read-only", path.display());
            return Err(HostError::Refused(message));
        }
        Ok(Box::new(ReadOnly(Cursor::new(self.content(path)?.clone()))))
    }
}

/// An open file. It shares its content, since a page may open one any number of times.
struct ReadOnly(Cursor<Arc<[u8]>>);

impl Read for ReadOnly {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for ReadOnly {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

impl Write for ReadOnly {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The one spelling of `path`: relative, and without dots.
fn key(path: &Path) -> PathBuf {
    let mut key = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => key.push(name),
            Component::ParentDir => _ = key.pop(),
            _ => {}
        }
    }
    key
}
