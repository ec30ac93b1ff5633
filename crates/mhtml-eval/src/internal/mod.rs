//! What the crates of a site need of a session, and no other program should. It is no part of the API.

mod state;

use std::time::Instant;

pub use self::state::Baseline;
pub use crate::limits::Waiting;
use crate::run::Session;
use crate::vars::Ref;

/// For a render that has stood in the queue of a pool of threads. Its time limit counts from
/// `since`, and it is counted in `waiting` while it only waits.
pub fn queued(mut session: Session, since: Instant, waiting: &Waiting) -> Session {
    let watch = &mut session.meter.watch;
    watch.timer = watch.timer.map(|(_, timeout)| (since, timeout));
    watch.waiting = Some(waiting.clone());
    session
}

/// Starts to note the variables of `packages` that are read while they are unset.
pub fn note_misses(session: &mut Session, packages: &[&str]) {
    session.vars.note_misses_in(packages);
}

/// The variables that have been [noted](note_misses). A session that differs only by having other
/// variables in those packages would render the same. There is no such list if too many were read,
/// or a package as a whole.
pub fn take_misses(session: &mut Session) -> Option<Vec<Ref<'static>>> {
    Some(session.vars.take_misses()?.into_iter().map(Ref::owned).collect())
}
