//! `conform`: runs conformance cases against this build, or against any command.

use std::path::PathBuf;
use std::process::ExitCode;

use mhtml_conform::{ConformanceReport, Coverage, ExpectedFailures, Runner, Selection, Suite};
use mhtml_eval::{Engine, Error, Limits};

use crate::failure::Outcome;
use crate::options::limits::LimitOptions;
use crate::{Cli, terminal};

#[derive(Debug, clap::Args)]
pub(super) struct ConformArguments {
    /// A TOML file of cases, or a folder of them [default: the suite that is built in]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Test CMD instead of this build. It gets the page's name as its last argument
    #[arg(long, value_name = "CMD", value_parser = CommandWords::parse)]
    command: Option<CommandWords>,

    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,

    /// Let the cases that FILE lists fail, and fail those of them that pass
    #[arg(long, value_name = "FILE")]
    expect_failures: Option<PathBuf>,

    /// Name the cases, with their origins and what they check, and run none
    #[arg(long, conflicts_with_all = ["format", "coverage"])]
    list: bool,

    /// Show which entries of the manual this build has and the cases check, and run none
    #[arg(long, conflicts_with_all = ["command", "expect_failures"])]
    coverage: bool,

    #[command(flatten)]
    choice: Choice,

    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Choosing cases (each takes several names, with commas)")]
struct Choice {
    /// Only those of a section, by our name for it or the manual's
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    section: Vec<String>,

    /// Only those about a tag
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    tag: Vec<String>,

    /// Only those of an origin: manual, recorded, decided or extension
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    origin: Vec<String>,

    /// None that is about a tag, or uses it
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    without_tag: Vec<String>,
}

impl Choice {
    fn selection(&self) -> Selection {
        let selection = self.section.iter().fold(Selection::default(), Selection::section);
        let selection = self.tag.iter().fold(selection, Selection::tag);
        let selection = self.origin.iter().fold(selection, Selection::origin);
        self.without_tag.iter().fold(selection, Selection::without_tag)
    }
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum ReportFormat {
    Text,
    Junit,
    Markdown,
}

/// A command line, cut as a shell would.
#[derive(Debug, Clone)]
struct CommandWords(Vec<String>);

impl CommandWords {
    fn parse(line: &str) -> Result<Self, &'static str> {
        let words = shlex::split(line).ok_or("a quotation is not closed")?;
        if words.is_empty() { Err("it names no program") } else { Ok(Self(words)) }
    }
}

pub(super) fn run(cli: &Cli, arguments: ConformArguments) -> Outcome {
    let suites = arguments.paths.iter().map(Suite::load).collect::<Result<Vec<_>, _>>()?;
    let suite = suites.into_iter().reduce(Suite::and).unwrap_or_else(Suite::built_in);
    let engine = cli.engine.clone().limits(arguments.limits.over(Limits::default())).build();
    let selection = arguments.choice.selection();
    let is_success = if arguments.coverage {
        show_coverage(&Coverage::new(&engine, &suite, &selection)?, arguments.format)?
    } else if arguments.list {
        let chosen = suite.select(&selection)?;
        terminal::print(chosen.list())?;
        !chosen.cases().is_empty()
    } else {
        let runner = runner(&engine, &arguments, &suite)?;
        show_report(&runner.run(&suite.select(&selection)?), arguments.format)?
    };
    Ok(ExitCode::from(u8::from(!is_success)))
}

/// The expected failures may be any of `suite`, whichever of its cases are run.
fn runner(engine: &Engine, arguments: &ConformArguments, suite: &Suite) -> Outcome<Runner> {
    let runner = match &arguments.command {
        Some(CommandWords(words)) => Runner::command(words),
        None => Runner::engine(engine),
    };
    let expected = arguments.expect_failures.as_ref().map(|it| ExpectedFailures::load(it, suite));
    let runner = expected.transpose()?.into_iter().fold(runner, Runner::expect_failures);
    Ok(arguments.limits.timeout.into_iter().fold(runner, Runner::timeout))
}

fn show_report(report: &ConformanceReport, format: ReportFormat) -> Outcome<bool> {
    terminal::print(match format {
        ReportFormat::Text => report.to_string(),
        ReportFormat::Junit => report.junit(),
        ReportFormat::Markdown => report.markdown(),
    })?;
    Ok(report.is_success())
}

fn show_coverage(coverage: &Coverage, format: ReportFormat) -> Outcome<bool> {
    terminal::print(match format {
        ReportFormat::Text => coverage.to_string(),
        ReportFormat::Junit => return Err(Error::new("--coverage gives text or markdown").into()),
        ReportFormat::Markdown => coverage.markdown(),
    })?;
    Ok(coverage.is_complete())
}
