//! The files that a host lends.

use std::any::Any;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::database::Connection;
use super::error::HostError;
use super::file::{Metadata, OpenMode, Stream};
use crate::limits::Watch;

/// The names in a folder, each with what is known of it.
pub type Entries = Arc<[(String, Metadata)]>;

/// The [files](crate::Host::files) of a host. Each access is refused unless its method is
/// implemented. A relative path starts at the host's own working directory.
pub trait Files {
    /// The bytes of a file. It is enough to read `limit` of them: the engine refuses a file that
    /// has so many.
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let _ = limit;
        Err(no_files("read", path))
    }

    /// The text of a file. `charset` is what the tag that reads it has named, if anything. By
    /// default a file must be UTF-8.
    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        if charset.is_some_and(|label| !label.eq_ignore_ascii_case("utf-8")) {
            return Err(HostError::Malformed("this host reads only UTF-8".into()));
        }
        String::from_utf8(bytes).map_err(|error| {
            let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + memchr::memchr_iter(b'\n', before).count();
            HostError::Malformed(format!("line {line} is not valid UTF-8"))
        })
    }

    /// A number that changes whenever the content of a file does. Asking for it counts as reading
    /// the file. With none, which is the default, nothing that is made of the file is
    /// [kept](crate::Call::parse_once).
    fn fingerprint(&self, path: &Path) -> Option<u64> {
        let _ = path;
        None
    }

    /// Hears of `bytes` that took long to make of a file that was just read, in one `manner`. A
    /// host may keep them, also for later runs of the same program.
    fn remember(&self, path: &Path, manner: &str, bytes: &dyn Fn() -> Vec<u8>) {
        let _ = (path, manner, bytes);
    }

    /// What was [remembered](Self::remember) of a file, if that still has the same content.
    fn recall(&self, path: &Path, manner: &str) -> Option<Vec<u8>> {
        let _ = (path, manner);
        None
    }

    /// Hears of what a tag has learnt by another way than the host: from a file, or with none from
    /// something that cannot be watched.
    fn note_input(&self, file: Option<&Path>) {
        let _ = file;
    }

    /// What is known of a file or folder. Links are followed.
    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        Err(no_files("read", path))
    }

    /// The names in a folder, in any order, without `.` and `..`.
    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        Err(no_files("list", path))
    }

    /// As [`list`](Self::list), with whether each name is a folder's, where the listing itself tells.
    fn list_with_types(&self, path: &Path) -> Result<Vec<(String, Option<bool>)>, HostError> {
        Ok(self.list(path)?.into_iter().map(|name| (name, None)).collect())
    }

    /// What is in a folder, sorted by name in upper case and then as spelled. An entry that leads
    /// nowhere, or to what is not granted, is left out. Unless it asks for `properties`, the caller
    /// looks only at [`is_folder`](Metadata::is_folder).
    fn entries(&self, path: &Path, properties: bool) -> Result<Entries, HostError> {
        let mut entries = Vec::new();
        for (name, is_folder) in self.list_with_types(path)? {
            let known = is_folder.filter(|_| !properties);
            let known = known.map(|it| if it { Metadata::folder() } else { Metadata::file(0) });
            match known.map_or_else(|| self.metadata(&path.join(&name)), Ok) {
                Ok(metadata) => entries.push((name, metadata)),
                Err(error) if error.is_not_found() || matches!(error, HostError::Refused(_)) => {}
                Err(error) => return Err(error),
            }
        }
        entries.sort_by_cached_key(|(name, _)| (name.to_uppercase(), name.clone()));
        Ok(entries.into())
    }

    /// The name of the user who is the [`owner`](Metadata::owner) of a file.
    fn user_name(&self, id: u32) -> Option<String> {
        let _ = id;
        None
    }

    /// Opens a file. A folder cannot be opened.
    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        Err(no_files(if mode.writes() { "write" } else { "read" }, path))
    }

    /// Makes `bytes` the content of a file, so that a reader sees all of the old or all of the new.
    /// By default the file is [opened](Self::open) and written, which takes more than one step.
    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), HostError> {
        let mut file = self.open(path, OpenMode::WriteCreate)?;
        Ok(file.write_all(bytes).and_then(|()| file.flush())?)
    }

    /// Deletes a file, or a link and not what it leads to.
    fn remove(&self, path: &Path) -> Result<(), HostError> {
        Err(no_files("delete", path))
    }

    /// Moves a file in one step, in place of any that is at `to`.
    fn rename(&self, from: &Path, to: &Path) -> Result<(), HostError> {
        let _ = to;
        Err(no_files("rename", from))
    }

    /// Waits until no other thread or process has the lock of this path, and takes it. It lasts
    /// until the result is dropped. If `watch` fails first, so does this, with
    /// [`HostError::Stopped`].
    fn lock(&self, path: &Path, watch: &Watch) -> Result<Box<dyn Any>, HostError> {
        let _ = watch;
        Err(no_files("lock", path))
    }

    /// Makes a folder and its missing parents, and gives the last of them these permission bits.
    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        let _ = permissions;
        Err(no_files("make", path))
    }

    /// A connection to a file of records or sessions that a page names. Only
    /// [`OpenMode::WriteCreate`] makes a missing one, and no mode empties one that is there.
    fn connect_to_file(
        &self,
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Box<dyn Connection>, HostError> {
        let _ = watch;
        Err(no_files(if mode.writes() { "write" } else { "read" }, path))
    }
}

fn no_files(verb: &str, path: &Path) -> HostError {
    HostError::Refused(format!("cannot {verb} {}: no files are granted", path.display()))
}
