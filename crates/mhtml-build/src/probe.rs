//! What a page asked of the outside world, in a form that can be asked again.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::Path;

use mhtml_eval::{Host, HostError, Metadata, OpenMode};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::digest::Digest;

/// One question. A path is relative to the site's root if it lies below that, and else absolute.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Probe {
    Read(String),
    Stat(String),
    List(String),
    Zone,
}

impl Probe {
    /// The digest of the answer as it is now.
    pub(crate) fn ask(&self, host: &dyn Host, root: &Path) -> Digest {
        match self {
            Self::Read(path) => {
                let file = host.open(&root.join(path), OpenMode::Read);
                answer(&file.and_then(|file| Ok(Digest::of_stream(file)?)), |digest| *digest)
            }
            Self::Stat(path) => answer(&host.metadata(&root.join(path)), of_metadata),
            Self::List(path) => answer(&host.list(&root.join(path)), |names| of_names(names)),
            Self::Zone => Digest::of(host.time_zone()),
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
    ) -> Self {
        let distinct: HashSet<_> = probes.collect();
        Self(distinct.into_par_iter().map(|probe| (probe, probe.ask(host, root))).collect())
    }
}
