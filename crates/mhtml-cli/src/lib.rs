//! The `mhtml` command as a library. A distribution chooses its tags, and has the whole command
//! under its own name:
//!
//! ```no_run
//! use std::process::ExitCode;
//!
//! fn main() -> ExitCode {
//!     let engine = mhtml_stdlib::builder();
//!     mhtml_cli::Cli::new("gazette", "1.2.0", engine).about("Renders the gazette").run()
//! }
//! ```

mod commands;
mod diagnostic;
mod failure;
mod options;
mod source;
mod terminal;

use std::process::ExitCode;

use mhtml_eval::EngineBuilder;

/// A command that renders pages, with each subcommand that this crate's features include.
#[derive(Debug, Clone)]
#[must_use]
pub struct Cli {
    name: &'static str,
    version: &'static str,
    about: &'static str,
    engine: EngineBuilder,
}

impl Cli {
    /// A command with the tags, preludes and extensions of `engine`. The host, the limits,
    /// escaping and the options on warnings come from the command line.
    pub fn new(name: &'static str, version: &'static str, engine: EngineBuilder) -> Self {
        Self { name, version, about: "Renders Meta-HTML pages", engine }
    }

    /// Sets the first line of `--help`.
    pub fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// Does what the process's arguments ask, and reports any failure on standard error.
    ///
    /// The process should end afterwards: a page's memory is left for the system to take back.
    #[must_use]
    pub fn run(self) -> ExitCode {
        commands::run(&self, std::env::args_os().collect()).unwrap_or_else(failure::Failure::report)
    }

    /// What `--version` prints.
    fn full_version(&self) -> String {
        format!("{} {}", self.name, self.version)
    }
}
