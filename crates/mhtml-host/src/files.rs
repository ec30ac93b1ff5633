//! What is done to files, each time inside one granted folder.

use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::{Duration, SystemTime};

use cap_std::ambient_authority;
use cap_std::fs::{
    Dir, DirEntry, FileTypeExt, MetadataExt, OpenOptions, OpenOptionsExt, Permissions,
    PermissionsExt,
};
use mhtml_eval::{Metadata, OpenMode};
use rustix::fs::OFlags;
use rustix::io::Errno;

use crate::FileId;
use crate::database::in_use::OpenFile;
use crate::database::marked;

/// Starts the names of the drafts and locks that lie beside a file for a moment.
pub(crate) const OWN_PREFIX: &str = ".mhtml~";

const PERMISSION_BITS: u32 = 0o7777;

/// The open file, and its size.
pub(crate) fn open(root: &Dir, path: &Path, mode: OpenMode) -> io::Result<(OpenFile, u64)> {
    if marked::is_in_use(root, path) {
        return Err(io::Error::new(ErrorKind::ResourceBusy, "it is a database that is in use"));
    }
    let mut options = OpenOptions::new();
    options.read(mode.reads()).write(mode.writes()).append(mode == OpenMode::Append);
    options.create(matches!(mode, OpenMode::Append | OpenMode::WriteCreate));
    options.truncate(mode == OpenMode::WriteCreate);
    // Otherwise a named pipe or a terminal could hold a page past its time limit.
    options.custom_flags(OFlags::NONBLOCK.bits().cast_signed());
    let file = root.open_with(path, &options)?;
    match file.metadata()? {
        found if found.is_dir() => Err(Errno::ISDIR.into()),
        found if found.file_type().is_fifo() => {
            Err(io::Error::new(ErrorKind::InvalidInput, "it is a named pipe"))
        }
        found => {
            let id = FileId::new(found.dev(), found.ino());
            Ok((OpenFile::new(file.into_std(), id), found.len()))
        }
    }
}

pub(crate) fn read(root: &Dir, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let (file, size) = open(root, path, OpenMode::Read)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(size).map_or(limit, |size| size.min(limit)))?;
    (&*file).take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn metadata(root: &Dir, path: &Path) -> io::Result<Metadata> {
    let found = root.metadata(path)?;
    let mut metadata = Metadata::file(found.len());
    metadata.is_folder = found.is_dir();
    metadata.permissions = found.mode() & PERMISSION_BITS;
    metadata.owner = Some(found.uid());
    metadata.modified = found.modified()?.into_std();
    metadata.accessed = found.accessed()?.into_std();
    let changed = Duration::from_secs(found.ctime().try_into().unwrap_or(0));
    let fraction = Duration::from_nanos(found.ctime_nsec().try_into().unwrap_or(0));
    metadata.changed = SystemTime::UNIX_EPOCH + changed + fraction;
    Ok(metadata)
}

/// Each name, and whether it is a folder's if it is no link. Names that are not UTF-8 are left out,
/// since no page could spell them.
pub(crate) fn list(root: &Dir, path: &Path) -> io::Result<Vec<(String, Option<bool>)>> {
    let named = |entry: DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|it| !it.starts_with(OWN_PREFIX))?;
        let kind = entry.file_type().ok().filter(|it| it.is_dir() || it.is_file());
        Some((name, kind.map(|it| it.is_dir())))
    };
    root.read_dir(path)?.filter_map(|entry| entry.map(named).transpose()).collect()
}

/// The granted folder itself may be made, but nothing above it.
pub(crate) fn make_folders(root: &Path, path: &Path, permissions: Option<u32>) -> io::Result<()> {
    match fs::create_dir(root) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists && !root.is_dir() => {
            return Err(error);
        }
        _ => {}
    }
    let mut folder = Dir::open_ambient_dir(root, ambient_authority())?;
    // One at a time, since `create_dir_all` recurses as deep as the path is long.
    for name in path {
        folder.create_dir_all(name)?;
        folder = folder.open_dir(name)?;
    }
    permissions.map_or(Ok(()), |bits| {
        folder.set_permissions(".", Permissions::from_mode(bits & PERMISSION_BITS))
    })
}
