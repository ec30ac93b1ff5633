//! What runs before a session's first page: the sections' hooks, and the preludes.

use std::sync::atomic::Ordering::Relaxed;

use super::templates::ROOT;
use crate::error::Result;
use crate::run::{Engine, Session};
use crate::value::Text;

impl Session {
    /// An engine's second session finds out whether later ones can skip this, and start from what
    /// it left. The first does not, since it may be the only one.
    pub(super) fn start(&mut self) -> Result<()> {
        let engine = self.engine.clone();
        let is_trial = self.is_optimized()
            && engine.0.start.get().is_none()
            && engine.0.has_started.swap(true, Relaxed);
        let result = self.run_hooks_and_preludes(&engine);
        self.started = result.is_ok();
        if is_trial && self.started {
            let repeats = !engine.0.start_may_vary.load(Relaxed) && self.has_only_variables();
            engine.0.start.get_or_init(|| repeats.then(|| self.vars.freeze()));
        }
        result
    }

    fn run_hooks_and_preludes(&mut self, engine: &Engine) -> Result<()> {
        if let Some(folder) = &engine.0.options.templates {
            self.at_top_level(|call| call.set(&ROOT.into(), Text::source(folder.prefix()).into()))?;
        }
        for section in engine.sections() {
            if let Some(hook) = section.on_start {
                if !section.is_repeatable {
                    self.note_variation();
                }
                self.at_top_level(hook)?;
            }
        }
        for prelude in engine.preludes() {
            let result = self.at_top_level(|call| call.session.run_file(prelude, true));
            self.clear_output();
            result?;
        }
        Ok(())
    }
}
