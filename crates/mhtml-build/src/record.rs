//! What a build leaves for the next: which files it wrote, and from what.
//!
//! On disk it is the line `mhtml-build VERSION CHECKSUM`, and then JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::probe::{Inputs, Probe};

/// The paths of sources are relative to the root, and those of outputs to the output folder.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) sources: BTreeMap<String, Entry>,
    /// Further files that a build wrote, or was about to write, before it failed or was killed.
    pub(crate) strays: BTreeSet<(String, Digest)>,
}

/// What came of one source file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// There are none if the next build must redo it in any case.
    pub(crate) inputs: Option<Inputs>,
    pub(crate) outputs: BTreeMap<String, Digest>,
    /// One for each emitted page, of its path, its text before escaping, and its output.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) emitted: BTreeSet<Digest>,
}

impl Record {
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

    pub(crate) fn probes(&self) -> impl Iterator<Item = &Probe> {
        self.sources.values().flat_map(|entry| &entry.inputs).flat_map(|inputs| &inputs.probes)
    }

    /// The version is the earliest that has all of the record's probes.
    fn header(&self, json: &str) -> String {
        let version = self.probes().map(Probe::version).max().unwrap_or(1);
        format!("mhtml-build {version} {:016x}", Digest::of_bytes(json.as_bytes()).0)
    }
}

fn is_plain(path: &str) -> bool {
    Path::new(path).components().all(|component| matches!(component, Component::Normal(_)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_stray(path: &str) -> Record {
        Record { strays: [(path.into(), Digest(7))].into(), ..Record::default() }
    }

    #[test]
    fn a_record_reads_back_only_if_it_is_whole() {
        let text = with_stray("a/b.html").encode().unwrap();
        assert_eq!(Record::decode(text.as_bytes()), Some(with_stray("a/b.html")));
        assert_eq!(Record::decode(text.replace("a/b", "a/c").as_bytes()), None);
        assert!((0..text.len()).all(|length| Record::decode(&text.as_bytes()[..length]).is_none()));
    }

    #[test]
    fn a_record_names_nothing_outside_its_folder() {
        for path in ["../b.html", "/b.html", "a/../../b.html"] {
            assert_eq!(Record::decode(with_stray(path).encode().unwrap().as_bytes()), None);
        }
    }
}
