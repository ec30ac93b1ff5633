//! What runs before a session's first page: the sections' hooks, and the preludes.

use std::sync::atomic::Ordering::Relaxed;

use crate::error::Result;
use crate::run::{Engine, Session};

impl Session {
    /// An engine's second session finds out whether later ones can skip this, and start from what
    /// it left. The first does not, since it may be the only one.
    pub(super) fn start(&mut self) -> Result<()> {
        let engine = self.engine.clone();
        let is_trial = self.keeps_steps
            && engine.0.start.get().is_none()
            && engine.0.has_started.swap(true, Relaxed);
        self.is_repeatable.set(is_trial);
        let result = self.run_hooks_and_preludes(&engine);
        self.started = result.is_ok();
        if is_trial && self.started {
            let is_repeatable = self.is_repeatable.replace(false) && self.has_only_variables();
            engine.0.start.get_or_init(|| is_repeatable.then(|| self.vars.freeze()));
        }
        result
    }

    fn run_hooks_and_preludes(&mut self, engine: &Engine) -> Result<()> {
        for section in engine.sections() {
            if let Some(hook) = section.on_start {
                self.is_repeatable.update(|so_far| so_far && section.is_repeatable);
                self.at_top_level(hook)?;
            }
        }
        for prelude in engine.preludes() {
            // A tag is noted when its call is compiled, so no call may have been compiled before.
            let prelude = if self.is_repeatable.get() { prelude.unread() } else { prelude.clone() };
            let result = self.at_top_level(|call| call.session.run_file(&prelude, true));
            self.clear_output();
            result?;
        }
        Ok(())
    }
}
