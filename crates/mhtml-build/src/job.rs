//! Brings the outputs of one source file up to date, short of publishing them.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use mhtml_eval::{Error, Result, Text};
use mhtml_host::{Encoding, Stamp};
use mhtml_site::{Configuration, Dependency, Digest, FileRender, OutputPath, SourceFile};
use mhtml_site::{Rendered, cannot, encode, unreadable};
use mhtml_stdlib::web::Emission;
use rayon::prelude::*;
use tempfile::TempPath;

use crate::folder::{OWN_FOLDER, OutputFolder};
use crate::links::Links;
use crate::record::{BuildRecord, SourceEntry, SourceInputs};

/// A copied file of this size is judged by its size and times, to spare reading it in every build.
const LARGE: u64 = 1 << 20;

/// No option changes a copy.
const NO_OPTIONS: Digest = Digest(0);

/// What the jobs of one build share.
pub(crate) struct Build {
    pub(crate) configuration: Arc<Configuration>,
    pub(crate) folder: OutputFolder,
    /// That of the last build.
    pub(crate) record: BuildRecord,
    /// Stands for all that shapes every page. There is none if that cannot be compared.
    pub(crate) options: Option<Digest>,
    pub(crate) encoding: Encoding,
    pub(crate) is_forced: bool,
}

/// One source file in one build.
#[derive(Debug)]
pub(crate) struct Job {
    pub(crate) source: SourceFile,
    pub(crate) status: JobStatus,
    pub(crate) entry: SourceEntry,
    pub(crate) emitted: Vec<OutputPath>,
    /// The outputs that differ from what is in the folder.
    pub(crate) staged: Vec<(String, TempPath)>,
    /// Those of each output.
    pub(crate) links: HashMap<String, Links>,
    pub(crate) warnings: Vec<Error>,
}

#[derive(Debug)]
pub(crate) enum JobStatus {
    Unchanged,
    Redone,
    Failed(Error),
}

/// An output that has been made.
struct Stored {
    digest: Digest,
    /// There is none if the folder has this content already.
    staged: Option<TempPath>,
    links: Links,
}

impl Job {
    fn new(source: SourceFile, status: JobStatus) -> Self {
        let (entry, emitted, staged, links, warnings) = Default::default();
        Self { source, status, entry, emitted, staged, links, warnings }
    }

    pub(crate) fn has_failed(&self) -> bool {
        matches!(self.status, JobStatus::Failed(_))
    }

    /// Drops what the job has made, and keeps what the last build made.
    pub(crate) fn fail(&mut self, error: Error, record: &BuildRecord) {
        let outputs = record.sources.get(&self.source.path).map(|it| it.outputs.clone());
        self.entry = SourceEntry { outputs: outputs.unwrap_or_default(), ..SourceEntry::default() };
        self.status = JobStatus::Failed(error);
        self.staged.clear();
    }

    fn add(&mut self, path: &str, Stored { digest, staged, links }: Stored) {
        self.entry.outputs.insert(path.into(), digest);
        self.staged.extend(staged.map(|it| (path.into(), it)));
        self.links.insert(path.into(), links);
    }
}

impl Build {
    /// The job of a source that needs no work.
    pub(crate) fn unchanged(&self, source: &SourceFile) -> Option<Job> {
        let (entry, disk) = (self.old(source)?, &self.configuration.disk);
        let options = if source.page.is_some() { self.options? } else { NO_OPTIONS };
        let inputs = entry.inputs.as_ref().filter(|it| it.still_hold(options, disk))?;
        let is_large = source.page.is_none() && matches!(inputs.probes[..], [Dependency::Stat(_)]);
        let intact = |(path, digest): (&String, &Digest)| {
            let links = match is_large {
                true => (self.folder.size(path)? == self.size(path)?).then(Links::default),
                false => self.folder.links_if_intact(path, *digest),
            };
            Some((path.clone(), links?))
        };
        let links = entry.outputs.par_iter().map(intact).collect::<Option<_>>()?;
        let emitted = entry.outputs.keys().filter(|it| *it != source.output());
        let emitted = emitted.map(|it| OutputPath::new(it)).collect();
        let job = Job::new(source.clone(), JobStatus::Unchanged);
        Some(Job { entry: entry.clone(), emitted, links, ..job })
    }

    pub(crate) fn redo(self: &Arc<Self>, source: SourceFile) -> Job {
        let mut job = Job::new(source, JobStatus::Redone);
        let done =
            if job.source.page.is_some() { self.render(&mut job) } else { self.copy(&mut job) };
        done.unwrap_or_else(|error| job.fail(error, &self.record));
        job
    }

    /// What the last build made of a source, unless that is not to be used.
    fn old(&self, source: &SourceFile) -> Option<&SourceEntry> {
        let old = self.record.sources.get(&source.path).filter(|_| !self.is_forced);
        old.filter(|it| it.outputs.contains_key(source.output()))
    }

    fn size(&self, source: &str) -> Option<u64> {
        Some(self.configuration.website.root().join(source).metadata().ok()?.len())
    }

    fn copy(&self, job: &mut Job) -> Result<()> {
        let (path, site) = (job.source.path.clone(), &self.configuration);
        // Asked first, so that a change during the copy shows in the next build.
        let stat = (self.size(&path) >= Some(LARGE)).then(|| Dependency::Stat(path.clone()));
        let stat = stat.map(|it| (it.clone(), site.disk.digest(&it)));
        let stored = self.store_file(&path, &site.website.root().join(&path))?;
        let (probe, answer) = stat.unwrap_or((Dependency::Read(path.clone()), stored.digest));
        job.entry.inputs = Some(SourceInputs::new(NO_OPTIONS, [(&probe, &answer)].into()));
        job.add(&path, stored);
        Ok(())
    }

    fn render(self: &Arc<Self>, job: &mut Job) -> Result<()> {
        let (build, source, encoding) = (self.clone(), job.source.clone(), self.encoding);
        let store = Box::new(move |it: &mut Emission<'_, '_>| build.store_emitted(&source, it));
        let (configuration, source) = (self.configuration.clone(), job.source.clone());
        let (checks, served_at) = (true, None);
        let render = FileRender { configuration, source, encoding, checks, served_at, store };
        let Rendered { own, emitted, warnings, notes, .. } = render.run();
        job.warnings = warnings;
        let path = job.source.output().to_owned();
        job.add(&path, self.store(&path, &own?)?);
        for (output, (stored, input)) in emitted {
            // Escaping may have given the warnings, and must give them again.
            let reusable = job.warnings.is_empty().then(|| Digest::of((input, stored.digest)));
            job.entry.emitted.extend(reusable);
            job.add(&output.path, stored);
            job.emitted.push(output);
        }
        let options = self.options.filter(|_| !notes.is_volatile);
        job.entry.inputs = options.map(|it| SourceInputs::new(it, notes.dependencies.answers()));
        Ok(())
    }

    /// Gives the digest of what it is made from too. If that is as in the last build, it is not made again.
    fn store_emitted(
        &self,
        source: &SourceFile,
        emission: &mut Emission<'_, '_>,
    ) -> Result<(Stored, Digest)> {
        let path = emission.path;
        if Path::new(path).starts_with(OWN_FOLDER) {
            return Err(cannot(format_args!("emit `{path}`"), "the build keeps its record there"));
        }
        let input =
            Digest::of((self.options, path, of_parts(emission.body), emission.file.map(Stamp::at)));
        let kept = self.old(source).and_then(|old| {
            let digest = *old.outputs.get(path)?;
            old.emitted.get(&Digest::of((input, digest)))?;
            Some(Stored { digest, staged: None, links: self.folder.links_if_intact(path, digest)? })
        });
        let stored = match (kept, emission.file) {
            (Some(kept), _) => kept,
            (None, Some(file)) => self.store_file(path, file)?,
            (None, None) => self.store(path, &encode(path, emission.escaped()?, self.encoding)?)?,
        };
        Ok((stored, input))
    }

    /// A file that would come out the same is left alone, so that it keeps its time.
    fn store(&self, path: &str, bytes: &[u8]) -> Result<Stored> {
        let digest = Digest::of_bytes(bytes);
        let staged = (!self.folder.holds(path, digest)).then(|| self.folder.stage(path, bytes));
        Ok(Stored { digest, staged: staged.transpose()?, links: Links::of(path, bytes) })
    }

    fn store_file(&self, path: &str, file: &Path) -> Result<Stored> {
        let failed = |cause| unreadable(file, cause);
        if Links::are_in(path) {
            return self.store(path, &std::fs::read(file).map_err(failed)?);
        }
        let staged = self.folder.stage(path, File::open(file).map_err(failed)?)?;
        let digest = File::open(&staged).and_then(Digest::of_stream).map_err(failed)?;
        let staged = Some(staged).filter(|_| !self.folder.holds(path, digest));
        Ok(Stored { digest, staged, links: Links::default() })
    }
}

/// Stands for the characters of a text, and for which of them are data.
fn of_parts(text: &Text) -> [Digest; 2] {
    let parts =
        text.parts().map(|(kind, part)| ((part.len() as u64) << 8 | kind as u64).to_le_bytes());
    [text.as_bytes(), Vec::from_iter(parts).as_flattened()].map(Digest::of_bytes)
}
