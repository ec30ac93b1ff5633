//! The host of an engine that has a folder of templates.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use super::error::HostError;
use super::file::Metadata;
use super::files::Files;
use super::parts::Host;
use crate::error::Result;

/// Lets pages read below one folder. They cannot change what is in it, so it is enough to look for
/// links just before a file is opened.
#[derive(Debug)]
pub(crate) struct Folder {
    /// The folder as the program spelled it, which is how paths start and messages name it.
    name: String,
    /// It stays the same if the process changes its working directory.
    absolute: PathBuf,
}

impl Folder {
    pub(crate) fn new(path: &Path) -> Self {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        Self {
            name: path.to_string_lossy().into_owned(),
            absolute: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        }
    }

    /// What goes before a web path to make a path of this host.
    pub(crate) fn prefix(&self) -> &str {
        self.name.trim_end_matches('/')
    }

    /// Where the folder should be, if it is not there.
    pub(crate) fn missing(&self) -> Option<&Path> {
        (!self.absolute.is_dir()).then_some(&self.absolute)
    }

    /// The place of `path` on the disk, unless it leads out of the folder.
    fn locate(&self, path: &Path) -> Result<PathBuf, HostError> {
        let refusal = || {
            let (path, folder) = (path.display(), &self.name);
            HostError::Refused(format!("cannot read {path}: it is not inside the folder {folder}"))
        };
        let below = path.strip_prefix(&self.name).map_err(|_| refusal())?;
        let (mut place, mut has_link) = (self.absolute.clone(), false);
        for component in below.components() {
            let Component::Normal(name) = component else { return Err(refusal()) };
            place.push(name);
            has_link |= place.is_symlink();
        }
        if has_link && !place.canonicalize()?.starts_with(self.absolute.canonicalize()?) {
            return Err(refusal());
        }
        Ok(place)
    }
}

impl Host for Folder {
    fn files(&self) -> &dyn Files {
        self
    }
}

impl Files for Folder {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let place = self.locate(path)?;
        let found = fs::metadata(&place)?;
        // Opening a named pipe would wait for a writer.
        if !found.is_file() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it is not a file").into());
        }
        let size = usize::try_from(found.len()).map_or(limit, |size| size.min(limit));
        let mut bytes = Vec::with_capacity(size);
        File::open(place)?.take(limit as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        let found = fs::metadata(self.locate(path)?)?;
        let plain = if found.is_dir() { Metadata::folder() } else { Metadata::file(found.len()) };
        let modified = found.modified()?;
        Ok(Metadata { modified, accessed: modified, changed: modified, ..plain })
    }

    /// Names that are not UTF-8 are left out, since no page could spell them.
    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        let entries = fs::read_dir(self.locate(path)?)?;
        let names = entries.map(|entry| Ok(entry?.file_name().into_string().ok()));
        names.filter_map(Result::transpose).collect()
    }
}
