//! Replaces a file in one step.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use crate::grant::resolve;

/// Tells one ordinary file from another, by whatever path or link each was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileId(u64, u64);

impl FileId {
    /// The file at `path`, if that is an ordinary one.
    pub fn at(path: impl AsRef<Path>) -> Option<Self> {
        let found = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some(Self(found.dev(), found.ino()))
    }
}

/// Makes `pieces`, one after another, the content of the file at `path`. A reader sees all of the
/// old content or all of the new, and after a failure the old is still there. It does not wait for
/// the disk.
///
/// The file keeps its permissions, and a link to it stays a link. A device or a pipe is simply
/// written to. The folder must exist.
pub fn replace_file(
    path: impl AsRef<Path>,
    pieces: impl IntoIterator<Item: AsRef<[u8]>>,
) -> io::Result<()> {
    let write = |mut file: &File| pieces.into_iter().try_for_each(|it| file.write_all(it.as_ref()));
    let path = std::path::absolute(path)?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&File::create(path)?);
    }
    let path = if path.is_symlink() { resolve(&path)? } else { path };
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // The umask narrows these, as it does for any new file.
    let permissions = Permissions::from_mode(0o666);
    let new = tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    write(new.as_file())?;
    new.persist(path)?;
    Ok(())
}
