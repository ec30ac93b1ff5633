//! Runs one page without a request.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mhtml_eval::internal::{self, Baseline};
use mhtml_eval::{Call, Error, Ref, Result, Session, Text};
use mhtml_host::Encoding;
use mhtml_stdlib::web::{self, Emission, Outlet};

use super::encoding::{encode, redirection};
use super::shares::{Finished, MAIN, Shares, Turn};
use crate::configuration::Configuration;
use crate::dependencies::{Notes, Permission, Tracker};
use crate::routes::{OutputPath, SourceFile};
use crate::steps;

/// The packages in which a request sets variables.
const OF_REQUESTS: [&str; 6] =
    ["default", "env", "mhtml", "mhttpd", "mhttpd-received-headers", "posted"];

/// A page that has been emitting for so long gets the help of idle cores.
const LONG: Duration = Duration::from_millis(30);

/// The same for a page whose outputs are mostly kept from the last build, and so leave less to share.
const LONGER: Duration = Duration::from_millis(500);

type Store<T> = dyn Fn(&mut Emission<'_, '_>) -> Result<T> + Send + Sync;

/// How one page is to be made into files.
pub struct FileRender<T> {
    /// The site.
    pub configuration: Arc<Configuration>,
    /// The page.
    pub source: SourceFile,
    /// The charset of its own file.
    pub encoding: Encoding,
    /// Whether it is checked too. The checker's errors fail it.
    pub checks: bool,
    /// For a server, the URL of the site's root. The page may then change nothing, and is stopped if
    /// it turns out to be [volatile](Notes::is_volatile).
    pub served_at: Option<String>,
    /// Puts an emitted page or file somewhere, on any thread.
    pub store: Box<Store<T>>,
}

/// What came of a page.
pub struct Rendered<T> {
    /// The content of its own file.
    pub own: Result<Vec<u8>>,
    /// What it has emitted, in order.
    pub emitted: Vec<(OutputPath, T)>,
    /// Those of the render, and those of the checker.
    pub warnings: Vec<Error>,
    /// What it depends on.
    pub notes: Notes,
    /// How often it has called a tag that emits, outside the body of another.
    pub(crate) calls: usize,
    /// For a server, the variables which it would see in a request. There is no list if it might see any.
    pub(crate) misses: Option<Vec<Ref<'static>>>,
}

/// A page, and how its bodies are divided among its runs.
type SharedRender<T> = (FileRender<T>, Shares<Rendered<T>>);

/// One run of a page, on one thread.
struct PageRun<T> {
    shared: Arc<SharedRender<T>>,
    tracker: Arc<Tracker>,
    /// There is none if the run only counts the bodies, or needs no more of them.
    share: Option<usize>,
    turn: Turn,
    /// When the first body began, until help is called.
    since: Option<Instant>,
    /// How many of its bodies have been made into new output.
    escaped: usize,
    made: Rendered<T>,
    /// The variables before the first body of all.
    baseline: Baseline,
    /// Those of the variables after the first body and after the last.
    hashes: [Option<u64>; 2],
}

impl<T: Send + 'static> FileRender<T> {
    /// Runs the page. What it emits is made on all cores that are idle.
    pub fn run(self) -> Rendered<T> {
        let shared = Arc::new((self, Shares::new()));
        let (made, _) = PageRun::start(&shared, Some(MAIN));
        // A page that has failed may still have helpers.
        shared.1.join(None);
        made
    }

    /// Makes the content of the page's own file.
    fn evaluate(&self, session: &mut Session) -> Result<Vec<u8>> {
        let (root, path) = (self.configuration.website.root(), self.source.output());
        session.hold_prints();
        if let Some(prefix) = &self.served_at {
            session.set("mhtml::http-prefix", Text::data(prefix))?;
        }
        web::set_path_variables(session, root, &format!("/{}", self.source.path))?;
        let mut was_replaced = false;
        let output = web::render_file(session, path, |session| {
            if self.served_at.is_some() {
                internal::note_misses(session, &OF_REQUESTS);
            }
            if !session.has_ended() && !steps::end_before_page(session)? {
                let epilogue = steps::get(session, steps::epilogue)?;
                let page =
                    steps::read_page(session, &root.join(&self.source.path), epilogue.as_ref())?;
                session.run(&page)?;
            }
            was_replaced = session.has_ended();
            Ok(())
        })?;
        let status = session.exit_status();
        if status != 0 {
            return Err(Error::new(format!("the page ended with status {status}")));
        }
        session.run_deferred()?;
        if !output.is_text() {
            return Ok(output.into_bytes());
        }
        let text = output.into_string();
        match redirection(&text).filter(|_| was_replaced) {
            Some(forwarding) => Ok(forwarding.into_bytes()),
            None => encode(path, text, self.encoding),
        }
    }
}

impl<T: Send + 'static> PageRun<T> {
    fn start(shared: &Arc<SharedRender<T>>, share: Option<usize>) -> Finished<Rendered<T>> {
        let render @ FileRender { configuration, source, served_at, checks, .. } = &shared.0;
        let is_free = share == Some(MAIN) && served_at.is_none();
        let permission = if is_free { Permission::Full } else { Permission::ReadOnly };
        let tracker = Tracker::new(&configuration.disk, permission);
        let (shared, host, made) = (shared.clone(), tracker.clone(), Rendered::new());
        let (turn, since, escaped, baseline, hashes) = Default::default();
        let run =
            Self { shared, tracker: host, share, turn, since, escaped, made, baseline, hashes };
        let run = Rc::new(RefCell::new(run));
        // A distribution's tag may panic. Nothing of its session is used afterwards.
        let own = catch_unwind(AssertUnwindSafe(|| {
            let mut session = match served_at {
                Some(_) => configuration.start.session().with_host(tracker.clone()),
                None => configuration.whole_session(&tracker)?,
            };
            web::emit_into(&mut session, run.clone())?;
            let (own, made) = (render.evaluate(&mut session), &mut run.borrow_mut().made);
            made.add(session.take_warnings(), internal::take_misses(&mut session));
            own
        }));
        let Self { made, hashes, .. } = &mut *run.borrow_mut();
        made.own = own.unwrap_or_else(|payload| Err(panicked(&source.path, &*payload)));
        // A finding may explain why the page failed, so it is checked in any case.
        if *checks && share == Some(MAIN) {
            let checked = configuration.check(tracker.clone(), &source.path, &mut made.warnings);
            made.own = made.own.clone().and_then(|own| checked.map(|()| own));
        }
        let of_helpers = std::mem::replace(&mut made.notes, tracker.take_notes());
        made.notes.merge(&of_helpers);
        let hashes = hashes.map(|it| it.filter(|_| !made.notes.has_changed_files));
        (std::mem::replace(made, Rendered::new()), hashes)
    }

    /// Counts the bodies, and then makes some. The page's own output must not depend on which.
    fn help(shared: &Arc<SharedRender<T>>) {
        let (Rendered { own: Ok(own), calls, .. }, _) = Self::start(shared, None) else { return };
        let Some(share) = shared.1.divide(calls) else { return };
        let finished = Some(Self::start(shared, Some(share)));
        shared.1.finish(share, finished.filter(|it| it.0.own.as_ref().ok() == Some(&own)));
    }

    /// Takes over what the helpers have made, if they started from these variables.
    fn join(&mut self, hash: Option<u64>) {
        // A helper has not seen what this run has written.
        let hash = hash.filter(|_| !self.tracker.notes().has_changed_files);
        for other in self.shared.1.join(hash).into_iter().flatten() {
            self.made.emitted.extend(other.emitted);
            self.made.notes.merge(&other.notes);
            self.made.add(other.warnings, other.misses);
            self.share = None;
        }
    }
}

impl<T: Send + 'static> Outlet for PageRun<T> {
    fn wants(&mut self, call: &Call<'_>, _: &str, is_nested: bool) -> bool {
        let long = if 2 * self.escaped >= self.made.calls { LONG } else { LONGER };
        if is_nested {
            return true;
        } else if self.made.calls == 0 {
            self.baseline = Baseline::of(call);
            self.since = (self.share == Some(MAIN)).then(Instant::now);
        } else if self.since.take_if(|it| it.elapsed() > long).is_some() {
            for _ in 1..rayon::current_num_threads() {
                let shared = Arc::downgrade(&self.shared);
                rayon::spawn(move || shared.upgrade().iter().for_each(Self::help));
            }
        }
        self.turn = self.share.map_or(Turn::Skip, |it| self.shared.1.turn(it, self.made.calls));
        self.made.calls += 1;
        self.turn != Turn::Skip
    }

    fn take(&mut self, mut emission: Emission<'_, '_>) -> Result<()> {
        let FileRender { configuration, served_at, store, .. } = &self.shared.0;
        if self.turn != Turn::Repeat {
            emission.file.iter().try_for_each(|it| configuration.check_copy(it))?;
            self.made.emitted.push((OutputPath::of(&emission), store(&mut emission)?));
            self.escaped += usize::from(emission.was_escaped || emission.file.is_some());
        }
        let hash = || self.baseline.hash(emission.call);
        let is_useless = served_at.is_some() && self.tracker.notes().is_volatile;
        let useless = || Error::new("what this run makes cannot be used");
        match self.turn {
            _ if is_useless => return Err(useless()),
            _ if emission.is_nested => {}
            Turn::Repeat => self.hashes[0] = Some(hash().ok_or_else(useless)?),
            Turn::MakeLast if self.share == Some(MAIN) => self.join(hash()),
            Turn::MakeLast => self.hashes[1] = hash(),
            Turn::Make | Turn::Skip => {}
        }
        Ok(())
    }
}

impl<T> Rendered<T> {
    fn new() -> Self {
        let (emitted, warnings, notes) = Default::default();
        Self { own: Ok(Vec::new()), emitted, warnings, notes, calls: 0, misses: Some(Vec::new()) }
    }

    fn add(&mut self, warnings: Vec<Error>, misses: Option<Vec<Ref<'static>>>) {
        self.warnings.extend(warnings);
        self.misses = self.misses.take().zip(misses).map(|(own, other)| [own, other].concat());
    }
}

fn panicked(source: &str, payload: &(dyn std::any::Any + Send)) -> Error {
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or_else(|| payload.downcast_ref().copied()).unwrap_or("no message");
    Error::new(format!("cannot build {source}: a tag panicked: {message}"))
}
