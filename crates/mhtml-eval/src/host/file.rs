//! Files, as a host shows them.

use std::io::{Read, Seek, Write};
use std::time::SystemTime;

/// What is known of a file or folder. A host starts from [`file`](Self::file) or
/// [`folder`](Self::folder), and fills in what else it knows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// Whether it is a folder.
    pub is_folder: bool,
    /// The size in bytes.
    pub size: u64,
    /// The permission bits, such as `0o644`.
    pub permissions: u32,
    /// The id of the user who owns it.
    pub owner: Option<u32>,
    /// When its content last changed.
    pub modified: SystemTime,
    /// When it was last read.
    pub accessed: SystemTime,
    /// When its content or status last changed.
    pub changed: SystemTime,
}

impl Metadata {
    /// A read-only file of this size, with no owner, and with all its times at the start of 1970.
    pub fn file(size: u64) -> Self {
        Self {
            is_folder: false,
            size,
            permissions: 0o444,
            owner: None,
            modified: SystemTime::UNIX_EPOCH,
            accessed: SystemTime::UNIX_EPOCH,
            changed: SystemTime::UNIX_EPOCH,
        }
    }

    /// As [`file`](Self::file), for a folder.
    pub fn folder() -> Self {
        Self { is_folder: true, permissions: 0o555, ..Self::file(0) }
    }
}

/// What a file is opened for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OpenMode {
    /// Reading. The file must exist.
    Read,
    /// Writing over what is there, from the start. The file must exist.
    Write,
    /// Both of those, with one position.
    ReadWrite,
    /// Writing at the end. A missing file is made.
    Append,
    /// Writing, with what was there dropped. A missing file is made.
    WriteCreate,
}

impl OpenMode {
    /// Whether the file can be read.
    pub fn reads(self) -> bool {
        matches!(self, Self::Read | Self::ReadWrite)
    }

    /// Whether the file can be written.
    pub fn writes(self) -> bool {
        self != Self::Read
    }
}

/// An open file, closed when it is dropped. It is used only as its [`OpenMode`] allows.
pub trait Stream: Read + Write + Seek {}

impl<T: Read + Write + Seek> Stream for T {}
