//! `build`: writes a folder of pages as a static site.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mhtml_build::{Report, Site};
use mhtml_check::Checker;
use mhtml_eval::{Limits, Session};
use mhtml_host::Encoding;

use super::site::{Address, Start};
use crate::failure::Outcome;
use crate::options::Options;
use crate::options::shared::SharedInputs;
use crate::{Cli, diagnostic, terminal};

/// A fault in a layout fails every page, and naming them all would hide the fault.
const MOST_NAMED: usize = 10;

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The folder of pages
    #[arg(value_hint = clap::ValueHint::DirPath)]
    root: PathBuf,

    /// The folder to write. Only files that a build wrote are ever removed from it
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,

    /// Build again whenever a file changes
    #[arg(long)]
    watch: bool,

    /// Render every page, whether or not its inputs have changed
    #[arg(long)]
    force: bool,

    /// Copy PATH, below ROOT, though its name is private, as .nojekyll is
    #[arg(long, value_name = "PATH")]
    copy: Vec<PathBuf>,

    /// Write pages in this charset [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = crate::options::parse_encoding)]
    output_encoding: Option<Encoding>,

    #[command(flatten)]
    address: Address,

    #[command(flatten)]
    options: Options,
}

pub(super) fn run(cli: &Cli, arguments: &Arguments) -> Outcome {
    let site = site(cli, arguments)?;
    if arguments.watch {
        return watch(cli, site, arguments);
    }
    let (report, time) = build(cli, &site, arguments)?;
    tell(&report, time);
    // Freeing all that the engine has parsed would only delay the end of the process.
    if !arguments.options.has_database() {
        std::mem::forget(site);
    }
    Ok(if report.failures().len() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn site(cli: &Cli, arguments: &Arguments) -> Outcome<Site> {
    let Arguments { root, output, options, .. } = arguments;
    let engine = options.engine(cli, Limits::default()).build();
    // A program that was compiled anew may have other tags under the same version.
    let compiled = std::env::current_exe().and_then(|it| it.metadata()?.modified()).ok();
    let site = Site::new(engine, super::site::host(options, root)?, root, output)?
        .options((Start::of(cli, &arguments.address), compiled, format!("{options:?}")))
        .encoding(arguments.output_encoding.unwrap_or_default())
        .force(arguments.force)
        .show_progress(true);
    // A shell completes the path from the working directory, so that is taken too.
    let copied = arguments.copy.iter().map(|it| {
        it.strip_prefix(root)
            .ok()
            .filter(|_| !root.join(it).exists() || it.is_absolute())
            .unwrap_or(it)
    });
    let site = copied.fold(site, Site::copy);
    let site = options.files().fold(site, Site::option_file);
    Ok(options.config().into_iter().fold(site, Site::private_file))
}

/// Runs until the process is stopped. A build that fails is reported, and the next may succeed.
fn watch(cli: &Cli, mut site: Site, arguments: &Arguments) -> Outcome {
    let mut watcher = site.watch()?;
    let mut is_news = true;
    loop {
        is_news = match build(cli, &site, arguments) {
            Ok((report, time)) => {
                let has_failed = report.failures().len() > 0;
                if is_news
                    || has_failed
                    || report.rendered() + report.copied() + report.removed() > 0
                {
                    tell(&report, time);
                }
                has_failed
            }
            Err(failure) => failure.report() != ExitCode::SUCCESS,
        };
        site = site.force(false);
        while !watcher.poll() {}
    }
}

fn build(cli: &Cli, site: &Site, arguments: &Arguments) -> Outcome<(Report, Duration)> {
    let Arguments { root, options, .. } = arguments;
    let (began, start, inputs) =
        (Instant::now(), Start::of(cli, &arguments.address), SharedInputs::of(options)?);
    let checker = Checker::new(&options.vocabulary(cli)?).with_host(Arc::new(options.host(root)));
    let site = site.clone().checker(checker).share_preparation(true);
    let prepare = |it: &mut Session| start.apply(it).and_then(|()| inputs.prepare(it));
    let report = match inputs.data_may_be_settings() {
        true => site.build(prepare)?,
        false => site.build_lazily(|it| inputs.prepare_without_data(it), prepare)?,
    };
    Ok((report, began.elapsed()))
}

fn tell(report: &Report, time: Duration) {
    diagnostic::print_warnings(report.warnings());
    for path in report.left_out() {
        let path = path.display();
        terminal::note(&format!(
            "note: {path} is private, and so left out; --copy {path} copies it\n"
        ));
    }
    for path in report.served_only() {
        let path = path.display();
        terminal::note(&format!(
            "note: {path} has a parameter, and so only `serve` answers with it\n"
        ));
    }
    let mut told = HashSet::new();
    for (_, error) in report.failures().filter(|(_, error)| told.insert(error.to_string())) {
        diagnostic::print_error(error);
    }
    for (path, _) in report.failures().take(MOST_NAMED) {
        terminal::note(&format!("failed: {}\n", path.display()));
    }
    terminal::note(&format!("{} in {:.2} s\n", summary(report), time.as_secs_f64()));
}

fn summary(report: &Report) -> String {
    let others = [
        (report.emitted(), "emitted"),
        (report.copied(), "copied"),
        (report.unchanged(), "unchanged"),
        (report.removed(), "removed"),
        (report.failures().len(), "failed"),
    ];
    let others = others.iter().filter(|(count, _)| *count > 0);
    others.fold(format!("{} rendered", report.rendered()), |all, (count, what)| {
        format!("{all}, {count} {what}")
    })
}
