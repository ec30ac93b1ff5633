//! Changes the output folder, in such an order that a build can be killed at any point.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use mhtml_eval::Result;

use crate::folder::OutputFolder;
use crate::job::{Job, JobStatus};
use crate::record::{BuildRecord, SourceEntry};
use crate::report::BuildReport;

/// Removes what no source gives any more, puts the staged files in place, and saves the record.
/// The outputs of sources that are `unseen` stay.
pub(crate) fn publish(
    folder: &OutputFolder,
    mut old: BuildRecord,
    jobs: &mut [Job],
    unseen: impl Fn(&Path) -> bool,
    report: &mut BuildReport,
) -> Result<BuildRecord> {
    let mut new = BuildRecord::default();
    for (path, entry) in old.sources.iter().filter(|(path, _)| unseen(path.as_ref())) {
        new.sources.insert(path.clone(), SourceEntry { inputs: None, ..entry.clone() });
    }
    announce(folder, &mut old, jobs)?;
    let all_removed = remove_stale(folder, &old, &new, jobs, report);
    // The system moves one file at a time, so more threads would only wait.
    let all_placed = jobs.iter_mut().map(|job| place(folder, job)).filter(|it| !it).count() == 0;
    if !(all_removed && all_placed) {
        new.strays = old.files().map(|(path, digest)| (path.clone(), *digest)).collect();
    }
    let entries =
        jobs.iter_mut().map(|job| (job.source.path.clone(), std::mem::take(&mut job.entry)));
    new.sources.extend(entries);
    if new == old { Ok(new) } else { folder.save(&new).map(|()| new) }
}

/// Records files before they are in place, so that none is ever there unknown to the next build.
fn announce(folder: &OutputFolder, record: &mut BuildRecord, jobs: &[Job]) -> Result<()> {
    let staged = jobs.iter().flat_map(|job| job.staged.iter().map(move |(path, _)| (job, path)));
    let digests = staged.filter_map(|(job, path)| job.entry.outputs.get_key_value(path));
    let coming = Vec::from_iter(digests.map(|(path, digest)| (path.clone(), *digest)));
    if coming.is_empty() {
        return Ok(());
    }
    record.strays.extend(coming);
    folder.save(record)
}

/// This comes before placing, since a file may give way to a folder of its name.
fn remove_stale(
    folder: &OutputFolder,
    old: &BuildRecord,
    kept: &BuildRecord,
    jobs: &[Job],
    report: &mut BuildReport,
) -> bool {
    let wanted = jobs.iter().flat_map(|job| &job.entry.outputs).chain(kept.files());
    let wanted: HashSet<_> = wanted.map(|(path, _)| path).collect();
    let stale: BTreeSet<_> = old.files().filter(|(path, _)| !wanted.contains(path)).collect();
    let failures = report.failures.len();
    for (path, digest) in stale {
        match folder.remove(path, *digest) {
            Ok(removed) => report.removed += usize::from(removed),
            Err(error) => report.failures.push((path.into(), error)),
        }
    }
    report.failures.len() == failures
}

fn place(folder: &OutputFolder, job: &mut Job) -> bool {
    let staged = std::mem::take(&mut job.staged).into_iter();
    let failures: Vec<_> =
        staged.filter_map(|(path, file)| folder.publish(&path, file).err()).collect();
    let Some(error) = failures.into_iter().next() else { return true };
    (job.status, job.entry.inputs) = (JobStatus::Failed(error), None);
    false
}
