//! What a build leaves for the next: which files it wrote, and from what.
//!
//! On disk it is the line `mhtml-build VERSION CHECKSUM`, and then JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};

use mhtml_site::{Dependency, Digest, Disk};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The paths of sources are relative to the root, and those of outputs to the output folder.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BuildRecord {
    pub(crate) sources: BTreeMap<String, SourceEntry>,
    /// Further files that a build wrote, or was about to write, before it failed or was killed.
    pub(crate) strays: BTreeSet<(String, Digest)>,
}

/// What came of one source file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SourceEntry {
    /// There are none if the next build must redo it in any case.
    pub(crate) inputs: Option<SourceInputs>,
    pub(crate) outputs: BTreeMap<String, Digest>,
    /// One for each emitted page, of its path, its text before escaping, and its output.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) emitted: BTreeSet<Digest>,
}

/// All that the outputs of a source were made from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SourceInputs {
    pub(crate) probes: Vec<Dependency>,
    /// Of the options, and of the answer to each probe.
    digest: Digest,
}

impl SourceInputs {
    pub(crate) fn new(options: Digest, answers: BTreeMap<&Dependency, &Digest>) -> Self {
        let digest = Digest::of((options, Vec::from_iter(answers.values())));
        Self { probes: answers.into_keys().cloned().collect(), digest }
    }

    pub(crate) fn still_hold(&self, options: Digest, disk: &Disk) -> bool {
        let answers: Vec<_> = self.probes.par_iter().map(|it| disk.digest(it)).collect();
        Digest::of((options, answers)) == self.digest
    }
}

impl BuildRecord {
    /// There is none if the bytes are damaged or of a later version.
    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let (first_line, json) = str::from_utf8(bytes).ok()?.split_once('\n')?;
        let record: Self = serde_json::from_str(json).ok()?;
        let stays_inside = record.files().all(|(path, _)| is_plain(path));
        (stays_inside && first_line == record.header(json)).then_some(record)
    }

    pub(crate) fn encode(&self) -> serde_json::Result<String> {
        let json = serde_json::to_string(self)? + "\n";
        Ok(format!("{}\n{json}", self.header(&json)))
    }

    /// The files that are the build's own, as long as they have these contents.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&String, &Digest)> {
        let strays = self.strays.iter().map(|(path, digest)| (path, digest));
        self.sources.values().flat_map(|entry| &entry.outputs).chain(strays)
    }

    /// The files that the outputs were made from.
    pub(crate) fn files_read(&self) -> impl Iterator<Item = &String> {
        self.probes().filter_map(|it| if let Dependency::Read(it) = it { Some(it) } else { None })
    }

    fn probes(&self) -> impl Iterator<Item = &Dependency> {
        self.sources.values().flat_map(|it| &it.inputs).flat_map(|it| &it.probes)
    }

    /// The version is the earliest that has all of the record's probes.
    fn header(&self, json: &str) -> String {
        let is_later = |it: &_| {
            matches!(it, Dependency::Names(_) | Dependency::Entries(_) | Dependency::Input(_))
        };
        let version = if self.probes().any(is_later) { 2 } else { 1 };
        format!("mhtml-build {version} {:016x}", Digest::of_bytes(json.as_bytes()).0)
    }
}

fn is_plain(path: &str) -> bool {
    Path::new(path).components().all(|component| matches!(component, Component::Normal(_)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_stray(path: &str) -> BuildRecord {
        BuildRecord { strays: [(path.into(), Digest(7))].into(), ..BuildRecord::default() }
    }

    #[test]
    fn a_record_reads_back_only_if_it_is_whole() {
        let text = with_stray("a/b.html").encode().unwrap();
        assert_eq!(BuildRecord::decode(text.as_bytes()), Some(with_stray("a/b.html")));
        assert_eq!(BuildRecord::decode(text.replace("a/b", "a/c").as_bytes()), None);
        assert!(
            (0..text.len()).all(|length| BuildRecord::decode(&text.as_bytes()[..length]).is_none())
        );
    }

    #[test]
    fn a_record_names_nothing_outside_its_folder() {
        for path in ["../b.html", "/b.html", "a/../../b.html"] {
            assert_eq!(BuildRecord::decode(with_stray(path).encode().unwrap().as_bytes()), None);
        }
    }
}
