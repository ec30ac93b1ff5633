//! `check` and `features`: what can be known of pages without running them.

mod pages;

use std::io;
use std::process::ExitCode;

use mhtml_check::Fix;
use mhtml_eval::{Error, ErrorKind, Location};

pub(super) use self::pages::Pages;
use crate::diagnostic::{self, Severity};
use crate::failure::Outcome;
use crate::{Cli, terminal};

#[derive(Debug, clap::Args)]
pub(super) struct CheckArguments {
    /// The form of the findings
    #[arg(long, default_value = "text")]
    format: FindingFormat,

    #[command(flatten)]
    pages: Pages,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum FindingFormat {
    Text,
    Json,
}

pub(super) fn run(cli: &Cli, arguments: &CheckArguments) -> Outcome {
    let report = arguments.pages.check(cli)?;
    let is_strict = arguments.pages.options.is_strict();
    let findings = report.fixes().map(|(finding, fix)| match finding.kind() {
        ErrorKind::Warning if !is_strict => (finding, Severity::Warning, fix),
        _ => (finding, Severity::Error, fix),
    });
    let fails = findings.clone().any(|(_, severity, _)| severity == Severity::Error);
    let colour = terminal::has_colour(&io::stdout());
    terminal::print(match arguments.format {
        FindingFormat::Text => {
            findings.map(|(it, severity, _)| diagnostic::draw(it, severity, colour)).collect()
        }
        FindingFormat::Json => format!("{:#}\n", findings.map(json).collect::<serde_json::Value>()),
    })?;
    Ok(ExitCode::from(u8::from(fails)))
}

fn json((finding, severity, fix): (&Error, Severity, Option<&Fix>)) -> serde_json::Value {
    let place = finding.location();
    let mut object = serde_json::json!({
        "severity": if severity == Severity::Error { "error" } else { "warning" },
        "message": finding.message(),
        "hint": finding.hint(),
        "file": place.map(|place| diagnostic::short_name(place.file())),
        "line": place.map(Location::line),
        "column": place.map(Location::column),
    });
    if let Some((Fix { span, text, .. }, place)) = fix.zip(place) {
        let old = Location::in_text("", place.source()[..span.end].to_owned(), span.clone());
        let (line, column, old) = (old.line(), old.column(), &place.source()[span.clone()]);
        object["fix"] =
            serde_json::json!({ "line": line, "column": column, "old": old, "new": text });
    }
    object
}

pub(super) fn features(cli: &Cli, pages: &Pages) -> Outcome {
    let report = pages.check(cli)?;
    // A page that cannot be read has no place in it to point at, and leaves the answer unknown.
    if let Some(error) = report.findings().iter().find(|it| it.location().is_none()) {
        return Err(error.clone().into());
    }
    if let Some(doubt) = report.doubts().first().filter(|_| pages.options.is_strict()) {
        return Err(doubt.clone().into());
    }
    diagnostic::print_warnings(report.doubts());
    terminal::print(report.sections().collect::<Vec<_>>().join(",") + "\n")?;
    Ok(ExitCode::SUCCESS)
}
