//! All that the pages of a site emit, made at once and kept until a file changes.
//!
//! A page is run as a build runs it. What it makes then answers each request that has none of the
//! variables which the page looked for and missed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use http::header::{CACHE_CONTROL, CONTENT_TYPE, HeaderValue};
use http::{Response, StatusCode};
use mhtml_check::Reach;
use mhtml_eval::{Error, ErrorKind, Files, Ref, Result};
use mhtml_host::Encoding;
use mhtml_stdlib::web::Emission;
use rayon::prelude::*;

use crate::configuration::Configuration;
use crate::dependencies::{Dependencies, Permission, Tracker};
use crate::failure::unreadable;
use crate::render::{FileRender, Rendered, encode};
use crate::routes::{Claims, OutputPath, SiteScanner, SourceFile};

const EMITTING_TAGS: [&str; 2] = ["emit-page", "emit-file"];

/// A page that emits more bytes than this is run for each request.
const MOST_BYTES: usize = 1 << 30;

/// A run that meets the time limit has still parsed some files, so the next gets further.
const MOST_TRIES: usize = 3;

/// What a response has to send.
#[derive(Debug, Clone)]
pub enum Body {
    /// What a page has made.
    Page(Vec<u8>),
    /// A file as it is, and its size.
    File(PathBuf, u64),
    /// The server's own words for the status.
    Notice,
}

impl Body {
    /// A response with this as a page of HTML that no cache keeps.
    pub fn into_html(self, status: StatusCode) -> Response<Self> {
        let mut response = Response::new(self);
        *response.status_mut() = status;
        let headers = [(CONTENT_TYPE, "text/html; charset=utf-8"), (CACHE_CONTROL, "no-cache")];
        let headers = headers.map(|(name, it)| (name, HeaderValue::from_static(it)));
        response.headers_mut().extend(headers);
        response
    }

    /// A file that cannot be read is an error, and not missing.
    pub(super) fn of_file(path: PathBuf) -> Result<Self> {
        let found = std::fs::File::open(&path).and_then(|it| it.metadata());
        let size = found.map_err(|cause| unreadable(&path, cause))?.len();
        Ok(Self::File(path, size))
    }

    pub(super) fn of(emission: &mut Emission<'_, '_>) -> Result<Self> {
        match emission.file {
            Some(file) => Self::of_file(file.into()),
            None => encode(emission.path, emission.escaped()?, Encoding::default()).map(Self::Page),
        }
    }
}

/// The pages of a site, as they are for one URL of its root.
pub(super) struct Emitters {
    pub(super) dependencies: Dependencies,
    /// What is known of each page, in the order of their paths.
    pages: Vec<Arc<Examined>>,
    /// Those that emit.
    pub(super) emitting: Vec<Arc<Examined>>,
    /// What a build would fail for or warn of, as far as that is known here.
    pub(super) problems: Vec<Error>,
}

/// What is known of one page.
pub(super) struct Examined {
    pub(super) source: SourceFile,
    dependencies: Dependencies,
    emits: bool,
    /// What has been made of it, sorted by path. A path is there twice only by mistake.
    pub(super) kept: Vec<(OutputPath, Body)>,
    /// A request that sets one of these must have the page run for it. Without a list, all must.
    pub(super) misses: Option<Vec<Ref<'static>>>,
    problems: Vec<Error>,
}

/// Finds what pages emit.
pub(super) struct Examiner<'a> {
    pub(super) configuration: &'a Arc<Configuration>,
    /// The URL of the site's root.
    pub(super) prefix: &'a str,
    /// Whether the pages are checked too, for their author.
    pub(super) checks: bool,
}

impl Examiner<'_> {
    /// Looks at each page that has changed since `old` was made.
    pub(super) fn site(&self, old: Option<Arc<Emitters>>) -> Emitters {
        let tracker = Tracker::new(&self.configuration.disk, Permission::ReadOnly);
        let note = |folder: &Path| tracker.note_input(Some(folder));
        let scan = SiteScanner::new(self.configuration, None, self.checks, &note).run(&[]);
        // What is out of date is freed before anything is made.
        let mut old = old.map(|it| it.pages.clone()).unwrap_or_default();
        old.retain(|page| page.dependencies.are_current(&self.configuration.disk));
        let examine = |source: &SourceFile| {
            let known = old.binary_search_by_key(&&source.path, |it| &it.source.path);
            known.map_or_else(|_| Arc::new(self.page(source.clone())), |at| old[at].clone())
        };
        let pages: Vec<_> =
            scan.sources.par_iter().filter(|it| it.page.is_some()).map(examine).collect();

        let mut dependencies = tracker.take_notes().dependencies;
        let mut problems = Vec::from_iter(scan.failures.into_iter().map(|(_, error)| error));
        let mut claims = Claims::new(scan.sources.iter());
        for page in &pages {
            dependencies.merge(&page.dependencies);
            problems.extend(page.problems.iter().cloned());
            problems.extend(claims.take(&page.source, page.kept.iter().map(|it| &it.0)).err());
        }
        let emitting = pages.iter().filter(|it| it.emits).cloned().collect();
        Emitters { dependencies, pages, emitting, problems }
    }

    fn page(&self, source: SourceFile) -> Examined {
        let Configuration { website, disk, rules, .. } = &**self.configuration;
        let (root, tracker) = (website.root(), Tracker::new(disk, Permission::ReadOnly));
        let checker = self.configuration.checker(tracker.clone());
        let reach = checker.reach(root, &root.join(&source.path), &EMITTING_TAGS);
        let (dependencies, emits) = (tracker.take_notes().dependencies, reach == Reach::Called);
        let (kept, misses, problems) = Default::default();
        let mut page = Examined { source, dependencies, emits, kept, misses, problems };

        let may_emit = reach == Reach::Unknown || rules.steps_may_emit;
        let tries = if emits { MOST_TRIES } else { usize::from(may_emit) };
        let mut runs = (0..tries).map(|_| self.run(page.source.clone()));
        let is_late = |error: &Error| error.kind() == ErrorKind::TimeLimit;
        let Some(run) = runs.find(|it| !it.own.as_ref().is_err_and(is_late)) else { return page };
        page.dependencies.merge(&run.notes.dependencies);
        page.emits |= run.calls > 0;
        if page.emits && !run.notes.is_volatile {
            if run.own.is_ok() && run.misses.is_some() {
                (page.kept, page.misses) = (run.emitted, run.misses);
                page.kept.sort_by(|a, b| a.0.path.cmp(&b.0.path));
            }
            page.problems = run.own.err().into_iter().chain(run.warnings).collect();
        }
        page
    }

    fn run(&self, source: SourceFile) -> Rendered<Body> {
        let (bytes, encoding) = (AtomicUsize::new(0), Encoding::default());
        let store = Box::new(move |emission: &mut Emission<'_, '_>| {
            if bytes.fetch_add(emission.path.len() + emission.body.len(), Relaxed) > MOST_BYTES {
                emission.call.never_cache();
            }
            Body::of(emission)
        });
        let (configuration, served_at) = (self.configuration.clone(), Some(self.prefix.into()));
        FileRender { configuration, source, encoding, checks: self.checks, served_at, store }.run()
    }
}
