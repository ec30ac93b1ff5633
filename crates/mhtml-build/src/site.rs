//! A site, and the course of one build.

use std::collections::BTreeSet;
use std::fs;
use std::hash::Hash;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use mhtml_check::Checker;
use mhtml_eval::{Engine, Error, ErrorKind, Page, Result, Section, Session};
use mhtml_host::{Encoding, Journal, Machine, Watcher};
use rayon::prelude::*;

use crate::cache::Cache;
use crate::digest::Digest;
use crate::failure::cannot;
use crate::folder::{Folder, OWN_FOLDER};
use crate::job::{Job, Workshop};
use crate::probe::Answers;
use crate::readings::Readings;
use crate::record::Record;
use crate::scan::{Scan, Source};
use crate::start::{Prepare, Start};
use crate::{Report, claims, publish};

/// A folder of pages, and the folder into which it is built.
///
/// Each page `x.mhtml` becomes `x.html`, or `x.xml` if it is `x.xml.mhtml`. Every other file that is not private is copied. A page
/// is rendered again when a file, a listing or an option that it used has changed, and every time
/// if it reads the clock, draws a random number, writes a file, runs a program or has a tag that
/// uses an extension of the engine or says that it is [never cached](mhtml_eval::Call::never_cache).
#[derive(Debug, Clone)]
#[must_use]
pub struct Site {
    pub(crate) engine: Engine,
    pub(crate) host: Machine,
    /// This and the other paths are absolute, and have no links.
    pub(crate) root: Arc<Path>,
    pub(crate) output: PathBuf,
    option_files: Vec<PathBuf>,
    private_files: Vec<PathBuf>,
    /// Relative to the root.
    pub(crate) copied: Vec<PathBuf>,
    pub(crate) checker: Option<Arc<Checker>>,
    pub(crate) is_forced: bool,
    pub(crate) encoding: Encoding,
    pub(crate) shares_preparation: bool,
    options: Digest,
    shows_progress: bool,
}

impl Site {
    /// A site whose pages reach the outside through `host`, which must let them read `root`.
    /// That becomes their working directory.
    ///
    /// This makes `output`. It fails if `root` is no folder, if `output` holds it, and if `output`
    /// is a part of it that has pages.
    pub fn new(
        engine: Engine,
        host: Machine,
        root: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Self> {
        let given = root.as_ref();
        let root = fs::read_dir(given).and_then(|_| given.canonicalize());
        let root = root.map_err(|cause| cannot("read", given, cause))?;
        Ok(Self {
            output: make_output(output.as_ref(), &root)?,
            host: host.working_in(&root),
            root: root.into(),
            engine,
            option_files: Vec::new(),
            private_files: Vec::new(),
            copied: Vec::new(),
            checker: None,
            is_forced: false,
            encoding: Encoding::default(),
            shares_preparation: false,
            options: Digest::of(()),
            shows_progress: false,
        })
    }

    /// Names whatever else shapes the pages, such as the engine's limits or the variables that they
    /// are given. When it differs from the last build's, every page is rendered.
    pub fn options(self, options: impl Hash) -> Self {
        Self { options: Digest::of((self.options, options)), ..self }
    }

    /// As [`options`](Self::options), for the content of a file, or of those in a folder, that pages
    /// get by another way than their host.
    pub fn option_file(mut self, path: impl AsRef<Path>) -> Self {
        self.option_files.extend(std::path::absolute(path));
        self
    }

    /// Leaves a file out of the output, as if its name were private.
    pub fn private_file(mut self, path: impl AsRef<Path>) -> Self {
        self.private_files.extend(path.as_ref().canonicalize());
        self
    }

    /// Copies a file though its name is private, or a folder with all that is in it but pages.
    /// `path` starts at the root.
    pub fn copy(mut self, path: impl AsRef<Path>) -> Self {
        let names = path.as_ref().components().filter(|it| *it != Component::CurDir);
        self.copied.push(names.collect());
        self
    }

    /// Has each page that is rendered checked too. The checker's errors fail the page. Its warnings
    /// join those of the report, and fail nothing even on a strict engine.
    pub fn checker(self, checker: Checker) -> Self {
        Self { checker: Some(Arc::new(checker)), ..self }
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
    pub fn show_progress(self, shows_progress: bool) -> Self {
        Self { shows_progress, ..self }
    }

    /// Sets whether the `prepare` of a build runs once, and all pages start from the variables and
    /// definitions that it made. They then count against no page's limits, and each page depends on
    /// what it read.
    ///
    /// It still runs for each page if it leaves [more than that](Session::has_only_variables), or
    /// does what makes a page be rendered every time.
    pub fn share_preparation(self, shares_preparation: bool) -> Self {
        Self { shares_preparation, ..self }
    }

    /// Brings the output up to date. `prepare` is run on each session before its page.
    ///
    /// A page that fails is in the report. The build as a whole fails only if `prepare` does, or if
    /// the output folder cannot be written.
    pub fn build(&self, prepare: impl Fn(&mut Session) -> Result<()> + Sync) -> Result<Report> {
        self.build_from(None, &prepare)
    }

    /// As [`build`](Self::build), but `prepare` does not run unless a page is rendered. `settings`
    /// runs in its place to find which files are pages, and must set the variables that say so.
    pub fn build_lazily(
        &self,
        settings: impl Fn(&mut Session) -> Result<()> + Sync,
        prepare: impl Fn(&mut Session) -> Result<()> + Sync,
    ) -> Result<Report> {
        self.build_from(Some(&settings), &prepare)
    }

    fn build_from(&self, settings: Option<Prepare<'_>>, prepare: Prepare<'_>) -> Result<Report> {
        let folder = Arc::new(Folder::open(&self.output)?);
        let mut report = Report::default();
        let record = folder.record()?.unwrap_or_else(|| {
            let message = "the record of the last build is damaged or too new, so no file of that \
                           build is removed";
            report.warn(Error::with_kind(ErrorKind::Warning, message));
            Record::default()
        });
        // Taken before `prepare` reads the files, so that a change in between shows in the next build.
        let options = self.digest_options();
        // Whoever has emptied the output wants everything made anew.
        let is_fresh = self.is_forced || record.sources.is_empty();
        let readings = Arc::new(Readings::new(Cache::of(&self.root, !is_fresh)));
        let start = Start::new(self, prepare, readings.clone());
        let settings = settings.map(|it| Start::new(self, it, readings.clone()));
        let scan = Scan::of(self, settings.as_ref().unwrap_or(&start).file_rules()?);
        let workshop = Workshop {
            site: self,
            folder: &folder,
            start: &start,
            options,
            record: &record,
            answers: Answers::to(record.probes(), &self.host, &self.root, &readings),
            readings: &readings,
        };
        let mut jobs = self.run_jobs(&workshop, scan.sources);
        // Without it the next build only takes longer.
        _ = readings.cache.save();
        start.verdict()?;
        claims::settle(&mut jobs, &record);
        let lookalikes = claims::lookalikes(&jobs);
        let unseen = |source: &Path| scan.failures.iter().any(|(it, _)| source.starts_with(it));
        publish::publish(&folder, record, &mut jobs, unseen, &mut report)?;
        report.failures.extend(scan.failures);
        (report.left_out, report.served_only) = (scan.left_out, scan.served_only);
        jobs.into_iter().for_each(|job| report.add(job));
        for (path, warning) in lookalikes {
            match self.engine.is_strict() || self.output_ignores_case() {
                true => report.failures.push((path, warning)),
                false => report.warn(warning),
            }
        }
        Ok(report)
    }

    /// Starts to watch all that builds read from here on. Call it before the first, so that a change
    /// during that one is not missed. It fails if the system cannot watch the root.
    pub fn watch(&mut self) -> Result<Watcher> {
        let journal = Journal::default();
        let watcher = Watcher::new(&self.root, &journal);
        let mut watcher = watcher.map_err(|cause| cannot("watch", &self.root, cause))?;
        watcher.ignore(&self.output);
        self.option_paths().for_each(|path| watcher.add(&path));
        self.host = self.host.clone().journal(&journal);
        Ok(watcher)
    }

    /// Whether what really lies at `path` is no source, though it may be below the root.
    pub(crate) fn leaves_out(&self, path: &Path) -> bool {
        path.starts_with(&self.output)
            || self.private_files.iter().any(|it| it == path)
            || self.host.is_database(path)
    }

    /// Whether two outputs that differ only in letter case would be one file.
    fn output_ignores_case(&self) -> bool {
        self.output.join(OWN_FOLDER.to_uppercase()).exists()
    }

    /// The option files, with the entries of each that is a folder.
    fn option_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.option_files.iter().flat_map(|path| {
            let entries = fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path());
            BTreeSet::from_iter(entries.filter(|it| it.is_file()).chain([path.clone()]))
        })
    }

    fn digest_options(&self) -> Digest {
        let content =
            |path| fs::File::open(&path).and_then(Digest::of_stream).ok().map(|it| (path, it));
        let files: Vec<_> = self.option_paths().map(content).collect();
        let sections: Vec<_> = self.engine.sections().iter().map(Section::name).collect();
        let preludes: Vec<_> = self.engine.preludes().iter().map(Page::text).collect();
        let engine = (env!("CARGO_PKG_VERSION"), sections, preludes);
        Digest::of((self.options, files, engine, &self.root, self.encoding.name()))
    }

    fn run_jobs(&self, workshop: &Workshop<'_>, sources: Vec<Source>) -> Vec<Job> {
        let bar = match ProgressStyle::with_template("{bar:40} {pos}/{len} files") {
            Ok(style) if self.shows_progress => {
                ProgressBar::new(sources.len() as u64).with_style(style)
            }
            _ => ProgressBar::hidden(),
        };
        let jobs =
            sources.into_par_iter().map(|it| workshop.run(it)).inspect(|_| bar.inc(1)).collect();
        bar.finish_and_clear();
        jobs
    }
}

/// The real path of the output folder, unless building there could overwrite a source.
fn make_output(given: &Path, root: &Path) -> Result<PathBuf> {
    let output = fs::create_dir_all(given).and_then(|()| given.canonicalize());
    let output = output.map_err(|cause| cannot("write", given, cause))?;
    let is_page = |entry: fs::DirEntry| {
        entry.path().extension().is_some_and(|it| it == "mhtml") && entry.path().is_file()
    };
    let has_pages = || fs::read_dir(&output).into_iter().flatten().flatten().any(is_page);
    if root.starts_with(&output) || (output.starts_with(root) && has_pages()) {
        let error = cannot("build into", given, "it holds the site's own files");
        return Err(error.with_hint("give the output a folder of its own"));
    }
    Ok(output)
}
