//! Tells whether the files of a configuration are still as they were.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use mhtml_host::Stamp;

/// How many bytes are compared at a time.
const PIECE: usize = 16 << 10;

/// All that a configuration read or asked about.
pub(super) struct Basis(pub(super) Vec<Source>);

/// A file or a folder, which may be missing.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) stamp: Option<Stamp>,
    /// What was read, while the file is so new that a change might leave its stamp the same.
    pub(super) content: Option<Arc<[u8]>>,
}

impl Basis {
    /// Whether the stamps alone show that nothing has changed.
    pub(super) fn surely_holds(&self) -> bool {
        self.0.iter().all(|source| source.content.is_none() && source.has_its_stamp())
    }

    /// The basis from now on, if nothing has changed. This reads the files that are new.
    pub(super) fn confirmed(&self) -> Option<Self> {
        let now = SystemTime::now();
        self.0.iter().map(|source| source.confirmed(now)).collect::<Option<_>>().map(Self)
    }
}

impl Source {
    fn has_its_stamp(&self) -> bool {
        Stamp::at(&self.path) == self.stamp
    }

    fn confirmed(&self, now: SystemTime) -> Option<Self> {
        // A file that cannot be read counts as changed, and evaluating it then says why.
        let is_there = |content: &[u8]| holds(&self.path, content).unwrap_or(false);
        let is_same = self.has_its_stamp() && self.content.as_deref().is_none_or(is_there);
        let content = self.content.clone().filter(|_| is_new(self.stamp, now));
        is_same.then(|| Self { content, ..self.clone() })
    }
}

/// Whether a change at `time` might have left the stamp the same.
pub(super) fn is_new(stamp: Option<Stamp>, time: SystemTime) -> bool {
    stamp.is_some_and(|stamp| !stamp.was_settled_at(time))
}

fn holds(path: &Path, content: &[u8]) -> io::Result<bool> {
    let (mut file, mut buffer) = (File::open(path)?, [0; PIECE]);
    for piece in content.chunks(PIECE) {
        let found = &mut buffer[..piece.len()];
        file.read_exact(found)?;
        if found != piece {
            return Ok(false);
        }
    }
    Ok(file.read(&mut buffer)? == 0)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_new_file_is_judged_by_its_content_until_it_has_settled() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let before = SystemTime::now();
        std::fs::write(&file, "tern").unwrap();
        let read_as = |text: &str| Source {
            path: file.path().into(),
            stamp: Stamp::at(file.path()),
            content: Some(text.as_bytes().into()),
        };
        for other in ["gull", "ter", "terns"] {
            assert!(read_as(other).confirmed(before).is_none());
        }
        let is_sure_at =
            |time| Basis(vec![read_as("tern").confirmed(time).unwrap()]).surely_holds();
        assert!(!is_sure_at(before));
        assert!(is_sure_at(SystemTime::now() + Duration::from_secs(60)));
    }
}
