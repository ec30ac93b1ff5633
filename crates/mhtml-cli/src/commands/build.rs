//! `build`: writes a folder of pages as a static site.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use mhtml_build::{BuildReport, Builder};
use mhtml_host::Encoding;

use super::site::{Address, Start};
use crate::diagnostic::{self, Severity};
use crate::failure::Outcome;
use crate::options::Options;
use crate::{Cli, terminal};

/// A fault in a layout fails every page, and naming them all would hide the fault.
const MOST_NAMED: usize = 10;

#[derive(Debug, clap::Args)]
pub(super) struct BuildArguments {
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

pub(super) fn run(cli: &Cli, arguments: &BuildArguments) -> Outcome {
    let builder = builder(cli, arguments)?;
    if arguments.watch {
        return watch(builder);
    }
    let (report, time) = build(&builder)?;
    tell(&report, time);
    Ok(if report.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn builder(cli: &Cli, arguments: &BuildArguments) -> Outcome<Builder> {
    let (BuildArguments { root, output, options, .. }, start) =
        (arguments, || Start::of(cli, &arguments.address));
    // A program that was compiled anew may have other tags under the same version.
    let compiled = std::env::current_exe().and_then(|it| it.metadata()?.modified()).ok();
    let builder = Builder::new(super::site::website(cli, root, options, start(), false)?, output)?
        .options((start(), compiled, format!("{options:?}")))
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
    Ok(copied.fold(builder, Builder::copy))
}

/// Runs until the process is stopped. A build that fails is reported, and the next may succeed.
fn watch(mut builder: Builder) -> Outcome {
    let watcher = builder.watch()?;
    let mut is_news = true;
    loop {
        is_news = match build(&builder) {
            Ok((report, time)) => {
                let has_failed = !report.failures.is_empty();
                if is_news || has_failed || report.rendered + report.copied + report.removed > 0 {
                    tell(&report, time);
                }
                has_failed
            }
            Err(failure) => failure.report() != ExitCode::SUCCESS,
        };
        builder = builder.force(false);
        while !watcher.wait(Duration::MAX) {}
    }
}

fn build(builder: &Builder) -> Outcome<(BuildReport, Duration)> {
    let began = Instant::now();
    Ok((builder.build()?, began.elapsed()))
}

fn tell(report: &BuildReport, time: Duration) {
    diagnostic::print_grouped(report.warnings.iter(), Severity::Warning);
    for path in &report.left_out {
        let path = path.display();
        terminal::note(&format!(
            "note: {path} is private, and so left out; --copy {path} copies it\n"
        ));
    }
    for path in &report.served_only {
        let path = path.display();
        terminal::note(&format!(
            "note: {path} has a parameter, and so only `serve` answers with it\n"
        ));
    }
    diagnostic::print_grouped(report.failures.iter().map(|(_, error)| error), Severity::Error);
    for path in failed(report).iter().take(MOST_NAMED) {
        terminal::note(&format!("failed: {}\n", path.display()));
    }
    terminal::note(&format!("{} in {:.2} s\n", summary(report), time.as_secs_f64()));
}

/// A page may have several broken links.
fn failed(report: &BuildReport) -> BTreeSet<&PathBuf> {
    report.failures.iter().map(|(path, _)| path).collect()
}

fn summary(report: &BuildReport) -> String {
    let others = [
        (report.emitted, "emitted"),
        (report.copied, "copied"),
        (report.unchanged, "unchanged"),
        (report.removed, "removed"),
        (failed(report).len(), "failed"),
    ];
    let others = others.iter().filter(|(count, _)| *count > 0);
    others.fold(format!("{} rendered", report.rendered), |all, (count, what)| {
        format!("{all}, {count} {what}")
    })
}
