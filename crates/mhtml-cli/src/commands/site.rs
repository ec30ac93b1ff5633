//! What `build` and `serve` share.

use mhtml_eval::{Result, Session, Text};

use crate::Cli;

/// What the pages of a site learn of this process. The rest of its environment is hidden.
#[derive(Debug, Hash)]
pub(super) struct Start {
    version: String,
    exec_path: Option<String>,
}

impl Start {
    pub(super) fn of(cli: &Cli) -> Self {
        Self { version: cli.full_version(), exec_path: std::env::var("PATH").ok() }
    }

    pub(super) fn apply(&self, session: &mut Session) -> Result<()> {
        session.set("mhtml::version", Text::source(&self.version))?;
        self.exec_path.iter().try_for_each(|it| session.set("mhtml::exec-path", Text::data(it)))
    }
}
