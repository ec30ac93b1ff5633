//! All the pages that one page emits, made at once and kept until a file changes.
//!
//! The page is run without a request, as a build runs it. What it makes then answers each request
//! that has none of the variables which the page looked for and missed.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::{Call, Error, ErrorKind, Page, Ref, Result, Text};
use mhtml_host::Stamp;
use mhtml_stdlib::web::{self, Emission};

use super::premises::Premises;
use super::rehearsal::Rehearsal;
use super::route::Route;
use super::{Configuration, Site};

/// The packages in which a request sets variables.
const OF_REQUESTS: [&str; 6] =
    ["default", "env", "mhtml", "mhttpd", "mhttpd-received-headers", "posted"];

/// The pages of an edition that is larger are made one at a time.
const MOST_BYTES: usize = 1 << 30;

/// A client chooses the name of the host, and each name needs an edition of its own.
const MOST_PER_PAGE: usize = 3;

/// A run that meets the time limit has still parsed some files, so the next gets further.
const MOST_TRIES: usize = 3;

/// By the web path of the page that emits them, the one used last at the back.
#[derive(Default)]
pub(super) struct Editions(Mutex<HashMap<String, VecDeque<(String, Shelf)>>>);

/// The place of one edition. It is locked while that is made, so that other requests wait for it.
#[derive(Clone, Default)]
pub(super) struct Shelf(Arc<Mutex<Option<Kept>>>);

struct Kept {
    /// There is none if the page must be run for each request.
    edition: Option<Arc<Edition>>,
    source: Stamp,
    premises: Premises,
}

pub(super) struct Edition {
    /// By their paths below the root.
    pages: HashMap<String, String>,
    misses: Vec<Ref<'static>>,
}

/// A page that emits others.
pub(super) struct Emitter<'a> {
    pub(super) site: &'a Site,
    pub(super) configuration: &'a Configuration,
    pub(super) route: &'a Route,
    pub(super) page: &'a Page,
    /// The URL of the site's root.
    pub(super) prefix: &'a str,
}

impl Editions {
    pub(super) fn shelf(&self, Emitter { route, prefix, .. }: &Emitter<'_>) -> Shelf {
        let mut all = lock(&self.0);
        let shelves = all.entry(route.path.clone()).or_default();
        let known =
            shelves.iter().position(|(it, _)| it == prefix).and_then(|it| shelves.remove(it));
        let (prefix, shelf) = known.unwrap_or_else(|| ((*prefix).into(), Shelf::default()));
        shelves.drain(..shelves.len().saturating_sub(MOST_PER_PAGE - 1));
        shelves.push_back((prefix, shelf.clone()));
        shelf
    }
}

impl Shelf {
    /// The present edition, which is made if need be.
    pub(super) fn edition(&self, emitter: &Emitter<'_>) -> Option<Arc<Edition>> {
        let mut kept = lock(&self.0);
        if !kept.as_mut().is_some_and(|it| it.source == emitter.route.stamp && it.premises.hold()) {
            // The old pages are freed before the new ones are made.
            *kept = None;
            *kept = Some(emitter.rehearse());
        }
        kept.as_ref()?.edition.clone()
    }

    /// Does what can wait until a request has its answer.
    pub(super) fn review(&self) {
        if let Ok(mut kept) = self.0.try_lock() {
            kept.iter_mut().for_each(|kept| kept.premises.review());
        }
    }
}

impl Edition {
    /// Whether the page would make the same for the request that `call` belongs to.
    pub(super) fn suits(&self, call: &mut Call<'_>) -> bool {
        self.misses.iter().all(|name| call.variable(name).is_none())
    }

    pub(super) fn page(&self, path: &str) -> Option<&str> {
        self.pages.get(path).map(String::as_str)
    }
}

impl Emitter<'_> {
    /// A failure is not reported: the request then runs the page itself, and meets it if it matters.
    fn rehearse(&self) -> Kept {
        let (start, host) =
            (SystemTime::now(), Arc::new(Rehearsal::new(self.site.page_host.clone())));
        let is_late =
            |run: &Result<_>| run.as_ref().is_err_and(|it| it.kind() == ErrorKind::TimeLimit);
        let run = (0..MOST_TRIES).map(|_| self.run(&host)).find(|run| !is_late(run));
        let edition = run.and_then(Result::ok).flatten().filter(|_| !host.may_vary()).map(Arc::new);
        let mut stamps = host.take_stamps();
        stamps.insert(self.site.root.join(&self.route.path[1..]), Some(self.route.stamp));
        Kept { edition, source: self.route.stamp, premises: Premises::new(stamps, start) }
    }

    fn run(&self, host: &Arc<Rehearsal>) -> Result<Option<Edition>> {
        let mut session = self.configuration.start.session().with_host(host.clone());
        session.hold_prints();
        session.set("mhtml::http-prefix", Text::data(self.prefix))?;
        web::set_path_variables(&mut session, &self.site.root, &self.route.path)?;

        let (pages, mut bytes) = (Rc::new(RefCell::new(HashMap::new())), 0);
        let (kept, watched) = (pages.clone(), host.clone());
        let keep = move |page: Emission<'_, '_>| {
            let page = page.finish()?;
            bytes += page.path().len() + page.text().len();
            if bytes > MOST_BYTES || watched.may_vary() {
                return Err(Error::new("these pages cannot be kept"));
            }
            kept.borrow_mut().insert(page.path().to_owned(), page.text().to_owned());
            Ok(())
        };
        let (run, misses) = session.noting_misses(&OF_REQUESTS, |session| {
            web::stream_emitted(session, |_| true, keep, |it| it.run(self.page))?;
            session.run_deferred()
        });
        run?;
        self.site.report_warnings(session.take_warnings());
        let misses = misses.filter(|_| !session.has_used_extension());
        Ok(misses.map(|misses| Edition { pages: pages.take(), misses }))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
