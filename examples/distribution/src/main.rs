//! The `gazette` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    let edition = std::env::var("GAZETTE_EDITION").map(gazette::Edition).unwrap_or_default();
    mhtml_cli::Cli::new("gazette", env!("CARGO_PKG_VERSION"), gazette::builder(edition))
        .about("Renders the pages of the Harbour Gazette")
        .run()
}
