//! The output folder. Nothing else in this crate writes or removes a file there.

use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use mhtml_eval::{Error, Result};
use mhtml_site::{Digest, unreadable};
use tempfile::TempPath;

use crate::links::Links;
use crate::record::BuildRecord;

/// The build's own part of the output folder.
pub(crate) const OWN_FOLDER: &str = ".mhtml-build";

const RECORD: &str = "record";

/// Starts the name of a file that is not yet in its place.
const STAGED: &str = "staged-";

/// The output folder, which no other build can use while this exists.
pub(crate) struct OutputFolder {
    path: PathBuf,
    own: PathBuf,
    _lock: File,
}

impl OutputFolder {
    /// Waits for any other build of the folder to end.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::lock(path).map_err(|cause| cannot("write", path, cause))
    }

    fn lock(path: &Path) -> io::Result<Self> {
        let own = path.join(OWN_FOLDER);
        fs::create_dir_all(&own)?;
        let lock = File::open(&own)?;
        lock.lock()?;
        // Whatever is staged already was left by a build that was killed.
        for entry in fs::read_dir(&own)? {
            let entry = entry?;
            if entry.file_name().as_encoded_bytes().starts_with(STAGED.as_bytes()) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(Self { path: path.into(), own, _lock: lock })
    }

    /// What the last build left. To go on without it would leave withdrawn pages published.
    pub(crate) fn record(&self) -> Result<BuildRecord> {
        let path = self.own.join(RECORD);
        let bytes = match fs::read(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Default::default()),
            read => read.map_err(|cause| unreadable(&path, cause))?,
        };
        BuildRecord::decode(&bytes).ok_or_else(|| {
            cannot("read", &path, io::Error::other("it is damaged, or of a later version"))
                .with_hint(
                    "empty the output folder, or remove the record to keep all that is there",
                )
        })
    }

    pub(crate) fn save(&self, record: &BuildRecord) -> Result<()> {
        let path = format!("{OWN_FOLDER}/{RECORD}");
        let text = record.encode().map_err(|cause| cannot("write", &self.own, cause.into()))?;
        self.publish(&path, self.stage(&path, text.as_bytes())?)
    }

    /// Whether `path` is an ordinary file with this content. One that cannot be read is written anew.
    pub(crate) fn holds(&self, path: &str, digest: Digest) -> bool {
        self.digest(path).is_ok_and(|found| found == Some(digest))
    }

    /// As [`holds`](Self::holds), and gives the links in the file.
    pub(crate) fn links_if_intact(&self, path: &str, digest: Digest) -> Option<Links> {
        if !Links::are_in(path) {
            return self.holds(path, digest).then(Links::default);
        }
        let bytes = self.size(path).and_then(|_| fs::read(self.path.join(path)).ok())?;
        (Digest::of_bytes(&bytes) == digest).then(|| Links::of(path, &bytes))
    }

    /// Whether two outputs that differ only in letter case would be one file.
    pub(crate) fn ignores_case(&self) -> bool {
        self.path.join(OWN_FOLDER.to_uppercase()).exists()
    }

    /// The digest of `path`, if it is an ordinary file.
    fn digest(&self, path: &str) -> io::Result<Option<Digest>> {
        let content = || File::open(self.path.join(path)).and_then(Digest::of_stream);
        self.size(path).map(|_| content()).transpose()
    }

    /// The size of `path`, if it is an ordinary file.
    pub(crate) fn size(&self, path: &str) -> Option<u64> {
        let metadata = fs::symlink_metadata(self.path.join(path)).ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// Writes what is to become `path`, where no visitor looks. Dropping the result removes it.
    pub(crate) fn stage(&self, path: &str, mut content: impl Read) -> Result<TempPath> {
        let mut stage = || {
            // The umask narrows these, as it does for any new file.
            let mut builder = tempfile::Builder::new();
            builder.prefix(STAGED).permissions(Permissions::from_mode(0o666));
            let (mut file, staged) = builder.tempfile_in(&self.own)?.into_parts();
            io::copy(&mut content, &mut file).map(|_| staged)
        };
        stage().map_err(|cause| cannot("write", &self.path.join(path), cause))
    }

    /// Replaces `path` in one step. A link there is replaced, not followed.
    pub(crate) fn publish(&self, path: &str, staged: TempPath) -> Result<()> {
        let target = self.path.join(path);
        let made = target.parent().map_or(Ok(()), fs::create_dir_all);
        let published = made.and_then(|()| Ok(staged.persist(&target)?));
        published.map_err(|cause| cannot("write", &target, cause))
    }

    /// Removes `path` if it still has the content that a build gave it, and says whether it did.
    /// The folders that this leaves empty go too.
    pub(crate) fn remove(&self, path: &str, digest: Digest) -> Result<bool> {
        let file = self.path.join(path);
        if self.digest(path).map_err(|cause| cannot("remove", &file, cause))? != Some(digest) {
            return Ok(false);
        }
        fs::remove_file(&file).map_err(|cause| cannot("remove", &file, cause))?;
        let mut folders = file.ancestors().skip(1).take_while(|&folder| folder != self.path);
        folders.all(|folder| fs::remove_dir(folder).is_ok());
        Ok(true)
    }
}

fn cannot(verb: &str, path: &Path, cause: io::Error) -> Error {
    mhtml_site::cannot(format_args!("{verb} {}", path.display()), cause)
}
