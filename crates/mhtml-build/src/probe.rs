//! What a page asked of the outside world, in a form that can be asked again.

use std::fs::File;
use std::io;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use mhtml_eval::{Host, HostError, Metadata, OpenMode};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::readings::Readings;

/// One question. A path is relative to the site's root if it lies below that, and else absolute.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Probe {
    Read(String),
    Stat(String),
    List(String),
    /// The names in a folder, and which of them are folders.
    Names(String),
    /// The names in a folder, with all that is known of each.
    Entries(String),
    /// The content of a file that a tag read by itself, and so needed no grant for.
    Input(String),
    Zone,
}

impl Probe {
    /// The version of the record that first had this sort.
    pub(crate) fn version(&self) -> u32 {
        match self {
            Self::Read(_) | Self::Stat(_) | Self::List(_) | Self::Zone => 1,
            Self::Names(_) | Self::Entries(_) | Self::Input(_) => 2,
        }
    }

    /// The digest of the answer as it is now.
    pub(crate) fn ask(&self, host: &dyn Host, root: &Path, readings: &Readings) -> Digest {
        match self {
            Self::Read(path) => {
                let file = host.open(&root.join(path), OpenMode::Read);
                let digest = file.and_then(|file| Ok(Digest::of_stream(file)?));
                answer(&digest.inspect(|it| readings.note_content(path, *it)), |digest| *digest)
            }
            Self::Stat(path) => answer(&host.metadata(&root.join(path)), of_metadata),
            Self::List(path) => {
                answer(&readings.listings.names(host, &root.join(path)), |(_, digest)| *digest)
            }
            Self::Names(path) | Self::Entries(path) => {
                let listing =
                    readings.listings.of(host, &root.join(path), matches!(self, Self::Entries(_)));
                answer(&listing, |(_, digest)| *digest)
            }
            Self::Input(path) => answer(&of_input(&root.join(path)).map_err(Into::into), |it| *it),
            Self::Zone => Digest::of((host.time_zone(), host.time_zone_file())),
        }
    }
}

/// The digest of an answer. A failure is one too: a missing file may yet be made.
pub(crate) fn answer<T>(result: &Result<T, HostError>, of: impl FnOnce(&T) -> Digest) -> Digest {
    match result {
        Ok(value) => of(value),
        Err(HostError::Io(error)) => Digest::of(Some(error.kind())),
        Err(_) => Digest::of(None::<io::ErrorKind>),
    }
}

/// The content of a file, or the names in a folder.
fn of_input(path: &Path) -> io::Result<Digest> {
    if !path.is_dir() {
        return File::open(path).and_then(Digest::of_stream);
    }
    let names = path.read_dir()?.map(|entry| Ok(entry?.file_name().display().to_string()));
    Ok(of_names(&names.collect::<io::Result<Vec<_>>>()?))
}

/// The time of the last access is left out, since building changes it.
pub(crate) fn of_metadata(it: &Metadata) -> Digest {
    Digest::of((it.is_folder, it.size, it.permissions, it.owner, it.modified, it.changed))
}

pub(crate) fn of_names(names: &[String]) -> Digest {
    let mut sorted: Vec<_> = names.iter().collect();
    sorted.sort_unstable();
    Digest::of(sorted)
}

/// All that some output was made from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Inputs {
    pub(crate) probes: Vec<Probe>,
    /// Of the options, and of the answer to each probe.
    digest: Digest,
}

impl Inputs {
    pub(crate) fn new(options: Digest, answers: impl IntoIterator<Item = (Probe, Digest)>) -> Self {
        let (probes, answers): (_, Vec<_>) = answers.into_iter().unzip();
        Self { probes, digest: Digest::of((options, answers)) }
    }

    pub(crate) fn still_hold(&self, options: Digest, now: &Answers<'_>) -> bool {
        let answers: Option<Vec<_>> = self.probes.iter().map(|it| now.0.get(it)).collect();
        answers.is_some_and(|answers| Digest::of((options, answers)) == self.digest)
    }
}

/// The present answers. A layout that every page includes is read once.
pub(crate) struct Answers<'a>(HashMap<&'a Probe, Digest>);

impl<'a> Answers<'a> {
    pub(crate) fn to(
        probes: impl Iterator<Item = &'a Probe>,
        host: &dyn Host,
        root: &Path,
        readings: &Readings,
    ) -> Self {
        let distinct: HashSet<_> = probes.collect();
        Self(
            distinct
                .into_par_iter()
                .map(|probe| (probe, probe.ask(host, root, readings)))
                .collect(),
        )
    }
}
