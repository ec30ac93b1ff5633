//! `<$ ...>` and `<tidy-lines>`. Their laws are in `properties`, and the rules of the language in the
//! conformance cases.

mod calls;
mod declarations;
mod errors;
mod paths;
mod tidy_lines;

use crate::support::{ENGINE, render};

/// The value of an expression, as JSON.
#[track_caller]
fn json(before: &str, expression: &str) -> String {
    render(&format!("{before}<to-json <$ {expression}>>"))
}

/// The page must fail, with these words in its message or its hint.
#[track_caller]
fn assert_fails(page: &str, words: &str) {
    let error = ENGINE.render_str(page).expect_err(page);
    let said = format!("{}\n{}", error.message(), error.hint().unwrap_or_default());
    assert!(said.contains(words), "no `{words}` in:\n{error:#}");
}
