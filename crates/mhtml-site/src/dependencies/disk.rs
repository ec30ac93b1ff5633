//! What is known of a site's files, so that each is read as seldom as can be.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use mhtml_eval::{Files, HostError};
use mhtml_host::{Machine, Stamp, Watcher};

use super::cache::Cache;
use super::dependency::{Dependency, Found};
use super::parse_cache::ParseCache;
use crate::digest::Digest;
use crate::website::Website;

const MOST_ANSWERS: usize = 1 << 18;

/// Answers the [questions](Dependency) about a site's files.
///
/// In a server an answer holds while the file keeps its stamp. A build asks each question once.
pub struct Disk {
    /// That of the pages, whose working directory is the root.
    pub(super) host: Machine,
    answers: Cache<Dependency, Answer>,
    /// A build has one, and a server none.
    pub(super) parse_cache: Option<Arc<ParseCache>>,
    pub(super) watcher: Arc<Watcher>,
    /// Whether somebody waits for changes, so that all that is read must be watched.
    pub(super) watches_all: bool,
}

pub(super) struct Answer {
    pub(super) digest: Digest,
    pub(super) found: Found,
    /// There is none if the answer may change while the stamp stays the same.
    stamp: Option<Option<Stamp>>,
}

impl Disk {
    /// It is that of a build if it has a `parse_cache`. A `watcher` is given all that is read.
    pub fn new(
        website: &Website,
        parse_cache: Option<Arc<ParseCache>>,
        watcher: Option<Arc<Watcher>>,
    ) -> Self {
        let (answers, watches_all) = (Cache::new(MOST_ANSWERS), watcher.is_some());
        let (host, watcher) = (website.host.clone(), watcher.unwrap_or_default());
        Self { host, answers, parse_cache, watcher, watches_all }
    }

    /// The digest of the answer. A failure is an answer too, since a missing file may yet be made.
    pub fn digest(&self, dependency: &Dependency) -> Digest {
        self.answer(dependency, &mut None).digest
    }

    pub(super) fn answer(&self, question: &Dependency, read: &mut Option<Vec<u8>>) -> Arc<Answer> {
        let path = self.path(question.path().unwrap_or_default());
        self.watch(&path);
        let (is_building, time) = (self.parse_cache.is_some(), SystemTime::now());
        let stamp = if is_building { None } else { Stamp::at(&path) };
        let ask = |_| {
            let asked = question.ask(&self.host, &path, read);
            let lasts = stamp.is_none_or(|it| it.was_settled_at(time))
                && !matches!(question, Dependency::Entries(_))
                && !matches!(asked, Err(HostError::Stopped(_)));
            let (digest, found) =
                asked.unwrap_or_else(|it| (Digest::of(it.to_string()), Found::Other));
            Answer { digest, found, stamp: lasts.then_some(stamp) }
        };
        self.answers.get(question, |it| is_building || it.stamp == Some(stamp), ask)
    }

    /// The names in a folder, in order.
    pub(crate) fn names(&self, folder: &Path) -> Result<Arc<[String]>, HostError> {
        match &self.answer(&Dependency::List(self.name(folder)), &mut None).found {
            Found::Names(names) => Ok(names.clone()),
            _ => self.host.list(folder).map(Into::into),
        }
    }

    /// How a dependency spells `path`. The text is cut, since `Path` would drop a final `/`.
    pub(crate) fn name(&self, path: &Path) -> String {
        let joined = path.is_relative().then(|| self.root().join(path));
        let path = joined.as_deref().unwrap_or(path).to_string_lossy();
        let below =
            self.root().to_str().and_then(|root| path.strip_prefix(root)?.strip_prefix('/'));
        below.map_or(&*path, |below| below.trim_start_matches('/')).to_owned()
    }

    /// Call this before reading `path` by another way than a question.
    pub fn watch(&self, path: &Path) {
        if self.watches_all {
            // If the system has no more watches, the other files are still watched.
            _ = self.watcher.add(&self.path(path));
        }
    }

    /// The whole path of a [name](Self::name). Each request needs many, so each is allocated once.
    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        let parts = [self.root(), name.as_ref()];
        let mut path =
            PathBuf::with_capacity(parts.iter().map(|it| it.as_os_str().len() + 1).sum());
        path.extend(parts);
        path
    }

    fn root(&self) -> &Path {
        self.host.working_directory()
    }
}
