//! The warning that data can bring about: once, with its place and its value.

use mhtml_eval::{ErrorKind, Page, Text};

use super::with_warnings;

#[test]
fn a_url_that_is_replaced() {
    let twice = "<array-of 1 2 into=a><foreach x a><a href=@></foreach>";
    for (page, data, expected) in [
        (twice, "javascript:go()", "<a href=#><a href=#>"),
        ("<a href=\"@:go()\">", "javascript", "<a href=\"#\">"),
    ] {
        let page = format!("<load-data d.json>{}", page.replace('@', "<get-var v>"));
        let (output, warnings) =
            with_warnings("d.json", &format!("{{\"v\": \"{data}\"}}"), &page).unwrap();
        assert_eq!(output, expected);
        let is_right = |it: &str| {
            it.starts_with("page:1:") && it.contains(&format!("`{data}` makes a URL unsafe"))
        };
        assert!(matches!(&warnings[..], [it] if is_right(it)), "{warnings:?}");
    }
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
