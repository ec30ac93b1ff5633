//! Data on its way through the tags that build code, and through the logs.

use mhtml_eval::{ErrorKind, Page, Result, Text};

use crate::support::{ENGINE, render};

fn render_with_data(text: &str, page: &str) -> Result<String> {
    let mut session = ENGINE.session();
    session.set("d", Text::data(text))?;
    session.render(&Page::new("page", page))
}

#[test]
fn built_code_keeps_data_inert() {
    let data = r#"a" k=1 ,<add 1 2>\"#;
    let expected = render_with_data(data, "[ <get-var d>]").unwrap();
    for page in [
        "[<%%eval <get-var d>>]",
        "[ <apply concat <get-var d>>]",
        "[ <apply concat <%%quote-for-set-var <get-var d>>>]",
        "[ <apply set-var v=<get-var d>><get-var v>]",
        "[ <%%backquote-eval <concat ,<get-var d>>>]",
        "[ <%%read-sexp d>]",
    ] {
        assert_eq!(render_with_data(data, page).unwrap(), expected, "{page}");
    }
}

#[test]
fn data_does_not_choose_what_is_applied() {
    let error = render_with_data("add", "<apply <get-var d> 1 2>").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnsafeData);
}

#[test]
fn a_hole_in_a_template_takes_a_whole_container() {
    assert_eq!(render("<%%backquote-expr a,<when yes>b</when>,c>"), "ab,c");
}

#[test]
fn only_source_is_a_marker_and_logged_data_is_escaped_once() {
    let page = "<page-debug <get-var d>><get-var d>|<debugging-output>";
    let escaped = "&lt;DEBUGGING-OUTPUT&gt;&amp;";
    assert_eq!(
        render_with_data("<DEBUGGING-OUTPUT>&", page).unwrap(),
        format!("{escaped}|<h2>Output From Debugging Statements</h2><p> {escaped}\n<br>")
    );
}
