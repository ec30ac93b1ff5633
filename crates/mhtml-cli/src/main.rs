//! The `mhtml` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    mhtml_cli::Cli::new("mhtml", env!("CARGO_PKG_VERSION"), mhtml_stdlib::builder()).run()
}
