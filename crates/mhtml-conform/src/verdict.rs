//! Compares what a page did with what it should have done.

use std::time::Duration;

use similar::TextDiff;

use crate::case::{Case, Expected};

/// An implementation is stopped once it has written this many bytes for one case.
pub(crate) const OUTPUT_LIMIT: usize = 16 << 20;

/// The bytes of each text that a failure shows.
const SHOWN: usize = 4000;

/// How the run of a page ended.
#[derive(Debug)]
pub(crate) enum Ending {
    Exited {
        status: i32,
        output: Vec<u8>,
        errors: Vec<u8>,
    },
    Hung(Duration),
    Flooded,
    /// With the cause.
    Crashed(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum CaseVerdict {
    Passed,
    Failed {
        reason: String,
        details: String,
    },
    /// The page was never started. With the reason, which is no fault of the page.
    NotRun(String),
    FailedAsExpected,
    PassedUnexpectedly,
    /// With the section that the build lacks.
    Skipped(String),
}

impl CaseVerdict {
    pub(crate) fn of(case: &Case, ending: &Ending) -> Self {
        let (reason, details) = match ending {
            Ending::Exited { status, output, errors } => {
                match mismatch(&case.expected, *status, output, &String::from_utf8_lossy(errors)) {
                    Some(mismatch) => mismatch,
                    None => return Self::Passed,
                }
            }
            Ending::Hung(limit) => {
                (format!("timed out after {} s", limit.as_secs_f64()), String::new())
            }
            Ending::Flooded => {
                (format!("wrote more than {} MiB", OUTPUT_LIMIT >> 20), String::new())
            }
            Ending::Crashed(cause) => (format!("crashed: {cause}"), String::new()),
        };
        Self::Failed {
            reason,
            details: shown(&case.grounds()) + &quoted("page", &case.source) + &details,
        }
    }

    /// The reason and the details, if it fails the run.
    pub(crate) fn failure(&self) -> Option<(&str, &str)> {
        match self {
            Self::Failed { reason, details } => Some((reason, details)),
            Self::NotRun(reason) => Some((reason, "")),
            Self::PassedUnexpectedly => Some(("passed, though listed as an expected failure", "")),
            _ => None,
        }
    }

    /// The failure of a case whose page was never started.
    pub(crate) fn not_run(cause: impl std::fmt::Display) -> Self {
        Self::NotRun(format!("not run: {cause}"))
    }
}

/// The reason and the details, unless all is as expected.
fn mismatch(
    expected: &Expected,
    status: i32,
    output: &[u8],
    errors: &str,
) -> Option<(String, String)> {
    let text = String::from_utf8_lossy(output);
    let wanted_status = i32::from(matches!(expected, Expected::Error(_)));
    let (reason, details) = match expected {
        _ if status != wanted_status => {
            let reason = format!("exit status {status}, expected {wanted_status}");
            return Some((reason, quoted("output", &text) + &quoted("errors", errors)));
        }
        Expected::Output(wanted) if wanted.as_bytes() != output => {
            ("wrong output", diff(wanted, &text) + &quoted("errors", errors))
        }
        Expected::Words(wanted)
            if !wanted.split_ascii_whitespace().eq(text.split_ascii_whitespace()) =>
        {
            ("wrong output, white space aside", diff(wanted, &text) + &quoted("errors", errors))
        }
        Expected::Error(wanted) if !errors.to_lowercase().contains(&wanted.to_lowercase()) => {
            ("wrong error", diff(wanted, errors))
        }
        _ => return None,
    };
    Some((reason.to_owned(), details))
}

fn diff(expected: &str, actual: &str) -> String {
    // Of long texts, the part to show starts at the line of the first difference, or near it.
    let same = expected.bytes().zip(actual.bytes()).take_while(|(a, b)| a == b).count();
    let start = expected.floor_char_boundary(same.saturating_sub(SHOWN / 2));
    let (expected, actual) = (shown(&expected[start..]), shown(&actual[start..]));
    let ends_differ = expected.ends_with('\n') != actual.ends_with('\n');
    let diff = TextDiff::from_lines(&expected, &actual);
    diff.unified_diff().missing_newline_hint(ends_differ).header("expected", "actual").to_string()
}

fn quoted(label: &str, text: &str) -> String {
    shown(text).lines().map(|line| format!("{label}| {line}\n")).collect()
}

/// The start of a text, with its control characters made visible.
fn shown(text: &str) -> String {
    let (start, rest) = text.split_at(text.floor_char_boundary(SHOWN));
    let mut shown = String::new();
    for character in start.chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_debug());
        } else {
            shown.push(character);
        }
    }
    shown + if rest.is_empty() { "" } else { "..." }
}
