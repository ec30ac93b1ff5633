//! The options that let a page reach outside.

use std::path::{Path, PathBuf};

use mhtml_host::Machine;

/// What a bare `--allow-write` holds. No argument can be this, so an empty one stays a mistake.
const HOME: &str = "\0";

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Permissions")]
pub(crate) struct Permissions {
    /// Let pages read below DIR too
    #[arg(long, value_name = "DIR")]
    allow_read: Vec<PathBuf>,

    /// Let pages write below DIR [default: the working directory or ROOT]
    #[arg(long, value_name = "DIR", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = HOME)]
    allow_write: Vec<PathBuf>,

    /// Let pages run programs
    #[arg(long)]
    allow_run: bool,
}

impl Permissions {
    /// Adds these grants to `host`. A bare `--allow-write` means `home`.
    pub(crate) fn grant(&self, host: Machine, home: &Path) -> Machine {
        let writable = self.allow_write.iter().map(|it| if it == HOME { home } else { it });
        let host = self.allow_read.iter().fold(host.naming_flags(), Machine::allow_read);
        writable.fold(host, Machine::allow_write).allow_run(self.allow_run)
    }
}
