//! The state of one render.

use std::any::Any;
use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::cache::TextCache;
use super::definition::Calls;
use super::file::OpenFiles;
use super::origin::Spread;
use super::print::HeldOutput;
use super::{Block, Engine, Section, Tag};
use crate::error::{Error, Result};
use crate::escape::{Escape, Escaper};
use crate::host::Host;
use crate::limits::{Budget, Charge, Meter};
use crate::output::OutputWriter;
use crate::source::Extent;
use crate::value::{Bytes, Text, Value};
use crate::vars::{Frozen, Vars};

/// More warnings than this say nothing new.
const MOST_WARNINGS: usize = 1000;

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
    pub(crate) out: OutputWriter,
    pub(super) calls: Calls,
    /// What the `<return>` that is under way gives.
    pub(crate) returned: Value,
    /// That `<return>`, if it gives the value of an expression.
    pub(crate) typed_return: Option<Extent>,
    /// Counts the expressions that have given a value, and wraps round.
    pub(crate) expressions: u32,
    pub(crate) engine: Engine,
    /// Tags reach it through [`host`](Self::host).
    pub(crate) host: Arc<dyn Host>,
    pub(crate) files: OpenFiles,
    pub(crate) spread: Spread,
    pub(super) rescans: TextCache<Text, Block>,
    /// The names of the calls in progress, while the page has them tracked.
    pub(crate) trace: Vec<Text>,
    pub(crate) logs: [Text; 2],
    pub(crate) states: Vec<Box<dyn Any>>,
    pub(crate) scratch: Vec<Box<dyn Any>>,
    /// Those of this render alone, which hide the engine's.
    pub(crate) extensions: Vec<Box<dyn Any>>,
    pub(crate) deferred: VecDeque<(Block, Charge)>,
    pub(crate) escape: Escape,
    /// Where in the HTML what has been printed ends.
    pub(crate) printer: Option<Box<Escaper>>,
    pub(crate) held: Option<HeldOutput>,
    /// Whether the host has been given anything to print.
    pub(crate) has_printed: bool,
    /// Bytes that replace the whole output.
    pub(crate) binary: Option<Bytes>,
    pub(crate) exit_status: Option<i32>,
    pub(crate) warnings: Vec<Error>,
    warned_at: HashSet<(String, usize)>,
    /// The depth at which the innermost test in progress stands, if unset variables are warned of.
    pub(super) test_depth: Option<usize>,
    pub(crate) budget: Budget,
    pub(super) free_stack: Option<usize>,
    /// Whether the hooks and preludes have run.
    pub(crate) started: bool,
    pub(crate) ended: bool,
}

impl Session {
    pub(crate) fn new(engine: Engine) -> Self {
        match engine.0.start.get() {
            Some(Some(frozen)) => Self::resume(&engine, frozen),
            _ => Self::with_vars(Vars::new(engine.0.builtins.packages.clone()), engine, false),
        }
    }

    /// A session that starts where another was frozen.
    pub(crate) fn resume(engine: &Engine, frozen: &Frozen) -> Self {
        Self::with_vars(frozen.thaw(), engine.clone(), true)
    }

    fn with_vars(vars: Vars, engine: Engine, started: bool) -> Self {
        let options = &engine.0.options;
        Self {
            vars,
            meter: Meter::new(options.limits),
            out: OutputWriter::new(options.is_optimized && options.escape == Escape::Html),
            calls: Calls::default(),
            returned: Value::EMPTY,
            typed_return: None,
            expressions: 0,
            host: engine.0.host.clone(),
            files: OpenFiles::default(),
            spread: Spread::default(),
            rescans: TextCache::default(),
            trace: Vec::new(),
            logs: Default::default(),
            states: Vec::new(),
            scratch: Vec::new(),
            extensions: Vec::new(),
            deferred: VecDeque::new(),
            escape: options.escape,
            printer: None,
            held: None,
            has_printed: false,
            binary: None,
            exit_status: None,
            warnings: Vec::new(),
            warned_at: HashSet::new(),
            test_depth: None,
            budget: Budget::new(options.limits.memory),
            free_stack: None,
            started,
            ended: false,
            engine,
        }
    }

    pub(crate) fn is_optimized(&self) -> bool {
        self.engine.0.options.is_optimized
    }

    pub(crate) fn host(&self) -> &Arc<dyn Host> {
        self.note_variation();
        &self.host
    }

    /// Notes that another session may get a different result here, which matters only in the
    /// hooks and preludes.
    pub(crate) fn note_variation(&self) {
        if !self.started {
            self.engine.0.start_may_vary.store(true, Relaxed);
        }
    }

    /// A call is compiled once for all the sessions of an engine, so it is the engine that knows.
    pub(super) fn note_use_of(&self, tag: &Tag) {
        let has_tag =
            |section: &Section| section.tags().as_ptr_range().contains(&std::ptr::from_ref(tag));
        let sections = &self.engine.0.options.sections;
        if !self.started && !sections.iter().any(|it| it.is_repeatable && has_tag(it)) {
            self.note_variation();
        }
    }

    /// Takes the output so far, and starts afresh.
    pub(crate) fn take_draft(&mut self) -> OutputWriter {
        let escapes_early = self.is_optimized() && self.escape == Escape::Html;
        std::mem::replace(&mut self.out, OutputWriter::new(escapes_early))
    }

    pub(crate) fn clear_output(&mut self) {
        self.take_draft();
    }

    pub(crate) fn warn(&mut self, warning: Error) -> Result<()> {
        self.warn_with_hint(warning, |_| None)
    }

    /// As `warn`, with a hint that is worked out only if the warning is new.
    pub(super) fn warn_with_hint(
        &mut self,
        warning: Error,
        hint: impl FnOnce(&Self) -> Option<String>,
    ) -> Result<()> {
        if self.engine.0.options.strict {
            return Err(warning.with_any_hint(hint(self)));
        }
        let place = warning.location().map(|place| (place.file().to_owned(), place.span().start));
        let place = place.unwrap_or_else(|| (warning.message().to_owned(), 0));
        if self.warned_at.len() < MOST_WARNINGS && self.warned_at.insert(place) {
            let warning = warning.with_any_hint(hint(self));
            if let Some(hook) = &self.engine.0.options.on_warning {
                hook(&warning);
            }
            self.warnings.push(warning);
        }
        Ok(())
    }

    pub(crate) fn log(&mut self, log: Log, message: &Text) -> Result<()> {
        let log = &mut self.logs[log as usize];
        log.push(message)?;
        if message.ends_with('\n') { Ok(()) } else { log.push_str("\n") }
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("engine", &self.engine).finish_non_exhaustive()
    }
}
