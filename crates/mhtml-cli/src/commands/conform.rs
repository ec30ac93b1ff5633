//! `conform`: runs conformance cases against this build, or against any command.

use std::path::PathBuf;
use std::process::ExitCode;

use mhtml_conform::{Runner, Suite};
use mhtml_eval::Limits;

use crate::failure::Outcome;
use crate::options::limits::LimitOptions;
use crate::{Cli, terminal};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// A TOML file of cases, or a folder of them [default: the suite that is built in]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Test CMD instead of this build. It gets the page's name as its last argument
    #[arg(long, value_name = "CMD", value_parser = Words::parse)]
    command: Option<Words>,

    /// The form of the report
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Junit,
    Markdown,
}

/// A command line, cut as a shell would.
#[derive(Debug, Clone)]
struct Words(Vec<String>);

impl Words {
    fn parse(line: &str) -> Result<Self, &'static str> {
        let words = shlex::split(line).ok_or("a quotation is not closed")?;
        if words.is_empty() { Err("it names no program") } else { Ok(Self(words)) }
    }
}

pub(super) fn run(cli: &Cli, arguments: Arguments) -> Outcome {
    let suites = arguments.paths.iter().map(Suite::load).collect::<Result<Vec<_>, _>>()?;
    let suite = suites.into_iter().reduce(Suite::and).unwrap_or_else(Suite::built_in);
    let runner = match arguments.command {
        Some(Words(words)) => Runner::command(words),
        None => Runner::engine(
            &cli.engine.clone().limits(arguments.limits.over(Limits::default())).build(),
        ),
    };
    let report = arguments.limits.timeout.into_iter().fold(runner, Runner::timeout).run(&suite);
    terminal::print(match arguments.format {
        Format::Text => report.to_string(),
        Format::Junit => report.junit(),
        Format::Markdown => report.markdown(),
    })?;
    Ok(ExitCode::from(u8::from(!report.is_success())))
}
