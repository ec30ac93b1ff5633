//! What an embedding program uses: engines, sessions and their output.

mod builder;
#[cfg(feature = "serde")]
mod component;
#[cfg(feature = "serde")]
mod data;
mod engine;
mod output;
mod snapshot;
mod start;
mod templates;

use std::any::Any;
use std::sync::Arc;

pub use self::builder::EngineBuilder;
pub use self::output::Output;
pub use self::snapshot::Snapshot;
use crate::error::{Error, Jump, Result};
use crate::escape::Escape;
use crate::host::Host;
use crate::limits::{Cancel, Charge};
use crate::run::{Call, Page, Session, Site};
use crate::value::{Text, Value};
use crate::vars::Ref;

/// The most room that is made for output before any is written.
const FIRST_OUTPUT: usize = 8 << 10;

impl Session {
    /// Gives this render a host of its own, in place of the engine's.
    #[must_use]
    pub fn with_host(mut self, host: Arc<dyn Host>) -> Self {
        self.host = host;
        self
    }

    /// Changes the host from here on, and gives the one that it had.
    pub fn replace_host(&mut self, host: Arc<dyn Host>) -> Arc<dyn Host> {
        std::mem::replace(&mut self.host, host)
    }

    /// Gives this render a value of its own, such as the visitor who is logged in. Tags fetch it by
    /// its type, with [`Call::extension`].
    #[must_use]
    pub fn with_extension(mut self, value: impl Any) -> Self {
        self.extensions.push(Box::new(value));
        self
    }

    /// Sets how this render writes data, in place of the [engine's way](EngineBuilder::escape).
    #[must_use]
    pub fn with_escape(mut self, escape: Escape) -> Self {
        Call::new(&mut self, Site::host()).set_escape(escape);
        self
    }

    /// Lets `cancel` stop this render.
    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.meter.watch.cancel = Some(cancel.clone());
        self
    }

    /// Counts steps and time afresh from now, for a session that outlives one piece of work.
    pub fn restart_limits(&mut self) {
        self.meter.restart();
    }

    /// Sets a variable. `name` may have a package, an index or `[]`.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.act(|call| call.set(&Ref::parse(&Text::source(name)), value.into().typed()))
    }

    /// What a variable holds, if it is set: all of an array as a [list](Value::as_list), or the one
    /// element or field that `name` picks.
    pub fn get(&mut self, name: &str) -> Result<Option<Value>> {
        let mut found = None;
        self.act(|call| call.whole_value(&Text::source(name)).map(|value| found = value))?;
        Ok(found)
    }

    /// Does the whole of a render: [`run`](Self::run), [`finish`](Self::finish) and
    /// [`run_deferred`](Self::run_deferred). If it fails, the output and the deferred work are
    /// dropped, so that another page can take its place.
    pub fn render(&mut self, page: &Page) -> Result<String> {
        self.render_with(|call| call.session.run_page(page))
    }

    /// As `render`, with `action` in place of the page.
    fn render_with(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<String> {
        let output = self.attempt(|session| {
            session.act_metered(action)?;
            session.finish_metered(false, None::<fn(&Text) -> _>)
        });
        let output = output.and_then(|output| self.run_deferred().map(|()| output));
        output.map(Output::into_string).inspect_err(|_| {
            self.metered(|session| session.deferred.clear());
            self.discard_output();
        })
    }

    /// Evaluates a page and adds to the output. Several may run, one after another, and each sees
    /// the variables and definitions of those before it.
    pub fn run(&mut self, page: &Page) -> Result<()> {
        self.act(|call| call.session.run_page(page))
    }

    /// As [`run`](Self::run), for a file of settings. If it asks for [tidy lines](crate::Call::tidy_lines),
    /// every file of the session has them.
    pub fn configure(&mut self, page: &Page) -> Result<()> {
        self.files.configuration = Some(page.clone());
        let result = self.run(page);
        self.files.configuration = None;
        result
    }

    fn run_page(&mut self, page: &Page) -> Result<()> {
        let locate = |it: Error| if it.needs_location() { it.at(page.location(0..0)) } else { it };
        let _source = Charge::of::<u8>(page.text().len()).map_err(locate)?;
        self.files.last_page = Some(page.clone());
        // This saves growing in many small steps. If it fails, writing will say where.
        _ = self.out.page.text.reserve(FIRST_OUTPUT.min(2 * page.text().len()));
        self.run_file(page, true).map_err(locate)
    }

    /// Runs `action` with all that a tag can do, as if it were a call without arguments.
    pub fn act(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<()> {
        self.attempt(|session| session.act_metered(action))
    }

    fn act_metered(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<()> {
        if !self.started {
            self.start()?;
        }
        self.at_top_level(action)
    }

    /// Whether a tag such as `<redirect>` has ended the page and replaced its output.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Drops the output so far, and forgets that the page has [ended](Self::has_ended).
    pub fn discard_output(&mut self) {
        self.metered(|session| session.clear_output());
        (self.binary, self.ended) = (None, false);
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

    /// The warnings since the last call, one for each place.
    pub fn take_warnings(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.warnings)
    }

    /// Runs `work` under this session's budgets, on a stack that has room.
    fn metered<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (budget, steps) = (self.budget.open(), self.meter.open());
        let result = self.with_free_stack(work);
        self.meter.close(steps);
        self.budget = budget.close();
        result
    }

    /// As `metered`, for work that may reach a limit.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.metered(work).map_err(|error| self.engine.0.options.limits.explain(error))
    }

    /// Runs `action` where every jump ends.
    fn at_top_level(&mut self, action: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<()> {
        self.out.page.settle();
        let Err(error) = action(&mut Call::new(self, Site::host())) else { return Ok(()) };
        match error.as_jump() {
            None => return Err(error),
            Some(Jump::Break) => {}
            Some(Jump::Return) => {
                let rest = self.take_returned(Site::host())?;
                self.out.write(&rest, &Site::host().opener)?;
            }
            Some(Jump::EndPage) => {
                self.ended = true;
                self.clear_output();
                self.out.write(&std::mem::take(&mut self.returned), &Site::host().opener)?;
            }
        }
        Ok(())
    }
}
