//! What a page asks of the outside world, in a form that can be asked again.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use mhtml_eval::{Clock, Entries, Files, HostError, Metadata, OpenMode};
use mhtml_host::Machine;
use serde::{Deserialize, Serialize};

use crate::digest::Digest;

/// A file of fewer bytes is read in one piece.
const SMALL: usize = 256 << 10;

/// One question. A path is relative to the site's root if it lies below that, and else absolute.
/// The record of a build stores these.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dependency {
    /// The content of a file.
    Read(String),
    /// The size, owner, permissions and times of a file or a folder.
    Stat(String),
    /// The names in a folder.
    List(String),
    /// The names in a folder, and which of them are folders.
    Names(String),
    /// The names in a folder, with all that is known of each.
    Entries(String),
    /// A file or a folder that was read by another way than a page's host, and so needed no grant.
    Input(String),
    /// The local time zone.
    Zone,
}

/// What a question has found, if that is of use to a page. Many pages may list one large folder.
pub(super) enum Found {
    Content,
    Names(Arc<[String]>),
    Entries(Entries),
    Other,
}

impl Dependency {
    pub(super) fn path(&self) -> Option<&str> {
        let (Self::Read(path)
        | Self::Stat(path)
        | Self::List(path)
        | Self::Names(path)
        | Self::Entries(path)
        | Self::Input(path)) = self
        else {
            return None;
        };
        Some(path)
    }

    /// The answer as it is now, for the absolute `path`. A small file that it reads is left in `content`.
    pub(super) fn ask(
        &self,
        host: &Machine,
        path: &Path,
        content: &mut Option<Vec<u8>>,
    ) -> Result<(Digest, Found), HostError> {
        let read_small = || host.read(path, SMALL).map(|it| (it.len() < SMALL).then_some(it));
        Ok(match self {
            Self::Read(_) if let Some(bytes) = read_small()? => {
                (Digest::of_bytes(content.insert(bytes)), Found::Content)
            }
            // A device may have no end.
            Self::Read(_) if path.is_file() => {
                (Digest::of_stream(host.open(path, OpenMode::Read)?)?, Found::Content)
            }
            Self::Read(_) | Self::Stat(_) => (of_metadata(&host.metadata(path)?), Found::Other),
            Self::List(_) => {
                let mut names = host.list(path)?;
                names.sort_unstable();
                (Digest::of(&names), Found::Names(names.into()))
            }
            Self::Names(_) | Self::Entries(_) => {
                let properties = matches!(self, Self::Entries(_));
                let entries = host.entries(path, properties)?;
                let digests = entries.iter().map(|(name, metadata)| {
                    (name, metadata.is_folder, properties.then(|| of_metadata(metadata)))
                });
                (Digest::of(Vec::from_iter(digests)), Found::Entries(entries))
            }
            Self::Input(_) => (of_input(path)?, Found::Other),
            Self::Zone => (Digest::of((host.time_zone(), host.time_zone_file())), Found::Other),
        })
    }
}

fn of_input(path: &Path) -> io::Result<Digest> {
    if !path.is_dir() {
        return File::open(path).and_then(Digest::of_stream);
    }
    let entries =
        path.read_dir()?.map(|it| it.and_then(|it| Ok((it.file_name(), it.file_type()?.is_dir()))));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable();
    Ok(Digest::of(entries))
}

/// The time of the last access is left out, since reading changes it.
fn of_metadata(it: &Metadata) -> Digest {
    Digest::of((it.is_folder, it.size, it.permissions, it.owner, it.modified, it.changed))
}
