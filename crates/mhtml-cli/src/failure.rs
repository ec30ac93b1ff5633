//! How a command ends.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use mhtml_eval::{Error, ErrorKind};

use crate::diagnostic;

/// What every subcommand gives: an exit status, or a failure that is yet to be reported.
pub(crate) type Outcome<T = ExitCode> = Result<T, Failure>;

/// Why a command stopped early.
#[derive(Debug)]
pub(crate) enum Failure {
    /// A page, a file or the system failed.
    Error(Error),
    /// The command line is wrong, or asks for help.
    Usage(clap::Error),
    /// Nobody reads the output any more.
    ClosedPipe,
}

impl Failure {
    /// A failure of the form "cannot `action`: `cause`".
    pub(crate) fn cannot(action: impl Display, cause: impl Display) -> Self {
        // The system's number for an error, and whatever follows it, would tell the user nothing.
        let cause = cause.to_string();
        let cause = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
        Error::with_kind(ErrorKind::Io, format!("cannot {action}: {cause}")).into()
    }

    /// A failure to write to standard output.
    pub(crate) fn of_output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::cannot("write the output", error),
        }
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn report(self) -> ExitCode {
        match self {
            Self::Error(error) => {
                diagnostic::print_error(&error);
                ExitCode::FAILURE
            }
            Self::Usage(error) => match error.print() {
                _ if error.use_stderr() => ExitCode::from(2),
                Ok(()) => ExitCode::SUCCESS,
                Err(error) => Self::of_output(error).report(),
            },
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::ClosedOutput => Self::ClosedPipe,
            _ => Self::Error(error),
        }
    }
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        Self::Usage(error)
    }
}
