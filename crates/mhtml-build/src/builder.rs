//! The course of one build.

use std::fs;
use std::hash::Hash;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use mhtml_eval::{Page, Result, Section};
use mhtml_host::{Encoding, Watcher};
use mhtml_site::{
    Configuration, Digest, Disk, Notes, ParseCache, SiteScanner, SourceFile, Website, cannot,
};
use rayon::prelude::*;

use crate::folder::OutputFolder;
use crate::job::{Build, Job, JobStatus};
use crate::publish::publish;
use crate::report::BuildReport;
use crate::{conflicts, links};

/// Writes a site to a folder.
///
/// Each page `x.mhtml` becomes `x.html`, or `x.xml` if it is `x.xml.mhtml`. Every other file that is
/// not private is copied. A page is rendered again when a file, a listing or an option that it used has
/// changed, and every time if it reads the clock, draws a random number, writes a file, runs a program
/// or has a tag that uses an extension of the engine or says that it is
/// [never cached](mhtml_eval::Call::never_cache).
#[derive(Debug)]
#[must_use]
pub struct Builder {
    website: Arc<Website>,
    /// Absolute, and without links.
    output: PathBuf,
    /// Relative to the root.
    copied: Vec<PathBuf>,
    watcher: Option<Arc<Watcher>>,
    is_forced: bool,
    encoding: Encoding,
    options: Digest,
    has_bar: bool,
}

impl Builder {
    /// Makes the folder `output`. This fails if that holds the site, or is a part of it that has pages.
    pub fn new(website: Website, output: impl AsRef<Path>) -> Result<Self> {
        let (output, website) = (make_output(output.as_ref(), website.root())?, Arc::new(website));
        let (copied, watcher, is_forced, encoding, has_bar) = Default::default();
        let options = Digest::of(env!("CARGO_PKG_VERSION"));
        Ok(Self { website, output, copied, watcher, is_forced, encoding, options, has_bar })
    }

    /// Names whatever else shapes the pages, such as the engine's limits or the variables that the
    /// setup gives them. When it differs from the last build's, every page is rendered.
    pub fn options(self, options: impl Hash) -> Self {
        Self { options: Digest::of((self.options, options)), ..self }
    }

    /// Copies a file though its name is private, or a folder with all that is in it but pages.
    /// `path` starts at the root.
    pub fn copy(mut self, path: impl AsRef<Path>) -> Self {
        let names = path.as_ref().components().filter(|it| *it != Component::CurDir);
        self.copied.push(names.collect());
        self
    }

    /// Sets whether every page is rendered and every file copied, whatever the last build did.
    pub fn force(self, is_forced: bool) -> Self {
        Self { is_forced, ..self }
    }

    /// Sets the charset that pages are written in. The default is UTF-8.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Sets whether a progress bar is drawn when standard error is a terminal.
    pub fn show_progress(self, has_bar: bool) -> Self {
        Self { has_bar, ..self }
    }

    /// A watcher of all that builds read from here on. It fails if the system cannot watch the root.
    pub fn watch(&mut self) -> Result<Arc<Watcher>> {
        let (watcher, root) = (self.watcher.insert(Arc::default()), self.website.root());
        watcher.ignore(&self.output);
        let added = watcher.add(root).map(|()| watcher.clone());
        added.map_err(|cause| cannot(format_args!("watch {}", root.display()), cause))
    }

    /// Brings the output up to date. A page that fails is in the report. The build as a whole fails
    /// only if the configuration does, or if the output folder cannot be written or has a damaged record.
    pub fn build(&self) -> Result<BuildReport> {
        let (folder, mut report) = (OutputFolder::open(&self.output)?, BuildReport::default());
        let record = folder.record()?;
        let Self { website, is_forced, encoding, .. } = self;
        // Whoever has emptied the output wants everything made anew.
        let cache =
            Arc::new(ParseCache::of(website.root(), !is_forced && !record.sources.is_empty()));
        let disk = Arc::new(Disk::new(website, Some(cache.clone()), self.watcher.clone()));
        let (configuration, notes) = Configuration::evaluate(website, &disk);
        let (configuration, options) = (Arc::new(configuration?), self.digest_options(&notes));
        configuration.warnings.iter().cloned().for_each(|it| report.warn(it));
        let scan = SiteScanner::new(&configuration, Some(&self.output), true, &|it| disk.watch(it))
            .run(&self.copied);
        let (is_forced, encoding) = (*is_forced, *encoding);
        let build = Arc::new(Build { configuration, folder, record, options, encoding, is_forced });

        let mut jobs = self.run_jobs(&build, scan.sources);
        // Without it the next build only takes longer.
        _ = cache.save();
        let unseen = |source: &Path| scan.failures.iter().any(|(it, _)| source.starts_with(it));
        let lookalikes = conflicts::lookalikes(&jobs);
        let record = publish(&build.folder, build.record.clone(), &mut jobs, unseen, &mut report)?;
        // A page that has failed would be missed by all that link to it.
        let checked = if jobs.iter().any(Job::has_failed) { &[] } else { &jobs[..] };
        let pages = checked.iter().flat_map(|job| &job.links).map(|(path, links)| (&**path, links));
        let sources = record.files_read().map(|path| website.root().join(path));
        let base_url = &build.configuration.rules.base_url;
        let broken = links::broken(pages, base_url, &self.output, sources);

        report.failures.extend(scan.failures);
        (report.left_out, report.served_only) = (scan.left_out, scan.served_only);
        jobs.into_iter().for_each(|job| report.add(job));
        let is_strict = website.engine().is_strict();
        report.warn_or_fail(lookalikes, is_strict || build.folder.ignores_case());
        report.warn_or_fail(broken, is_strict);
        Ok(report)
    }

    fn digest_options(&self, Notes { dependencies, is_volatile, .. }: &Notes) -> Option<Digest> {
        let engine = self.website.engine();
        let sections = Vec::from_iter(engine.sections().iter().map(Section::name));
        let preludes = Vec::from_iter(engine.preludes().iter().map(Page::text));
        let site = (self.website.root(), dependencies.answers(), self.encoding.name());
        (!is_volatile).then(|| Digest::of((self.options, sections, preludes, site)))
    }

    fn run_jobs(&self, build: &Arc<Build>, sources: Vec<SourceFile>) -> Vec<Job> {
        let bar = match ProgressStyle::with_template("{bar:40} {pos}/{len} files") {
            Ok(style) if self.has_bar => ProgressBar::new(sources.len() as u64).with_style(style),
            _ => ProgressBar::hidden(),
        };
        let run = |source| build.unchanged(&source).unwrap_or_else(|| build.redo(source));
        let mut jobs: Vec<_> =
            sources.into_par_iter().with_max_len(1).map(run).inspect(|_| bar.inc(1)).collect();
        bar.finish_and_clear();
        // Only a render knows the post or the row that an output is made from.
        let is_vague =
            |it: &Job| matches!(it.status, JobStatus::Unchanged) && !it.emitted.is_empty();
        if jobs.iter().any(is_vague) && conflicts::exist(&jobs) {
            let vague = jobs.iter_mut().filter(|it| is_vague(it));
            vague.for_each(|job| *job = build.redo(job.source.clone()));
        }
        conflicts::settle(&mut jobs, &build.record);
        jobs
    }
}

/// The real path of the output folder, unless building there could overwrite a source.
fn make_output(given: &Path, root: &Path) -> Result<PathBuf> {
    let output = fs::create_dir_all(given).and_then(|()| given.canonicalize());
    let output =
        output.map_err(|cause| cannot(format_args!("write {}", given.display()), cause))?;
    let is_page = |entry: fs::DirEntry| {
        entry.path().extension().is_some_and(|it| it == "mhtml") && entry.path().is_file()
    };
    let has_pages = || fs::read_dir(&output).into_iter().flatten().flatten().any(is_page);
    if root.starts_with(&output) || (output.starts_with(root) && has_pages()) {
        let error =
            cannot(format_args!("build into {}", given.display()), "it holds the site's own files");
        return Err(error.with_hint("give the output a folder of its own"));
    }
    Ok(output)
}
