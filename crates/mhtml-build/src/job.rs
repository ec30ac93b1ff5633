//! Brings the outputs of one source file up to date, short of publishing them.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use mhtml_eval::{Error, ErrorKind, Host, Location, OpenMode, Result};
use rayon::prelude::*;

use crate::Site;
use crate::digest::Digest;
use crate::failure::{panicked, unreadable};
use crate::folder::{Folder, Staged};
use crate::probe::{Answers, Inputs, Probe};
use crate::readings::Readings;
use crate::record::{Entry, Record};
use crate::scan::Source;
use crate::start::Start;

/// A copied file of this size is judged by its size and times, to spare reading it in every build.
const LARGE: u64 = 1 << 20;

/// No option changes a copy.
const NO_OPTIONS: Digest = Digest(0);

/// What the jobs of one build share.
pub(crate) struct Workshop<'a> {
    pub(crate) site: &'a Site,
    pub(crate) folder: &'a Arc<Folder>,
    pub(crate) start: &'a Start<'a>,
    pub(crate) options: Digest,
    pub(crate) record: &'a Record,
    pub(crate) answers: Answers<'a>,
    pub(crate) readings: &'a Readings,
}

/// One source file in one build.
#[derive(Debug)]
pub(crate) struct Job {
    pub(crate) source: Source,
    pub(crate) state: State,
    pub(crate) entry: Entry,
    /// The outputs that differ from what is in the folder.
    pub(crate) staged: Vec<(String, Staged)>,
    /// Where each emitted page was named.
    pub(crate) emitted_at: BTreeMap<String, Option<Location>>,
    pub(crate) warnings: Vec<Error>,
}

#[derive(Debug)]
pub(crate) enum State {
    Unchanged,
    Redone,
    Failed(Error),
}

impl Job {
    fn new(source: Source) -> Self {
        Self {
            source,
            state: State::Redone,
            entry: Entry::default(),
            staged: Vec::new(),
            emitted_at: BTreeMap::new(),
            warnings: Vec::new(),
        }
    }

    /// The output that is named after the source, and so not emitted.
    pub(crate) fn own_output(&self) -> &str {
        self.source.page.as_ref().unwrap_or(&self.source.path)
    }

    /// Drops what the job has made, and keeps what the last build made.
    pub(crate) fn fail(&mut self, error: Error, record: &Record) {
        let old = record.sources.get(&self.source.path);
        let outputs = old.map(|entry| entry.outputs.clone()).unwrap_or_default();
        (self.state, self.entry) = (State::Failed(error), Entry { outputs, ..Entry::default() });
        self.staged.clear();
    }
}

impl Workshop<'_> {
    pub(crate) fn run(&self, source: Source) -> Job {
        let mut job = Job::new(source);
        let old = self.record.sources.get(&job.source.path);
        if let Some(entry) = old.filter(|entry| self.is_current(&job, entry)) {
            return Job { state: State::Unchanged, entry: entry.clone(), ..job };
        }
        // A distribution's tag may panic. Nothing of its session is used afterwards.
        let done = catch_unwind(AssertUnwindSafe(|| match job.source.page {
            Some(_) => self.render(&mut job),
            None => self.copy(&mut job),
        }));
        let done = done.unwrap_or_else(|payload| Err(panicked(&job.source.path, &*payload)));
        if let Err(error) = done {
            job.fail(error, self.record);
        }
        job
    }

    fn is_current(&self, job: &Job, entry: &Entry) -> bool {
        let is_kept = !self.site.is_forced && entry.outputs.contains_key(job.own_output());
        let Some(inputs) = entry.inputs.as_ref().filter(|_| is_kept) else { return false };
        let options = if job.source.page.is_some() { self.options } else { NO_OPTIONS };
        let is_intact = |(path, digest): (&String, &Digest)| match inputs.probes[..] {
            [Probe::Stat(_)] => self.folder.size(path) == self.size(path),
            _ => self.folder.holds(path, *digest),
        };
        inputs.still_hold(options, &self.answers) && entry.outputs.par_iter().all(is_intact)
    }

    fn size(&self, source: &str) -> Option<u64> {
        self.site.host.metadata(&self.site.root.join(source)).ok().map(|it| it.size)
    }

    fn copy(&self, job: &mut Job) -> Result<()> {
        let (host, root, path) = (&self.site.host, &self.site.root, &job.source.path);
        let is_large = self.size(path).is_some_and(|size| size >= LARGE);
        let probe = if is_large { Probe::Stat(path.clone()) } else { Probe::Read(path.clone()) };
        // Asked first, so that a change during the copy shows in the next build.
        let answer = is_large.then(|| probe.ask(host, root, self.readings));
        let file = host.open(&root.join(path), OpenMode::Read);
        let file = file.map_err(|error| unreadable(&root.join(path), error))?;
        let (staged, digest) = self.folder.stage(path, file)?;
        if !self.folder.holds(path, digest) {
            job.staged.push((path.clone(), staged));
        }
        job.entry.outputs.insert(path.clone(), digest);
        job.entry.inputs = Some(Inputs::new(NO_OPTIONS, [(probe, answer.unwrap_or(digest))]));
        Ok(())
    }

    fn render(&self, job: &mut Job) -> Result<()> {
        let (mut session, recorder) = self.start.session()?;
        let rendered = self.make(&mut session, &*recorder, job);
        job.warnings = session.take_warnings();
        if !job.warnings.is_empty() {
            // Escaping may have given them, and must give them again.
            job.entry.emitted.clear();
        }
        job.entry.inputs = recorder.inputs(self.options).filter(|_| !session.has_used_extension());
        // A finding may explain why the page failed, so it is checked in any case.
        let checked = self.check(job);
        rendered.and(checked)
    }

    /// Adds the checker's warnings to the job's, and fails with the first of its errors.
    fn check(&self, job: &mut Job) -> Result<()> {
        let Some(checker) = &self.site.checker else { return Ok(()) };
        let report = checker.check_files(&self.site.root, &[self.site.root.join(&job.source.path)]);
        let news = report.findings_besides(&job.warnings).cloned();
        let (warnings, errors): (Vec<_>, Vec<_>) =
            news.partition(|it| it.kind() == ErrorKind::Warning);
        job.warnings.extend(warnings);
        errors.into_iter().next().map_or(Ok(()), Err)
    }
}
