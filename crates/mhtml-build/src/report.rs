//! What a build did.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use mhtml_eval::Error;

use crate::job::{Job, JobStatus};

/// What one build did, and what went wrong in it.
#[derive(Debug, Default)]
pub struct BuildReport {
    rendered: usize,
    emitted: usize,
    copied: usize,
    unchanged: usize,
    pub(crate) removed: usize,
    pub(crate) failures: Vec<(PathBuf, Error)>,
    warnings: Vec<Error>,
    warned_at: HashSet<(String, usize)>,
    pub(crate) left_out: Vec<PathBuf>,
    pub(crate) served_only: Vec<PathBuf>,
}

impl BuildReport {
    /// How many pages were rendered with success.
    pub fn rendered(&self) -> usize {
        self.rendered
    }

    /// How many further pages those made with `<emit-page>`.
    pub fn emitted(&self) -> usize {
        self.emitted
    }

    /// How many other files were copied.
    pub fn copied(&self) -> usize {
        self.copied
    }

    /// How many pages and other files needed no work.
    pub fn unchanged(&self) -> usize {
        self.unchanged
    }

    /// How many outputs of earlier builds were removed.
    pub fn removed(&self) -> usize {
        self.removed
    }

    /// Each file that failed, as a path within the site, and why. Its old output is still there.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = (&Path, &Error)> {
        self.failures.iter().map(|(path, error)| (path.as_path(), error))
    }

    /// The private files, such as `.nojekyll`, that a static host would read if they were
    /// [copied](crate::Builder::copy).
    pub fn left_out(&self) -> &[PathBuf] {
        &self.left_out
    }

    /// The pages that were passed over because they have a parameter, as `issues/[id].mhtml` has.
    pub fn served_only(&self) -> &[PathBuf] {
        &self.served_only
    }

    /// The warnings of the pages that were rendered, one for each place, and those about the names
    /// of files and about links.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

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
