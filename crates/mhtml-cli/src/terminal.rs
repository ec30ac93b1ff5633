//! The standard streams.

use std::io::{self, IsTerminal, Write};

use crate::failure::{Failure, Outcome};

/// Whether what is written to `stream` may have colour.
pub(crate) fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Writes to standard output. Unlike `print!`, this fails without a panic.
pub(crate) fn print(output: impl AsRef<[u8]>) -> Outcome<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::of_output)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(message: &str) {
    let _ = io::stderr().lock().write_all(message.as_bytes());
}
