//! `lsp`: the language server, which an editor starts.

use std::process::ExitCode;

use mhtml_eval::Error;

use crate::Cli;
use crate::failure::{Failure, Outcome};
use crate::options::Options;

#[derive(Debug, clap::Args)]
pub(super) struct LspArguments {
    /// Talk over standard input and output, as it always does. Some editors pass this
    #[arg(long)]
    stdio: bool,

    #[command(flatten)]
    options: Options,
}

pub(super) fn run(cli: &Cli, LspArguments { options, .. }: &LspArguments) -> Outcome {
    let served = mhtml_lsp::serve_stdio(|root| {
        options.for_path(root).checker(cli, root).map_err(|failure| match failure {
            Failure::Error(error) => error,
            Failure::Usage(error) => Error::new(error.to_string()),
            Failure::ClosedPipe => Error::new("the output is closed"),
        })
    });
    served.map_err(|cause| Failure::cannot("serve the editor", cause))?;
    Ok(ExitCode::SUCCESS)
}
