//! Keeps the configuration of a server, and what is made from it, up to date.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Instant, SystemTime};

use mhtml_eval::{Error, ErrorKind, Page, Result, Session};
use mhtml_host::{Stamp, Watcher};

use super::emitters::{Emitters, Examiner};
use crate::configuration::Configuration;
use crate::dependencies::{Cache, Dependencies, Disk, Permission, Tracker};
use crate::routes::{Route, Router};
use crate::steps;
use crate::website::Website;

/// A client chooses the name of the host, and what pages emit is kept for so many names.
const MOST_HOSTS: usize = 4;

/// The bytes of source that are kept, and what each page costs besides its text.
const MOST_SOURCE: usize = 16 << 20;
const PAGE_OVERHEAD: usize = 1024;

/// A site that is being served.
pub struct LiveSite {
    /// What it serves.
    pub website: Arc<Website>,
    disk: Arc<Disk>,
    is_dev: bool,
    attempt: Cache<(), Attempt>,
    last_good: Mutex<Option<Arc<SiteVersion>>>,
}

/// One evaluation of the configuration.
struct Attempt {
    result: Result<Arc<SiteVersion>>,
    dependencies: Dependencies,
}

/// The site under one configuration. It lasts until the requests that use it have ended.
pub struct SiteVersion {
    pub(super) configuration: Arc<Configuration>,
    pub(super) host: Arc<Tracker>,
    pub(super) is_dev: bool,
    /// By the URL of the site's root.
    emitters: Cache<String, Emitters>,
    /// Whether any page emitted when that was last known. If not, all URLs share one entry.
    emits: AtomicBool,
    /// By web path, so that a request for one costs a single look at the disk.
    pages: Cache<String, KeptPage>,
}

struct KeptPage {
    page: Result<Page>,
    /// The file's stamp, unless it could not be read or was too new to be trusted.
    stamp: Option<Stamp>,
    epilogue: Option<Page>,
}

impl KeptPage {
    fn text(&self) -> Option<&str> {
        self.page.as_ref().ok().map(Page::text)
    }
}

impl LiveSite {
    /// A site for visitors or, with a `watcher`, for its author. Pages are then checked too, and the
    /// watcher is given all that they read.
    pub fn new(website: Website, watcher: Option<Arc<Watcher>>) -> Self {
        let (is_dev, disk) = (watcher.is_some(), Arc::new(Disk::new(&website, None, watcher)));
        let (website, attempt) = (Arc::new(website), Cache::new(2));
        Self { website, disk, is_dev, attempt, last_good: Mutex::default() }
    }

    /// The site as it was configured at a request's `arrival`, or later. `report` hears of each evaluation.
    pub fn current(
        &self,
        arrival: Instant,
        report: impl Fn(Result<&Configuration, &Error>),
    ) -> Result<Arc<SiteVersion>> {
        // A shortage may end though no file changes.
        let is_current = |it: &Attempt| {
            !it.result.as_ref().is_err_and(|it| it.kind() == ErrorKind::Unavailable)
                && it.dependencies.hold(&self.disk, arrival)
        };
        let attempt = self.attempt.get(&(), is_current, |old| {
            let (configuration, notes) = Configuration::evaluate(&self.website, &self.disk);
            let told = old.and_then(|it| it.result.as_ref().err().map(Error::to_string));
            if configuration.as_ref().err().is_none_or(|it| Some(it.to_string()) != told) {
                report(configuration.as_ref());
            }
            let result = configuration.map(|it| self.adopt(it));
            Attempt { result, dependencies: notes.dependencies }
        });
        attempt.result.clone()
    }

    /// The site with the last configuration that did not fail.
    pub fn last_good(&self) -> Option<Arc<SiteVersion>> {
        self.last_good.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn adopt(&self, configuration: Configuration) -> Arc<SiteVersion> {
        let weight = |it: &KeptPage| it.text().map_or(0, str::len) + PAGE_OVERHEAD;
        let version = Arc::new(SiteVersion {
            configuration: Arc::new(configuration),
            host: Tracker::new(&self.disk, Permission::Untracked),
            is_dev: self.is_dev,
            emitters: Cache::new(MOST_HOSTS),
            emits: true.into(),
            pages: Cache::weighing(64, MOST_SOURCE, weight),
        });
        // Freeing the old one takes time, and so comes after the lock is given back.
        let _old =
            self.last_good.lock().unwrap_or_else(PoisonError::into_inner).replace(version.clone());
        version
    }
}

impl SiteVersion {
    /// Whether a URL leads to a file that is sent as it is.
    pub fn is_file(&self, url_path: &str) -> bool {
        let route = Router(&self.configuration).find(url_path).ok().flatten();
        route.is_some_and(|it| !self.configuration.rules.files.is_page(it.path.as_ref()))
    }

    pub(super) fn emitters(&self, prefix: &str, arrival: Instant) -> Arc<Emitters> {
        let examiner = Examiner { configuration: &self.configuration, prefix, checks: self.is_dev };
        let is_current = |it: &Emitters| it.dependencies.hold(&self.configuration.disk, arrival);
        let (key, make) =
            (if self.emits.load(Relaxed) { prefix } else { "" }, |old| examiner.site(old));
        let all = self.emitters.get(key, is_current, make);
        self.emits.store(!all.emitting.is_empty(), Relaxed);
        if key == prefix || all.emitting.is_empty() { all } else { self.emitters(prefix, arrival) }
    }

    /// Whether a link leads the route to what must not run. A page that is kept has passed this test.
    pub(super) fn may_run(&self, route: &Route) -> Result<bool> {
        let is_kept = self.pages.peek(&route.path).is_some_and(|it| it.stamp == Some(route.stamp));
        Ok(is_kept || Router(&self.configuration).real_path(route)?.is_some())
    }

    /// The page of a route, with its epilogue.
    pub(super) fn page(&self, route: &Route, session: &mut Session) -> Result<Page> {
        let has_steps = self.configuration.rules.has_steps;
        let epilogue = if has_steps { steps::get(session, steps::epilogue)? } else { None };
        let is_current = |it: &KeptPage| {
            it.stamp == Some(route.stamp)
                && it.epilogue.as_ref().map(Page::text) == epilogue.as_ref().map(Page::text)
        };
        let path = || Router(&self.configuration).on_disk(&route.path);
        let kept = self.pages.get(&route.path, is_current, |old| {
            let time = SystemTime::now();
            let page = steps::read_page(session, &path(), epilogue.as_ref());
            let stamp = Some(route.stamp).filter(|it| page.is_ok() && it.was_settled_at(time));
            // The old page has been parsed already.
            let same = old
                .filter(|it| it.text().is_some_and(|it| page.iter().any(|new| new.text() == it)));
            let page = same.map_or(page, |it| it.page.clone());
            KeptPage { page, stamp, epilogue: epilogue.clone() }
        });
        kept.page.clone()
    }
}
