//! Mistakes as HTML: an error as a page, and the others as a panel over one.

use std::collections::HashSet;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, Location};

use crate::notice::document;

pub(super) const STYLE: &str = include_str!("error.css");

/// The lines that are shown on each side of the place.
const CONTEXT: usize = 3;

/// The bytes that are shown of a message, and of each stretch of a line.
const LONGEST: usize = 400;

/// More findings than this would hide the first.
const MOST_SHOWN: usize = 20;

/// The markup of the panel that is shown over a page. It is empty if nothing is wrong.
#[derive(Clone, Default)]
pub(crate) struct Findings(pub(super) String);

impl Findings {
    /// Each is shown once, and errors come first.
    pub(crate) fn of(findings: &[Error], root: &Path) -> Self {
        let (mut seen, is_warning) = (HashSet::new(), |it: &Error| it.kind() == ErrorKind::Warning);
        let mut findings = Vec::from_iter(findings.iter().filter(|it| seen.insert(it.to_string())));
        if findings.is_empty() {
            return Self::default();
        }
        findings.sort_by_key(|it| is_warning(it));
        let mut panel = format!("<aside role=\"alert\"><button>Hide ({})</button>", findings.len());
        for finding in findings.iter().take(MOST_SHOWN) {
            let heading = if is_warning(finding) { "Warning" } else { "The build would fail" };
            panel += &format!("<section>{}</section>", describe(heading, finding, root));
        }
        let more = if findings.len() > MOST_SHOWN { "<p>The terminal has more." } else { "" };
        Self(panel + more + "</aside>")
    }
}

pub(crate) fn error_page(error: &Error, root: &Path) -> Vec<u8> {
    let main = describe("Error", error, root)
        + "<footer>This reloads when you save. Without <code>--dev</code>, visitors see none of it.</footer>";
    document(&format!("Error: {}", start_of(error.message())), STYLE, &main)
}

fn describe(heading: &str, error: &Error, root: &Path) -> String {
    let message = start_of(&error.message().replace(&format!("{}/", root.display()), ""));
    let excerpt = error.location().map(|place| excerpt(place, root)).unwrap_or_default();
    let hint = error.hint().map(|hint| format!("<p class=\"hint\">{}</p>\n", start_of(hint)));
    let (hint, chain) = (hint.unwrap_or_default(), chain(error, root));
    format!("<p class=\"kicker\">{heading}</p>\n<h1>{message}</h1>\n{excerpt}{hint}{chain}")
}

/// A 404 that names its usual causes.
pub(crate) fn not_found() -> Vec<u8> {
    let main = "<h1>404 Not Found</h1>\n<p>There is nothing at this address.</p>\n\
                <p class=\"hint\">A folder needs a page such as <code>index.mhtml</code>. Names that \
                start with <code>_</code> or <code>.</code> are never served.</p>";
    document("404 Not Found", STYLE, main)
}

fn excerpt(place: &Location, root: &Path) -> String {
    let line = place.line();
    let lines = (1..).zip(place.source().lines()).skip(line.saturating_sub(CONTEXT + 1));
    let row = |(number, text)| match number == line {
        true => format!("<tr class=\"here\"><th>{number}<td>{}</tr>\n", marked_line(place)),
        false => format!("<tr><th>{number}<td>{}</tr>\n", start_of(text)),
    };
    let rows: String = lines.take_while(|(number, _)| *number <= line + CONTEXT).map(row).collect();
    format!(
        "<figure><figcaption>{}</figcaption><table>\n{rows}</table></figure>\n",
        name(place, root)
    )
}

fn marked_line(place: &Location) -> String {
    let [before, marked, after] = place.line_parts();
    format!("{}<mark>{}</mark>{}", end_of(before), start_of(marked), start_of(after))
}

/// The calls and includes that led to the error, innermost first.
fn chain(error: &Error, root: &Path) -> String {
    let mut items = Vec::from_iter(error.chain().iter().map(|frame| {
        let (tag, place) = (start_of(frame.tag()), name(frame.location(), root));
        format!("<li><code>&lt;{tag}&gt;</code> at {place}\n")
    }));
    if let omitted @ 1.. = error.omitted_frames() {
        items.insert(items.len() / 2, format!("<li>… {omitted} more …\n"));
    }
    if items.is_empty() {
        return String::new();
    }
    format!("<h2>Called from</h2>\n<ol>\n{}</ol>\n", items.concat())
}

fn name(place: &Location, root: &Path) -> String {
    let file = Path::new(place.file());
    let file = escape(&file.strip_prefix(root).unwrap_or(file).to_string_lossy());
    format!("<span class=\"place\">{file}:{}:{}</span>", place.line(), place.column())
}

fn start_of(text: &str) -> String {
    let (shown, rest) = text.split_at(text.floor_char_boundary(LONGEST));
    escape(shown) + if rest.is_empty() { "" } else { "…" }
}

fn end_of(text: &str) -> String {
    let (rest, shown) = text.split_at(text.ceil_char_boundary(text.len().saturating_sub(LONGEST)));
    [if rest.is_empty() { "" } else { "…" }, &escape(shown)].concat()
}

/// For text between tags.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
