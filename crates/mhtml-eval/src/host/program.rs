//! Programs, as a host runs them.

use std::time::Duration;

/// A program that a page asks its [`Host`](crate::Host) to run, with empty standard input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// A command line for a POSIX shell.
    pub command: String,
    /// The whole of its environment. Of two equal names the last counts.
    pub environment: Vec<(String, String)>,
    /// After this long it is ended with its children, and what it has written is its output.
    pub timeout: Option<Duration>,
    /// It is also ended once its two outputs together have this many bytes.
    pub output_limit: usize,
    /// Whether the page goes on at once, with no output from it.
    pub detached: bool,
}

impl Program {
    /// A program that is waited for, with an empty environment and no limits.
    pub fn new(command: impl Into<String>) -> Self {
        Self {
            command: command.into(),
            environment: Vec::new(),
            timeout: None,
            output_limit: usize::MAX,
            detached: false,
        }
    }
}

/// What a [`Program`] wrote.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProgramOutput {
    /// Its standard output.
    pub output: Vec<u8>,
    /// Its standard error.
    pub errors: Vec<u8>,
    /// Whether it was ended at its [timeout](Program::timeout).
    pub timed_out: bool,
    /// Its exit status, if it has ended by itself.
    pub status: Option<i32>,
}
