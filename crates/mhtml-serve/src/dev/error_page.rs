//! An error as a page.

use std::path::Path;

use axum::http::{Response, StatusCode};
use mhtml_eval::{Error, Location};

use crate::site::document;

const STYLE: &str = include_str!("error.css");

/// The lines that are shown on each side of the place.
const CONTEXT: usize = 3;

/// The bytes that are shown of a message, and of each stretch of a line.
const LONGEST: usize = 400;

pub(crate) fn error_page(error: &Error, root: &Path) -> Response<Vec<u8>> {
    let message = start_of(error.message());
    let excerpt = error.location().map(|place| excerpt(place, root)).unwrap_or_default();
    let hint = error.hint().map(|hint| format!("<p class=\"hint\">{}</p>\n", start_of(hint)));
    let main = format!(
        "<p class=\"kicker\">Error in the page</p>\n<h1>{message}</h1>\n{excerpt}{}{}\
         <footer>This reloads when you save. Without <code>--dev</code>, visitors see none of it.\
         </footer>",
        hint.unwrap_or_default(),
        chain(error, root),
    );
    document(StatusCode::INTERNAL_SERVER_ERROR, &format!("Error: {message}"), STYLE, &main)
}

/// A 404 that names its usual causes.
pub(crate) fn not_found() -> Response<Vec<u8>> {
    let main = "<h1>404 Not Found</h1>\n<p>There is nothing at this address.</p>\n\
                <p class=\"hint\">A folder needs a page such as <code>index.mhtml</code>. Names that \
                start with <code>_</code> or <code>.</code> are never served.</p>";
    document(StatusCode::NOT_FOUND, "404 Not Found", STYLE, main)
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
