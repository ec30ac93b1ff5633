//! What a build did.

use std::collections::HashSet;
use std::path::PathBuf;

use mhtml_eval::Error;

use crate::job::{Job, JobStatus};

/// What one build did, and what went wrong in it.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BuildReport {
    /// How many pages were rendered with success.
    pub rendered: usize,
    /// How many further pages and files those emitted.
    pub emitted: usize,
    /// How many other files were copied.
    pub copied: usize,
    /// How many pages and other files needed no work.
    pub unchanged: usize,
    /// How many outputs of earlier builds were removed.
    pub removed: usize,
    /// Each file that failed, as a path within the site, and why. Its old output is still there.
    pub failures: Vec<(PathBuf, Error)>,
    /// Those of the pages that were rendered, one for each place, and those about names and links.
    pub warnings: Vec<Error>,
    /// The private files, such as `.nojekyll`, that a static host would read if they were
    /// [copied](crate::Builder::copy).
    pub left_out: Vec<PathBuf>,
    /// The pages that were passed over because they have a parameter, as `issues/[id].mhtml` has.
    pub served_only: Vec<PathBuf>,
    warned_at: HashSet<(String, usize)>,
}

impl BuildReport {
    pub(crate) fn add(&mut self, job: Job) {
        match job.status {
            JobStatus::Unchanged => self.unchanged += 1,
            JobStatus::Redone if job.source.page.is_none() => self.copied += 1,
            JobStatus::Redone => {
                self.rendered += 1;
                self.emitted += job.emitted.len();
            }
            JobStatus::Failed(error) => self.failures.push((job.source.path.into(), error)),
        }
        job.warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// Adds what is wrong with some files, which `fails` them or not.
    pub(crate) fn warn_or_fail(&mut self, faults: Vec<(PathBuf, Error)>, fails: bool) {
        match fails {
            true => self.failures.extend(faults),
            false => faults.into_iter().for_each(|(_, warning)| self.warn(warning)),
        }
    }

    pub(crate) fn warn(&mut self, warning: Error) {
        let place = warning.location().map(|it| (it.file().to_owned(), it.span().start));
        if self.warned_at.insert(place.unwrap_or_else(|| (warning.message().to_owned(), 0))) {
            self.warnings.push(warning);
        }
    }
}
