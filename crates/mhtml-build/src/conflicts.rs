//! The outputs of one build that leave no room for each other.

use std::collections::HashMap;
use std::path::PathBuf;

use mhtml_eval::{Error, ErrorKind};
use mhtml_site::Claims;

use crate::job::Job;
use crate::record::BuildRecord;

/// Whether a job wants a path that another has.
pub(crate) fn exist(jobs: &[Job]) -> bool {
    let mut claims = Claims::new(jobs.iter().map(|it| &it.source));
    jobs.iter().any(|job| claims.take(&job.source, &job.emitted).is_err())
}

/// Fails each job that wants a path that is taken.
pub(crate) fn settle(jobs: &mut [Job], record: &BuildRecord) {
    let mut claims = Claims::new(jobs.iter().map(|it| &it.source));
    for job in jobs.iter_mut().filter(|it| !it.has_failed()) {
        claims.take(&job.source, &job.emitted).unwrap_or_else(|error| job.fail(error, record));
    }
    // The old outputs of a failed job give way to those of the others.
    for Job { source, entry, .. } in jobs.iter_mut().filter(|it| it.has_failed()) {
        entry
            .outputs
            .retain(|path, _| claims.rival(path).is_none_or(|(owner, _)| owner == source.path));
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
            let place =
                job.emitted.iter().find(|it| it.path == *path).and_then(|it| it.location.clone());
            warnings.push((job.source.path.clone().into(), warning.at(place)));
        }
    }
    warnings
}
