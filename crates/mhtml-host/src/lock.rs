//! Keeps other threads and processes from a file while a page works on it.
//!
//! The file itself is replaced by each write, so the system's lock is taken on another beside it.
//! The holder removes that before letting go. Whoever was waiting on it then finds that its name
//! leads elsewhere, and starts again.

use std::cell::RefCell;
use std::ffi::{OsStr, OsString};
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::thread;
use std::time::Duration;

use cap_std::fs::{Dir, OpenOptions};
use mhtml_eval::{HostError, Watch};

use crate::FileId;
use crate::files::OWN_PREFIX;

/// The longest wait between two tries. The system's own wait could not be ended at a time limit.
const LONGEST_PAUSE: Duration = Duration::from_millis(4);

/// So many bytes of a name leave room for the prefix.
const LONGEST_NAME: usize = 200;

thread_local! {
    /// The locks that this thread has, for which it must not wait.
    static HELD: RefCell<Vec<FileId>> = const { RefCell::new(Vec::new()) };
}

/// Dropping it lets go.
pub(crate) struct Lock {
    folder: Dir,
    name: OsString,
    id: FileId,
    _file: File,
}

impl Lock {
    /// The name of the file that is there while somebody has the lock of `name`.
    pub(crate) fn file_name(name: &OsStr) -> OsString {
        let start = &name.as_bytes()[..name.len().min(LONGEST_NAME)];
        OsStr::from_bytes(&[OWN_PREFIX.as_bytes(), b"lock-", start].concat()).to_owned()
    }

    /// Takes the lock of the file `name` in `folder`. There is none to take if this thread has it.
    pub(crate) fn take(
        folder: Dir,
        name: &OsStr,
        watch: &Watch,
    ) -> Result<Option<Self>, HostError> {
        let name = Self::file_name(name);
        loop {
            watch.check().map_err(HostError::Stopped)?;
            let file = open(&folder, &name)?;
            let id = FileId::of(&file.metadata()?);
            if HELD.with_borrow(|held| held.contains(&id)) {
                return Ok(None);
            }
            wait_for(&file, watch)?;
            if is_at(&folder, &name, id)? {
                HELD.with_borrow_mut(|held| held.push(id));
                return Ok(Some(Self { folder, name, id, _file: file }));
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        HELD.with_borrow_mut(|held| held.retain(|id| *id != self.id));
        // If it stays, the next holder uses it.
        _ = self.folder.remove_file(&self.name);
    }
}

/// A lock file that another user made can still be opened for reading, which is enough.
fn open(folder: &Dir, name: &OsStr) -> io::Result<File> {
    let opened = folder.open_with(name, OpenOptions::new().write(true).create(true));
    let opened = opened.or_else(|error| match error.kind() {
        ErrorKind::PermissionDenied => folder.open(name).or(Err(error)),
        _ => Err(error),
    });
    opened.map(cap_std::fs::File::into_std)
}

fn wait_for(file: &File, watch: &Watch) -> Result<(), HostError> {
    let mut pause = Duration::from_micros(50);
    loop {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => watch.check().map_err(HostError::Stopped)?,
            Err(TryLockError::Error(error)) => return Err(error.into()),
            Ok(()) => return Ok(()),
        }
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(2 * pause);
    }
}

fn is_at(folder: &Dir, name: &OsStr, id: FileId) -> io::Result<bool> {
    match folder.open(name) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        found => Ok(FileId::of(&found?.into_std().metadata()?) == id),
    }
}
