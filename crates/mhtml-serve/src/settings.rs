//! How a server answers, and whom it tells of what goes wrong.

use std::fmt;
use std::io::{self, Write};
use std::time::Duration;

use mhtml_eval::{Error, Limits};

type ErrorLog = dyn Fn(&str, &Error) + Send + Sync;
type AccessLog = dyn Fn(&str) + Send + Sync;
type WarningLog = dyn Fn(&Error) + Send + Sync;

pub(crate) struct ServerSettings {
    pub(crate) limits: Limits,
    pub(crate) max_body: usize,
    pub(crate) patience: Duration,
    pub(crate) dev: bool,
    pub(crate) access_log: Option<Box<AccessLog>>,
    pub(crate) on_error: Box<ErrorLog>,
    pub(crate) on_warning: Box<WarningLog>,
}

impl Default for ServerSettings {
    fn default() -> Self {
        Self {
            limits: Limits::default().timeout(Duration::from_secs(10)).memory(256 << 20),
            max_body: 16 << 20,
            patience: Duration::from_secs(10),
            dev: false,
            access_log: None,
            on_error: Box::new(|request, error| match error.hint() {
                Some(hint) => log(format_args!("{request}: {error} (help: {hint})")),
                None => log(format_args!("{request}: {error}")),
            }),
            on_warning: Box::new(|warning| log(format_args!("warning: {warning}"))),
        }
    }
}

/// If the log cannot be written, there is nowhere left to say so.
fn log(line: fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{}", line.to_string().replace(char::is_control, " "));
}
