//! Data that cannot be what a page takes it for is warned of: once, with its place and its value.

use mhtml_eval::{ErrorKind, Page, Text};

use super::with_warnings;

/// The output and the warnings of a page in which each `@` stands for `data`.
fn run(page: &str, data: &str) -> (String, Vec<String>) {
    let file = serde_json::json!({ "v": data }).to_string();
    with_warnings(
        "d.json",
        &file,
        &format!("<load-data d.json>\n{}", page.replace('@', "<get-var v>")),
    )
    .map(|(output, warnings)| (output[1..].to_owned(), warnings))
    .unwrap()
}

/// Checks rows of a page, its data, its output and a part of its one warning.
#[track_caller]
fn check(rows: &[(&str, &str, &str, &str)]) {
    for (page, data, expected, words) in rows {
        let (output, warnings) = run(page, data);
        assert_eq!(output, *expected, "{page} with {data}");
        let is_right = |it: &String| it.starts_with("page:2:") && it.contains(words);
        let count = usize::from(!words.is_empty());
        assert!(
            warnings.len() == count && warnings.iter().all(is_right),
            "{page} with {data}: {warnings:?}"
        );
    }
}

#[test]
fn a_url_that_is_replaced() {
    let twice = "<array-of 1 2 into=a><foreach x a><a href=@></foreach>";
    check(&[
        (twice, "javascript:go()", "<a href=#><a href=#>", "`javascript:go()` makes a URL unsafe"),
        ("<a href=\"@:go()\">", "javascript", "<a href=\"#\">", "`javascript`"),
    ]);
}

#[test]
fn a_strict_engine_fails_instead() {
    let engine = mhtml_stdlib::builder().strict(true).build();
    let mut session = engine.session();
    session.set("v", Text::data("a:b")).unwrap();
    let error = session.render(&Page::new("page", "<a href=<get-var v>>")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Warning);
}

#[test]
fn an_error_in_output_that_was_rewritten_still_names_its_page() {
    let page = "<load-data d.json><layout::page <get-var v>><cleanup-whitespace>";
    let error = with_warnings("d.json", r#"{"v": "Tides"}"#, page).unwrap_err().to_string();
    assert!(error.starts_with("page:1:") && error.contains("`Tides`"), "{error}");
}
