//! The plain command: renders one page.

mod destination;
#[cfg(all(feature = "sessions", feature = "web"))]
mod failures;
mod script;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;

use clap::error::ErrorKind;
use mhtml_eval::{Limits, Page, Session};
use mhtml_host::{Encoding, FileId, Standalone};
#[cfg(feature = "web")]
use mhtml_stdlib::web::cgi;
use rustix::process::{Resource, getrlimit};

use self::destination::Destination;
use self::script::PageToRun;
#[cfg(feature = "web")]
use crate::failure::Failure;
use crate::failure::Outcome;
use crate::options::{Options, parse_encoding};
use crate::{Cli, diagnostic, terminal};

#[derive(Debug, Default, clap::Args)]
pub(super) struct RenderArguments {
    /// The page (default: standard input) and its arguments, after all options
    #[arg(value_names = ["FILE", "ARGUMENT"], num_args = 1.., trailing_var_arg = true)]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    script: Vec<OsString>,

    /// Replace FILE with the output, if the page succeeds
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The output's charset [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    output_encoding: Option<Encoding>,

    /// Accepted for the sake of old scripts
    #[arg(short = 'z', hide = true)]
    _no_library: bool,

    #[command(flatten)]
    options: Options,
}

impl RenderArguments {
    /// The arguments of a command line that starts with the page.
    pub(super) fn without_options(line: &[OsString]) -> Option<Self> {
        let [_, script @ ..] = line else { return None };
        let is_file = *script.first()?.as_encoded_bytes().first()? != b'-';
        is_file.then(|| Self { script: script.to_vec(), ..Self::default() })
    }
}

pub(super) fn run(cli: &Cli, mut arguments: RenderArguments, line: &[OsString]) -> Outcome {
    if arguments.script.is_empty() && io::stdin().is_terminal() {
        let help = super::definition(cli).render_help();
        terminal::note(&help.to_string());
        return Ok(ExitCode::from(2));
    }
    let script = PageToRun::parse(line, &arguments.script)
        .map_err(|message| super::definition(cli).error(ErrorKind::InvalidValue, message))?;
    if script.wants_version {
        return terminal::print(cli.full_version() + "\n").map(|()| ExitCode::SUCCESS);
    }
    arguments.options.set.extend_from_slice(&script.set);
    if !script.is_standard_input() {
        arguments.options = arguments.options.for_path(script.path());
    }
    render(cli, &arguments, &script)
}

fn render(cli: &Cli, arguments: &RenderArguments, script: &PageToRun<'_>) -> Outcome {
    let options = &arguments.options;
    let page = script.read(options).map_err(|it| script.explain(cli, it))?;
    script.point_out_late_options(cli, &page);
    let encoding = arguments.output_encoding.unwrap_or_default();
    let destination = Destination::new(arguments.output.as_deref(), encoding, options);
    destination.spare(options.files().chain([script.path()]))?;

    let standalone = options.site().into_iter().fold(script.standalone(cli), Standalone::in_site);
    let host = options.standalone_host(&standalone)?.output_file(destination.file());
    let engine = options.engine(cli, Limits::default()).host(host).build();
    let mut session = engine.session().with_promised_stack(free_stack());
    #[cfg(all(feature = "sessions", feature = "web"))]
    {
        session = session.with_extension(failures::between_processes());
    }
    let outcome = prepare(&mut session, &standalone, options, encoding, destination.file())
        .and_then(|()| evaluate(&mut session, &page, &destination));
    #[cfg(feature = "web")]
    let outcome = outcome.or_else(|failure| reject(&mut session, failure, &destination));
    diagnostic::print_warnings(&session.take_warnings());
    outcome.map(|()| exit_code(&session))
}

fn prepare(
    session: &mut Session,
    standalone: &Standalone,
    options: &Options,
    encoding: Encoding,
    output: Option<FileId>,
) -> Outcome<()> {
    standalone.start(session)?;
    // A browser posts a form in the charset of the page that has it.
    if encoding != Encoding::default() && std::env::var_os("GATEWAY_INTERFACE").is_some() {
        session.set("mhtml::form-charset", encoding.name())?;
    }
    options.inputs()?.prepare(session, output)?;
    #[cfg(feature = "web")]
    cgi::begin(session)?;
    Ok(())
}

fn evaluate(session: &mut Session, page: &Page, destination: &Destination<'_>) -> Outcome<()> {
    if !session.has_ended() {
        session.run(page)?;
    }
    #[cfg(feature = "web")]
    if let Some(response) = cgi::respond(session, destination.encoding.name())? {
        diagnostic::print_warnings(&session.take_warnings());
        destination.write(&response, exit_code(session) == ExitCode::SUCCESS)?;
        return Ok(session.run_deferred()?);
    }
    let output = session.finish()?;
    diagnostic::print_warnings(&session.take_warnings());
    destination.deliver(output, exit_code(session) == ExitCode::SUCCESS)?;
    Ok(session.run_deferred()?)
}

/// Answers a CGI request that is to blame for the failure, and logs the cause.
#[cfg(feature = "web")]
fn reject(session: &mut Session, failure: Failure, destination: &Destination<'_>) -> Outcome<()> {
    let Failure::Error(error) = &failure else { return Err(failure) };
    let Some(response) = cgi::reject(session, error) else { return Err(failure) };
    diagnostic::print_error(error);
    destination.write(&response, false)
}

/// The stack that is surely free, if this is the main thread. The arguments and the environment
/// take at most a quarter of its limit.
fn free_stack() -> usize {
    const ENOUGH: u64 = 4 << 20;
    let is_main = cfg!(target_os = "linux") && thread::current().name() == Some("main");
    let limit = getrlimit(Resource::Stack).current.filter(|_| is_main);
    limit.map_or(0, |limit| (limit / 2).min(ENOUGH) as usize)
}

/// The status that the page set. The system keeps only its low byte.
pub(super) fn exit_code(session: &Session) -> ExitCode {
    ExitCode::from(session.exit_status() as u8)
}
