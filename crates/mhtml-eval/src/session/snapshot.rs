//! A starting point for many renders.

use std::fmt;
use std::rc::Rc;

use super::Session;
use crate::vars::Vars;
use crate::{Definition, Engine, Result};

/// The variables and definitions of one session, from which others can start. Values share their
/// contents, so starting takes a moment for each variable, however large it is. Nothing that a
/// session does reaches the snapshot or a later session.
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
    vars: Vars,
    /// The one thing that a page can change inside a shared value.
    debug_levels: Vec<(Rc<Definition>, i64)>,
}

impl Session {
    /// Keeps the variables and definitions, and drops all else. This fails if the engine's
    /// preludes have yet to run, and fail.
    pub fn into_snapshot(mut self) -> Result<Snapshot> {
        self.act(|_| Ok(()))?;
        let debug_levels = self.vars.definitions().map(|it| (it.clone(), it.debug_level()));
        Ok(Snapshot { debug_levels: debug_levels.collect(), engine: self.engine, vars: self.vars })
    }
}

impl Snapshot {
    /// Starts a render, with the engine's host. Its time limit counts from now.
    pub fn session(&self) -> Session {
        self.debug_levels.iter().for_each(|(it, level)| it.set_debug_level(*level));
        Session { started: true, ..Session::with_vars(self.engine.clone(), self.vars.clone()) }
    }

    /// Makes room for the variables that `example` has, so that a session sets them several times
    /// faster. They stay unset until it does.
    pub fn make_room_for(&mut self, example: &Session) {
        self.vars.make_room_for(&example.vars);
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("engine", &self.engine).finish_non_exhaustive()
    }
}
