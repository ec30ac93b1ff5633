//! `completions` and `man`: what a packager installs beside the command.

use std::process::ExitCode;

use clap_complete::Shell;
use clap_mangen::Man;

use super::definition;
use crate::failure::{Failure, Outcome};
use crate::{Cli, terminal};

pub(super) fn completions(cli: &Cli, shell: Shell) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(cli), cli.name, &mut script);
    terminal::print(script).map(|()| ExitCode::SUCCESS)
}

pub(super) fn man(cli: &Cli) -> Outcome {
    let mut roff = Vec::new();
    Man::new(definition(cli)).render(&mut roff).map_err(Failure::of_output)?;
    terminal::print(roff).map(|()| ExitCode::SUCCESS)
}
