//! Replaces a file in one step.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::{Dir, OpenOptions};
use mhtml_eval::OpenMode;

use crate::files::{self, OWN_PREFIX};
use crate::grant::{MOST_LINKS, resolve};

/// Tells one ordinary file from another, by whatever path or link each was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileId(u64, u64);

impl FileId {
    /// The file at `path`, if that is an ordinary one.
    pub fn at(path: impl AsRef<Path>) -> Option<Self> {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).as_ref().map(Self::of)
    }

    pub(crate) fn new(device: u64, inode: u64) -> Self {
        Self(device, inode)
    }

    pub(crate) fn of(file: &fs::Metadata) -> Self {
        Self(file.dev(), file.ino())
    }
}

/// Makes `pieces`, one after another, the content of the file at `path`. A reader sees all of the
/// old content or all of the new, and after a failure the old is still there. It does not wait for
/// the disk.
///
/// The file keeps its owner and permissions, and a link to it stays a link. The folder must exist.
/// What cannot be replaced so is simply written to: a device, a pipe, an open file such as
/// `/dev/stdout`, and a file whose folder or owner allows no new one.
pub fn replace_file(
    path: impl AsRef<Path>,
    pieces: impl IntoIterator<Item: AsRef<[u8]>>,
) -> io::Result<()> {
    let write = |file: &mut dyn Write| {
        pieces
            .into_iter()
            .try_for_each(|it| file.write_all(it.as_ref()))
            .and_then(|()| file.flush())
    };
    let path = std::path::absolute(path)?;
    match own_descriptor(&path) {
        Some(1) => write(&mut io::stdout().lock()),
        Some(2) => write(&mut io::stderr().lock()),
        Some(_) => write(&mut File::options().append(true).open(path)?),
        None if fs::metadata(&path).is_ok_and(|old| !old.is_file()) => {
            write(&mut File::create(path)?)
        }
        None if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
            Err(ErrorKind::IsADirectory.into())
        }
        None => {
            let path = if path.is_symlink() { resolve(&path)? } else { path };
            let (folder, name) =
                path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
            replace_in(&Dir::open_ambient_dir(folder, ambient_authority())?, name.as_ref(), write)
        }
    }
}

/// The number of this process's open file that `path` names, as `/dev/stdout` does.
fn own_descriptor(path: &Path) -> Option<u32> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        let folder = link.parent()?.canonicalize().ok()?;
        (folder == Path::new("/dev/fd").canonicalize().ok()?).then_some(number)
    })
}

/// Replaces the file `name` of `folder`, which is no link, with what `write` writes.
pub(crate) fn replace_in(
    folder: &Dir,
    name: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = match folder.metadata(name) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
    let draft = match &old {
        Some(old) if !old.is_file() => None,
        _ => match Draft::new(folder, old.as_ref()) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => None,
            draft => Some(draft?),
        },
    };
    let in_place = || files::open(folder, name, OpenMode::WriteCreate).map(|(file, _)| file);
    let Some(mut draft) = draft else { return write(&mut in_place()?) };
    write(&mut draft.file)?;
    match folder.rename(&draft.name, folder, name) {
        // The file is a mount of its own, as one that is given to a container may be.
        Err(error) if error.kind() == ErrorKind::ResourceBusy => {
            io::copy(&mut folder.open(&draft.name)?, &mut in_place()?).map(drop)
        }
        renamed => renamed,
    }
}

/// A new file beside the one that it is to replace. Dropping it removes it, unless it was renamed.
struct Draft<'a> {
    folder: &'a Dir,
    name: String,
    file: File,
}

impl<'a> Draft<'a> {
    fn new(folder: &'a Dir, old: Option<&cap_std::fs::Metadata>) -> io::Result<Self> {
        use cap_std::fs::MetadataExt;
        let name = format!("{OWN_PREFIX}draft-{:016x}", RandomState::new().hash_one(()));
        let file = folder.open_with(&name, OpenOptions::new().write(true).create_new(true))?;
        let draft = Self { folder, name, file: file.into_std() };
        if let Some(old) = old {
            let new = draft.file.metadata()?;
            if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
                fchown(&draft.file, Some(old.uid()), Some(old.gid()))?;
            }
            folder.set_permissions(&draft.name, old.permissions())?;
        }
        Ok(draft)
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        // It is gone if it was renamed. Otherwise the failure that left it is the one to report.
        _ = self.folder.remove_file(&self.name);
    }
}
