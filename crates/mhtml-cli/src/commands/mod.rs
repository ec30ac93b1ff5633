//! The command line. Each subcommand is a module with its arguments and a `run`.

#[cfg(feature = "build")]
mod build;
mod check;
#[cfg(feature = "conform")]
mod conform;
mod doc;
#[cfg(feature = "lsp")]
mod lsp;
#[cfg(feature = "new")]
mod new;
#[cfg(feature = "packaging")]
mod packaging;
mod render;
#[cfg(feature = "repl")]
mod repl;
#[cfg(feature = "serve")]
mod serve;
#[cfg(any(feature = "build", feature = "serve"))]
mod site;

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, FromArgMatches, Subcommand as _};
use mhtml_host::Standalone;

use crate::Cli;
use crate::failure::Outcome;
use crate::options::DATABASE_VARIABLE;

#[derive(Debug, clap::Subcommand)]
enum Subcommand {
    /// Describe a tag or a section, or list the sections
    Doc(doc::DocArguments),

    /// Find faults in pages without running them
    Check(check::CheckArguments),

    /// Print the fewest Cargo features that pages need
    Features(check::Pages),

    /// Serve an editor as its language server
    #[cfg(feature = "lsp")]
    Lsp(lsp::LspArguments),

    /// Run conformance cases against this build or another implementation
    #[cfg(feature = "conform")]
    Conform(conform::ConformArguments),

    /// Start a site from a template
    #[cfg(feature = "new")]
    New(new::NewArguments),

    /// Write a folder of pages as a static site
    #[cfg(feature = "build")]
    Build(build::BuildArguments),

    /// Serve a folder of pages as a live site
    #[cfg(feature = "serve")]
    Serve(serve::ServeArguments),

    /// Try tags line by line
    #[cfg(feature = "repl")]
    Repl(repl::ReplArguments),

    /// Print a script that makes a shell complete this command
    #[cfg(feature = "packaging")]
    Completions { shell: clap_complete::Shell },

    /// Print the manual page, in roff
    #[cfg(feature = "packaging")]
    Man,
}

impl Subcommand {
    fn run(self, cli: &Cli) -> Outcome {
        match self {
            Self::Doc(arguments) => doc::run(cli, &arguments),
            Self::Check(arguments) => check::run(cli, &arguments),
            Self::Features(pages) => check::features(cli, &pages),
            #[cfg(feature = "lsp")]
            Self::Lsp(arguments) => lsp::run(cli, &arguments),
            #[cfg(feature = "conform")]
            Self::Conform(arguments) => conform::run(cli, arguments),
            #[cfg(feature = "new")]
            Self::New(arguments) => new::run(cli, &arguments),
            #[cfg(feature = "build")]
            Self::Build(arguments) => build::run(cli, &arguments),
            #[cfg(feature = "serve")]
            Self::Serve(arguments) => serve::run(cli, &arguments),
            #[cfg(feature = "repl")]
            Self::Repl(arguments) => repl::run(cli, arguments),
            #[cfg(feature = "packaging")]
            Self::Completions { shell } => packaging::completions(cli, shell),
            #[cfg(feature = "packaging")]
            Self::Man => packaging::man(cli),
        }
    }
}

/// Does what `line` asks. Its first word is the program.
pub(crate) fn run(cli: &Cli, line: Vec<OsString>) -> Outcome {
    if line.get(1).and_then(|word| word.to_str()).is_some_and(Subcommand::has_subcommand) {
        let mut matches = definition(cli).try_get_matches_from(line)?;
        return Subcommand::from_arg_matches_mut(&mut matches)?.run(cli);
    }
    // Declaring options takes longer than rendering a small page. They stand before the file, and
    // only help needs those of the subcommands.
    if let Some(arguments) = render::RenderArguments::without_options(&line) {
        return render::run(cli, arguments, &line);
    }
    let mut matches = match plain_definition(cli).try_get_matches_from(&line) {
        Err(help) if help.kind() == clap::error::ErrorKind::DisplayHelp => {
            definition(cli).try_get_matches_from(&line)?
        }
        matches => matches?,
    };
    render::run(cli, render::RenderArguments::from_arg_matches_mut(&mut matches)?, &line)
}

/// The whole command line, as help shows it.
fn definition(cli: &Cli) -> clap::Command {
    Subcommand::augment_subcommands(plain_definition(cli))
        .about(cli.about)
        .long_about(None)
        .args_conflicts_with_subcommands(true)
        .disable_help_subcommand(true)
}

fn plain_definition(cli: &Cli) -> clap::Command {
    render::RenderArguments::augment_args(clap::Command::new(cli.name))
        .bin_name(cli.name)
        .version(cli.version)
        .args_override_self(true)
}

/// A run of `file` in this process's working directory and environment.
fn standalone(cli: &Cli, file: &Path) -> Standalone {
    let text = |word: OsString| word.into_string().unwrap_or_else(|it| it.to_string_lossy().into());
    let is_secret = |name: &OsString| name == DATABASE_VARIABLE || name == "PGPASSWORD";
    let environment = std::env::vars_os().filter(|(name, _)| !is_secret(name));
    let environment = environment.map(|(name, value)| (text(name), text(value)));
    Standalone::new(".", file).version(&cli.full_version()).environment(environment)
}
