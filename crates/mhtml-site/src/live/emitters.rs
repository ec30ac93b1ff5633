//! All that the pages of a site emit, made at once and kept until a file changes.
//!
//! A page is run as a build runs it. What it makes then answers each request that has none of the
//! variables which the page looked for and missed.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use http::{Response, StatusCode};
use mhtml_check::Reach;
use mhtml_eval::{Error, ErrorKind, Ref, Result};
use mhtml_host::Encoding;
use mhtml_stdlib::web::Emission;
use rayon::prelude::*;

use crate::configuration::Configuration;
use crate::dependencies::{Dependencies, Permission, Tracker};
use crate::render::{FileRender, Rendered, encode};
use crate::routes::{Claims, OutputPath, Scan, SourceFile};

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
    /// A file, as it is.
    File(PathBuf),
    /// The server's own words for the status.
    Notice,
}

impl Body {
    /// A response that has only its status.
    pub fn notice(status: StatusCode) -> Response<Self> {
        let mut response = Response::new(Self::Notice);
        *response.status_mut() = status;
        response
    }

    pub(super) fn of(emission: &mut Emission<'_, '_>) -> Result<Self> {
        match emission.file {
            Some(file) => Ok(Self::File(file.into())),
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

pub(super) struct Examined {
    pub(super) source: SourceFile,
    dependencies: Dependencies,
    emits: bool,
    /// There are none if the page must be run for each request.
    pub(super) kept: Option<Kept>,
    problems: Vec<Error>,
}

pub(super) struct Kept {
    /// What is at each path. There are several only by mistake.
    pub(super) files: HashMap<String, Vec<(OutputPath, Body)>>,
    paths: Vec<OutputPath>,
    /// A request that sets one of these must have the page run for it.
    pub(super) misses: Vec<Ref<'static>>,
}

impl Emitters {
    /// Looks at each page that has changed since `old` was made. For an author it `checks` them too.
    pub(super) fn find(
        configuration: &Arc<Configuration>,
        prefix: &str,
        checks: bool,
        old: Option<Arc<Self>>,
    ) -> Self {
        let (disk, tracker) =
            (&configuration.disk, Tracker::new(&configuration.disk, Permission::ReadOnly));
        let scan = Scan::for_server(configuration, checks, &*tracker);
        let mut old = old.map(|it| it.pages.clone()).unwrap_or_default();
        // What is out of date is freed before anything is made.
        old.retain(|page| page.dependencies.are_current(disk));
        let examine = |source: &SourceFile| match old
            .binary_search_by_key(&&source.path, |it| &it.source.path)
        {
            Ok(at) => old[at].clone(),
            Err(_) => Arc::new(Examined::of(configuration, source, prefix, checks)),
        };
        let pages: Vec<_> =
            scan.sources.par_iter().filter(|it| it.page.is_some()).map(examine).collect();

        let mut dependencies = std::mem::take(&mut tracker.notes().dependencies);
        let mut problems = Vec::from_iter(scan.failures.into_iter().map(|(_, error)| error));
        let mut claims = Claims::new(scan.sources.iter());
        for page in &pages {
            dependencies.merge(&page.dependencies);
            problems.extend(page.problems.iter().cloned());
            problems.extend(
                claims.take(&page.source, page.kept.as_ref().map_or(&[], |it| &it.paths)).err(),
            );
        }
        let emitting = pages.iter().filter(|it| it.emits).cloned().collect();
        Self { dependencies, pages, emitting, problems }
    }
}

impl Examined {
    fn of(
        configuration: &Arc<Configuration>,
        source: &SourceFile,
        prefix: &str,
        checks: bool,
    ) -> Self {
        let (root, tracker) =
            (configuration.website.root(), Tracker::new(&configuration.disk, Permission::ReadOnly));
        let reach = configuration.checker(tracker.clone()).reach(
            root,
            &root.join(&source.path),
            &EMITTING_TAGS,
        );
        let reach = if configuration.steps_may_emit { reach.max(Reach::Unknown) } else { reach };
        let dependencies = std::mem::take(&mut tracker.notes().dependencies);
        let mut page = Self {
            source: source.clone(),
            dependencies,
            emits: false,
            kept: None,
            problems: Vec::new(),
        };
        let tries = match reach {
            Reach::Never => return page,
            Reach::Unknown => 1,
            Reach::Called => MOST_TRIES,
        };
        let is_late =
            |it: &Rendered<_>| it.own.as_ref().is_err_and(|it| it.kind() == ErrorKind::TimeLimit);
        let mut runs = (0..tries).map(|_| run(configuration, source, prefix, checks));
        let Some(rendered) = runs.find(|it| !is_late(it)) else {
            return Self { emits: reach == Reach::Called, ..page };
        };
        page.dependencies.merge(&rendered.dependencies);
        page.emits = reach == Reach::Called || rendered.calls > 0;
        if page.emits && !rendered.is_volatile {
            page.problems =
                rendered.own.clone().err().into_iter().chain(rendered.warnings).collect();
            let misses = rendered.misses.filter(|_| rendered.own.is_ok());
            page.kept = misses.map(|misses| Kept::new(rendered.emitted, misses));
        }
        page
    }
}

impl Kept {
    fn new(emitted: Vec<(OutputPath, Body)>, misses: Vec<Ref<'static>>) -> Self {
        let (paths, mut files) =
            (emitted.iter().map(|it| it.0.clone()).collect(), HashMap::<_, Vec<_>>::new());
        emitted.into_iter().for_each(|it| files.entry(it.0.path.clone()).or_default().push(it));
        Self { files, paths, misses }
    }
}

fn run(
    configuration: &Arc<Configuration>,
    source: &SourceFile,
    prefix: &str,
    checks: bool,
) -> Rendered<Body> {
    let bytes = AtomicUsize::new(0);
    let store = Box::new(move |emission: &mut Emission<'_, '_>| {
        if bytes.fetch_add(emission.path.len() + emission.body.len(), Relaxed) > MOST_BYTES {
            emission.call.never_cache();
        }
        Body::of(emission)
    });
    let (configuration, source, served_at) =
        (configuration.clone(), source.clone(), Some(prefix.into()));
    FileRender { configuration, source, encoding: Encoding::default(), checks, served_at, store }
        .run()
}
