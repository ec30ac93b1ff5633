//! One render.

mod assign;
mod evaluate;
mod file;
mod output;
mod recent;
mod shortcut;
mod sink;
mod snapshot;
mod spool;
mod stack;
mod tape;
mod walk;

use std::any::Any;
use std::cell::Cell;
use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::sync::Arc;

pub use output::Output;
pub(crate) use output::Piece;
pub(crate) use recent::Recent;
pub use snapshot::Snapshot;

use self::file::Files;
use self::sink::Sink;
use crate::definition::Calls;
use crate::error::Jump;
use crate::escape::Writer;
use crate::ledger::{self, Charge, Ledger};
use crate::meter::Meter;
use crate::tree::Site;
use crate::vars::Vars;
use crate::{
    Array, Block, Bytes, Call, Cancel, Engine, Error, Escape, Host, Page, Ref, Result, Text, Value,
};

/// More warnings than this say nothing new.
const MOST_WARNINGS: usize = 1000;

/// The most room that is made for output before any is written.
const FIRST_OUTPUT: usize = 8 << 10;

/// A log that a page keeps, and shows only if it asks to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Log {
    /// The page's own messages, and warnings.
    Debug,
    /// Failures of the operating system.
    SystemError,
}

/// The state of one render: variables, definitions and output. It stays on the thread that made it.
///
/// ```
/// use mhtml_eval::{Engine, Page, Section, Tag, Text};
///
/// const WHO: Tag = Tag::simple("who", "", |call| Ok(call.get(&"visitor".into())));
/// let engine = Engine::builder().section(Section::new("demo", &[WHO])).build();
///
/// let mut session = engine.session();
/// session.set("visitor", Text::data("R&D"))?;
/// assert_eq!(session.render(&Page::new("hello", "<p><who>"))?, "<p>R&amp;D");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
pub struct Session {
    pub(crate) vars: Vars,
    pub(crate) meter: Meter,
    pub(crate) out: Sink,
    /// The arrays that the running routine has on loan.
    pub(crate) lent_arrays: Vec<Array>,
    pub(crate) calls: Calls,
    /// What the `<return>` that is under way gives.
    pub(crate) returned: Value,
    pub(crate) caching: bool,
    pub(crate) engine: Engine,
    pub(crate) host: Arc<dyn Host>,
    pub(crate) files: Files,
    rescans: Recent<Text, Block>,
    /// The names of the calls in progress, while the page has them tracked.
    pub(crate) trace: Vec<Text>,
    pub(crate) logs: [Text; 2],
    pub(crate) states: Vec<Box<dyn Any>>,
    pub(crate) deferred: VecDeque<(Block, Charge)>,
    pub(crate) escape: Escape,
    pub(crate) printer: Writer,
    held: Option<output::Held>,
    /// Bytes that replace the whole output.
    pub(crate) binary: Option<Bytes>,
    pub(crate) exit_status: Option<i32>,
    pub(crate) used_extension: Cell<bool>,
    warnings: Vec<Error>,
    warned_at: HashSet<(String, usize)>,
    ledger: Ledger,
    free_stack: Option<usize>,
    started: bool,
    ended: bool,
}

impl Session {
    pub(crate) fn new(engine: Engine) -> Self {
        let vars = Vars::new(engine.0.builtins.clone(), engine.0.options.caching);
        Self::with_vars(engine, vars)
    }

    fn with_vars(engine: Engine, vars: Vars) -> Self {
        let options = &engine.0.options;
        Self {
            vars,
            meter: Meter::new(options.limits),
            out: Sink::default(),
            lent_arrays: Vec::new(),
            calls: Calls::default(),
            returned: Value::EMPTY,
            caching: options.caching,
            host: options.host.clone(),
            files: Files::default(),
            rescans: Recent::default(),
            trace: Vec::new(),
            logs: Default::default(),
            states: Vec::new(),
            deferred: VecDeque::new(),
            escape: options.escape,
            printer: Writer::new(options.escape, false),
            held: None,
            binary: None,
            exit_status: None,
            used_extension: Cell::new(false),
            warnings: Vec::new(),
            warned_at: HashSet::new(),
            ledger: Ledger::new(options.limits.memory),
            free_stack: None,
            started: false,
            ended: false,
            engine,
        }
    }

    /// Gives this render a host of its own, in place of the engine's.
    #[must_use]
    pub fn with_host(self, host: Arc<dyn Host>) -> Self {
        Self { host, ..self }
    }

    /// Changes the host from here on, and gives the one that it had.
    pub fn replace_host(&mut self, host: Arc<dyn Host>) -> Arc<dyn Host> {
        std::mem::replace(&mut self.host, host)
    }

    /// Lets `cancel` stop this render.
    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.meter.watch.cancel = Some(cancel.clone());
        self
    }

    /// Keeps long output in pieces, which a new process fills faster than one string. This is for
    /// output that is [written out](Output::pieces): joining the pieces again costs a copy.
    #[must_use]
    pub fn with_output_in_pieces(mut self) -> Self {
        self.out.tape.may_spool = true;
        self
    }

    /// Counts steps and time afresh from now, for a session that outlives one piece of work.
    pub fn restart_limits(&mut self) {
        self.meter.restart();
    }

    /// Sets a variable. `name` may have a package, an index or `[]`.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.act(|call| call.set(&Ref::parse(&Text::source(name)), value.into()))
    }

    /// Does the whole of a render: [`run`](Self::run), [`finish`](Self::finish) and
    /// [`run_deferred`](Self::run_deferred). If it fails, the output and the deferred work are
    /// dropped, so that another page can take its place.
    pub fn render(&mut self, page: &Page) -> Result<String> {
        let output = self.run(page).and_then(|()| self.finish());
        let output = output.and_then(|output| self.run_deferred().map(|()| output));
        output.map(Output::into_string).inspect_err(|_| {
            self.metered(|session| session.deferred.clear());
            self.discard_output();
        })
    }

    /// Evaluates a page and adds to the output. Several may run, one after another, and each sees
    /// the variables and definitions of those before it.
    pub fn run(&mut self, page: &Page) -> Result<()> {
        self.act(|call| {
            let start = page.location(0..0);
            ledger::check(page.text().len()).map_err(|error| error.at(start.clone()))?;
            let _source = Charge::new(page.text().len());
            call.session.files.last_page = Some(start.clone());
            // This saves growing in many small steps. If it fails, writing will say where.
            _ = call.session.out.tape.reserve(FIRST_OUTPUT.min(2 * page.text().len()));
            call.session
                .run_file(page, true)
                .map_err(|error| if error.needs_location() { error.at(start) } else { error })
        })
    }

    /// Runs `action` with all that a tag can do, as if it were a call without arguments.
    pub fn act(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<()> {
        self.metered(|session| {
            if !session.started {
                session.start()?;
                session.started = true;
            }
            session.at_top_level(action)
        })
    }

    /// Whether a tag such as `<redirect>` has ended the page and replaced its output.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Drops the output so far, and forgets that the page has [ended](Self::has_ended).
    pub fn discard_output(&mut self) {
        self.metered(|session| session.out.clear());
        (self.binary, self.ended) = (None, false);
    }

    /// Lets the sections have their last word, then takes the output and escapes its data.
    pub fn finish(&mut self) -> Result<Output> {
        self.finish_with(None::<fn(&Text) -> _>)
    }

    /// As [`finish`](Self::finish), for output that may start with a head, such as HTTP headers.
    /// `read_head` sees the output unescaped. It gives the length of the head, which is left out,
    /// and the way to escape the rest. That has no effect if the session escapes nothing.
    ///
    /// # Panics
    /// If that length is not a character boundary of the text.
    pub fn finish_after_head(
        &mut self,
        read_head: impl FnOnce(&Text) -> Result<(usize, Escape)>,
    ) -> Result<Output> {
        self.finish_with(Some(read_head))
    }

    fn finish_with(
        &mut self,
        read_head: Option<impl FnOnce(&Text) -> Result<(usize, Escape)>>,
    ) -> Result<Output> {
        let engine = self.engine.clone();
        for hook in engine.sections().iter().filter_map(|section| section.on_finish) {
            self.act(hook)?;
        }
        self.ended = false;
        self.metered(|session| session.take_output(read_head))
    }

    /// Evaluates what the page saved for after its output was delivered, and drops the results.
    pub fn run_deferred(&mut self) -> Result<()> {
        while let Some((block, _charge)) = self.deferred.pop_front() {
            self.act(move |call| {
                let _charge = _charge;
                call.value(&block).map(drop)
            })?;
            self.discard_output();
        }
        Ok(())
    }

    /// The exit status that the page set, or 0.
    pub fn exit_status(&self) -> i32 {
        self.exit_status.unwrap_or(0)
    }

    /// Whether the page has set an exit status, as `<mhc::exit>` does.
    pub fn has_exited(&self) -> bool {
        self.exit_status.is_some()
    }

    /// Whether a tag has fetched an [extension](Call::extension), and so may have learnt something
    /// that the host does not know of.
    pub fn has_used_extension(&self) -> bool {
        self.used_extension.get()
    }

    /// The warnings since the last call, one for each place.
    pub fn take_warnings(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn warn(&mut self, warning: Error) -> Result<()> {
        if self.engine.0.options.strict {
            return Err(warning);
        }
        let place = warning.location().map(|place| (place.file().to_owned(), place.span().start));
        let place = place.unwrap_or_else(|| (warning.message().to_owned(), 0));
        if self.warned_at.len() < MOST_WARNINGS && self.warned_at.insert(place) {
            self.warnings.push(warning);
        }
        Ok(())
    }

    pub(crate) fn log(&mut self, log: Log, message: &Text) -> Result<()> {
        let log = &mut self.logs[log as usize];
        log.push(message)?;
        if message.ends_with('\n') { Ok(()) } else { log.push_str("\n") }
    }

    fn start(&mut self) -> Result<()> {
        let engine = self.engine.clone();
        for hook in engine.sections().iter().filter_map(|section| section.on_start) {
            self.at_top_level(hook)?;
        }
        for prelude in engine.preludes() {
            let result = self.at_top_level(|call| call.session.run_file(prelude, true));
            self.out.clear();
            result?;
        }
        Ok(())
    }

    /// Runs `work` under this session's budgets, on a stack that has room.
    fn metered<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (open, _tank) = (self.ledger.open(), self.meter.open());
        let result = self.with_free_stack(work);
        self.ledger = open.close();
        result
    }

    /// Runs `action` where every jump ends.
    fn at_top_level(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<()> {
        self.out.settle();
        let Err(error) = action(&mut Call::new(self, Site::host())) else { return Ok(()) };
        match error.as_jump() {
            None => return Err(error),
            Some(Jump::Break) => {}
            Some(Jump::Return) => self.out.tape.push_value(&std::mem::take(&mut self.returned))?,
            Some(Jump::EndPage) => {
                self.ended = true;
                self.out.clear();
                self.out.tape.push_value(&std::mem::take(&mut self.returned))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("engine", &self.engine).finish_non_exhaustive()
    }
}
