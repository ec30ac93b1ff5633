//! A starting point for many renders.

use std::fmt;

use crate::error::Result;
use crate::run::{Engine, Session};
use crate::value::Checkpoint;
use crate::vars::Frozen;

/// The variables and definitions of one session, from which others can start. Values share their
/// contents, so starting takes a moment for each variable, however large it is. Nothing that a
/// session does reaches the snapshot or a later session, and threads may share one.
///
/// ```
/// use mhtml_eval::{Engine, Page, Section, Tag};
///
/// const PORT: Tag = Tag::simple("port", "", |call| Ok(call.get(&"port".into())));
/// let mut setup = Engine::builder().section(Section::new("demo", &[PORT])).build().session();
/// setup.set("port", "Oban")?;
///
/// let snapshot = setup.into_snapshot()?;
/// snapshot.session().set("port", "Leith")?;
/// assert_eq!(snapshot.session().render(&Page::new("page", "<port>"))?, "Oban");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
pub struct Snapshot {
    engine: Engine,
    frozen: Frozen,
}

impl Session {
    /// Whether a [snapshot](Self::into_snapshot) would lose nothing: there is no output, warning,
    /// log, deferred work or [state](crate::Call::state) of a tag, and the page has not ended.
    pub fn has_only_variables(&self) -> bool {
        let has_output = self.out.page.text.end() != Checkpoint::default()
            || self.binary.is_some()
            || self.printer.is_some()
            || self.held.as_ref().is_some_and(|held| !held.is_empty());
        !has_output
            && self.warnings.is_empty()
            && self.logs.iter().all(|log| log.is_empty())
            && self.deferred.is_empty()
            && self.states.is_empty()
            && self.escape == self.engine.0.options.escape
            && self.exit_status.is_none()
            && !self.ended
    }

    /// Keeps the variables and definitions, and drops all else. This fails if the engine's
    /// preludes have yet to run, and fail.
    pub fn into_snapshot(mut self) -> Result<Snapshot> {
        self.act(|_| Ok(()))?;
        Ok(Snapshot { frozen: self.vars.freeze(), engine: self.engine })
    }
}

impl Snapshot {
    /// Starts a render, with the engine's host. Its time limit counts from now.
    pub fn session(&self) -> Session {
        Session::resume(&self.engine, &self.frozen)
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("engine", &self.engine).finish_non_exhaustive()
    }
}
