//! Runs one page without a request.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mhtml_eval::internal::{self, state_hash};
use mhtml_eval::{Error, Ref, Result, Session, Text};
use mhtml_host::Encoding;
use mhtml_stdlib::web::{self, Emission, Outlet};

use super::encoding::{encode, redirection};
use super::shares::{Finished, MAIN, Shares, Turn};
use crate::configuration::Configuration;
use crate::dependencies::{Dependencies, Permission, Tracker};
use crate::routes::{OutputPath, SourceFile};
use crate::steps;

/// The packages in which a request sets variables.
const OF_REQUESTS: [&str; 6] =
    ["default", "env", "mhtml", "mhttpd", "mhttpd-received-headers", "posted"];

/// A page that has been emitting for so long gets the help of idle cores.
const LONG: Duration = Duration::from_millis(5);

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
    /// it turns out to be [volatile](Rendered::is_volatile).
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
    /// What it has read.
    pub dependencies: Dependencies,
    /// Whether it may come out differently though none of that changes.
    pub is_volatile: bool,
    /// How often it has called a tag that emits, outside the body of another.
    pub(crate) calls: usize,
    /// For a server, the variables which it would see in a request. There is no list if it might see any.
    pub(crate) misses: Option<Vec<Ref<'static>>>,
}

/// The runs of one page on all threads.
struct Runs<T> {
    render: FileRender<T>,
    shares: Shares<Rendered<T>>,
}

/// Receives what one run emits.
struct Collector<T> {
    runs: Arc<Runs<T>>,
    tracker: Arc<Tracker>,
    /// There is none if the run only counts the bodies.
    share: Option<usize>,
    calls: usize,
    turn: Turn,
    /// When the first body began, until help is called.
    since: Option<Instant>,
    hashes: [Option<u64>; 2],
    emitted: Vec<(OutputPath, T)>,
    /// What the helpers have made, which spares this run all further bodies.
    helped: Option<Vec<Rendered<T>>>,
}

impl<T: Send + 'static> FileRender<T> {
    /// Runs the page. What it emits is made on all cores that are idle.
    pub fn run(self) -> Rendered<T> {
        let permission =
            if self.served_at.is_some() { Permission::ReadOnly } else { Permission::Full };
        Arc::new(Runs { render: self, shares: Shares::new() }).run(Some(MAIN), permission).made
    }

    fn session(&self, tracker: &Arc<Tracker>) -> Result<Session> {
        let Some(prefix) = &self.served_at else {
            return self.configuration.whole_session(tracker);
        };
        let mut session = self.configuration.start.session().with_host(tracker.clone());
        session.set("mhtml::http-prefix", Text::data(prefix)).map(|()| session)
    }

    /// Makes the content of the page's own file.
    fn evaluate(&self, session: &mut Session) -> Result<Vec<u8>> {
        let (root, path) = (self.configuration.website.root(), self.source.output());
        session.hold_prints();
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
        if session.exit_status() != 0 {
            return Err(Error::new(format!(
                "the page ended with status {}",
                session.exit_status()
            )));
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

impl<T: Send + 'static> Runs<T> {
    fn run(
        self: &Arc<Self>,
        share: Option<usize>,
        permission: Permission,
    ) -> Finished<Rendered<T>> {
        let (render, tracker) =
            (&self.render, Tracker::new(&self.render.configuration.disk, permission));
        let collector = Rc::new(RefCell::new(Collector {
            runs: self.clone(),
            tracker: tracker.clone(),
            share,
            calls: 0,
            turn: Turn::Skip,
            since: None,
            hashes: [None; 2],
            emitted: Vec::new(),
            helped: None,
        }));
        let (mut warnings, mut misses) = (Vec::new(), None);
        // A distribution's tag may panic. Nothing of its session is used afterwards.
        let own = catch_unwind(AssertUnwindSafe(|| {
            let mut session = render.session(&tracker)?;
            web::emit_into(&mut session, collector.clone())?;
            let own = render.evaluate(&mut session);
            (warnings, misses) = (session.take_warnings(), internal::take_misses(&mut session));
            own
        }));
        let mut own = own.unwrap_or_else(|payload| Err(panicked(&render.source.path, &*payload)));
        if render.checks && share == Some(MAIN) {
            // A finding may explain why the page failed, so it is checked in any case.
            let checked =
                render.configuration.check(tracker.clone(), &render.source.path, &mut warnings);
            own = own.and_then(|own| checked.map(|()| own));
        }
        let (mut collector, notes) =
            (collector.borrow_mut(), std::mem::take(&mut *tracker.notes()));
        let mut made = Rendered {
            own,
            emitted: std::mem::take(&mut collector.emitted),
            warnings,
            dependencies: notes.dependencies,
            is_volatile: notes.is_volatile,
            calls: collector.calls,
            misses,
        };
        collector.helped.take().into_iter().flatten().for_each(|it| made.add(it));
        let [first, last] = if notes.has_changed_files { [None; 2] } else { collector.hashes };
        Finished { first, last, made }
    }

    /// Counts the bodies, and then makes some. The page's own output must not depend on which.
    fn help(self: &Arc<Self>) {
        let Rendered { own: Ok(own), calls, .. } = self.run(None, Permission::ReadOnly).made else {
            return;
        };
        if let Some(share) = self.shares.divide(calls) {
            let finished = Some(self.run(Some(share), Permission::ReadOnly));
            self.shares.finish(
                share,
                finished.filter(|it| it.made.own.as_ref().is_ok_and(|it| *it == own)),
            );
        }
    }
}

impl<T: Send + 'static> Outlet for Collector<T> {
    fn wants(&mut self, _: &str, is_nested: bool) -> bool {
        if is_nested {
            return true;
        }
        if self.calls == 0 && self.share == Some(MAIN) {
            self.since = Some(Instant::now());
        } else if self.since.take_if(|it| it.elapsed() > LONG).is_some() {
            for runs in vec![Arc::downgrade(&self.runs); rayon::current_num_threads() - 1] {
                rayon::spawn(move || runs.upgrade().iter().for_each(Runs::help));
            }
        }
        let share = self.share.filter(|_| self.helped.is_none());
        self.turn = share.map_or(Turn::Skip, |it| self.runs.shares.turn(it, self.calls));
        self.calls += 1;
        self.turn != Turn::Skip
    }

    fn take(&mut self, mut emission: Emission<'_, '_>) -> Result<()> {
        let FileRender { configuration, served_at, store, .. } = &self.runs.render;
        if served_at.is_some() && self.tracker.notes().is_volatile {
            return Err(Error::new("these pages cannot be kept"));
        }
        if self.turn != Turn::Repeat {
            emission.file.iter().try_for_each(|it| configuration.check_copy(it))?;
            self.emitted.push((OutputPath::of(&emission), store(&mut emission)?));
        }
        match self.turn {
            _ if emission.is_nested => {}
            Turn::Repeat => {
                let hash = state_hash(emission.call)
                    .ok_or_else(|| Error::new("this page cannot be divided"));
                self.hashes[0] = Some(hash?);
            }
            Turn::MakeLast if self.share == Some(MAIN) => {
                // A helper has not seen what this run has written.
                let hash =
                    state_hash(emission.call).filter(|_| !self.tracker.notes().has_changed_files);
                self.helped = self.runs.shares.join(hash);
            }
            Turn::MakeLast => self.hashes[1] = state_hash(emission.call),
            Turn::Make | Turn::Skip => {}
        }
        Ok(())
    }
}

impl<T> Rendered<T> {
    /// Adds the work of a helper.
    fn add(&mut self, other: Self) {
        self.emitted.extend(other.emitted);
        self.warnings.extend(other.warnings);
        self.dependencies.merge(&other.dependencies);
        self.is_volatile |= other.is_volatile;
        self.misses =
            self.misses.take().zip(other.misses).map(|(own, other)| [own, other].concat());
    }
}

fn panicked(source: &str, payload: &(dyn std::any::Any + Send)) -> Error {
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or_else(|| payload.downcast_ref().copied()).unwrap_or("no message");
    Error::new(format!("cannot build {source}: a tag panicked: {message}"))
}
