//! Settles which source has a path that two would write, whichever of them ran first.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use mhtml_eval::{Error, ErrorKind};

use crate::folder::OWN_FOLDER;
use crate::job::{Job, State};
use crate::record::Record;

/// For each output, the index of the job that has it.
#[derive(Default)]
struct Owners(BTreeMap<String, usize>);

/// A copied file comes first, as it does when served, then a page's own output, then emitted pages
/// in the order of their sources. A job that wants a path that is taken fails.
pub(crate) fn settle(jobs: &mut [Job], record: &Record) {
    let mut owners = Owners::default();
    for is_page in [false, true] {
        let chosen = jobs.iter().enumerate().filter(|(_, it)| it.source.page.is_some() == is_page);
        for (index, job) in chosen {
            if owners.rival(job.own_output(), index).is_none() {
                owners.0.insert(job.own_output().into(), index);
            }
        }
    }
    for index in 0..jobs.len() {
        if !matches!(jobs[index].state, State::Failed(_))
            && let Err(error) = owners.claim(jobs, index)
        {
            jobs[index].fail(error, record);
        }
    }
    // The old outputs of a failed job give way to those of the others.
    for (index, job) in jobs.iter_mut().enumerate() {
        if matches!(job.state, State::Failed(_)) {
            job.entry.outputs.retain(|path, _| owners.rival(path, index).is_none());
        }
    }
}

/// A warning for each output that is another one too where letter case does not count, as it does
/// not on most disks of macOS and Windows.
pub(crate) fn lookalikes(jobs: &[Job]) -> Vec<(PathBuf, Error)> {
    let (mut seen, mut warnings) = (HashMap::new(), Vec::new());
    for (job, path) in jobs.iter().flat_map(|job| job.entry.outputs.keys().map(move |it| (job, it)))
    {
        let first = *seen.entry(path.to_lowercase()).or_insert(path);
        if first != path {
            let message = format!("`{first}` and `{path}` differ only in letter case");
            let warning = Error::with_kind(ErrorKind::Warning, message)
                .with_hint("rename one: on many disks and hosts they are one file");
            let place = job.emitted_at.get(path).cloned().flatten();
            warnings.push((job.source.path.clone().into(), warning.at(place)));
        }
    }
    warnings
}

impl Owners {
    /// Takes all the outputs of a job, or none.
    fn claim(&mut self, jobs: &[Job], index: usize) -> Result<(), Error> {
        let job = &jobs[index];
        let outputs = &job.entry.outputs;
        for path in outputs.keys() {
            let own = || nested(outputs, path).next().map(|(other, _)| (other.as_str(), index));
            let error = match self.rival(path, index).or_else(own) {
                Some((other, owner)) if other == path => twice(path, &jobs[owner].source.path),
                Some((other, owner)) => Error::new(format!(
                    "`{path}` and `{other}` from {} need one name for a file and a folder",
                    jobs[owner].source.path
                )),
                None if Path::new(path).starts_with(OWN_FOLDER) => twice(path, "the build itself"),
                None => continue,
            };
            return Err(error.at(job.emitted_at.get(path).cloned().flatten()));
        }
        self.0.extend(outputs.keys().map(|path| (path.clone(), index)));
        Ok(())
    }

    /// An output of another job than `index` that leaves no room for `path`, and that job.
    fn rival(&self, path: &str, index: usize) -> Option<(&str, usize)> {
        let mut rivals = self.0.get_key_value(path).into_iter().chain(nested(&self.0, path));
        rivals.find(|(_, owner)| **owner != index).map(|(other, owner)| (other.as_str(), *owner))
    }
}

/// The files that stand where `path` needs a folder, or that need one where it stands.
fn nested<'a, V>(
    files: &'a BTreeMap<String, V>,
    path: &str,
) -> impl Iterator<Item = (&'a String, &'a V)> {
    let above = path.match_indices('/').filter_map(|(at, _)| files.get_key_value(&path[..at]));
    // `0` is the character after `/`.
    above.chain(files.range(format!("{path}/")..format!("{path}0")))
}

pub(crate) fn twice(path: &str, owner: &str) -> Error {
    Error::new(format!("`{path}` would be written twice: it also comes from {owner}"))
}
