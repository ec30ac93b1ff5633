//! A mistake in a data file is shown in that file.

use std::sync::Arc;

use mhtml_eval::{Error, MemoryHost, Page};

use super::with_file;
use crate::support::ENGINE;

const PAGE: &str = "<defun read><load-data /d it></defun>\n<read>";

/// The place, what is underlined there, and the chain.
fn shown(error: &Error) -> (String, &str, Vec<String>) {
    let place = error.location().unwrap();
    let chain = error.chain().iter().map(|it| format!("{} {}", it.tag(), it.location()));
    (place.to_string(), place.line_parts()[1], chain.collect())
}

#[test]
fn an_error_is_in_the_file_and_the_load_is_a_frame() {
    for (name, content, place, marked) in [
        ("a.json", "{\n  \"é\": nil\n}", "2:9", "il"),
        ("a.json", "[1,\n2\n\n", "2:2", ""),
        ("a.toml", "\u{feff}a = 1\r\nb = tide\r\n", "2:5", "tide"),
        ("a.yaml", "a:\n  b: 1\n  b: 2\n", "3:3", "b: 2"),
        ("a.csv", "a, b\n1, \"x\"\n2, \"y\", 3\n4, z\n", "3:1", "2, \"y\", 3"),
        ("a.md", "\n---\ntitle: a\nnote: b: c\n---\nText", "4:1", "note: b: c"),
        ("a.md", "+++\ntitle = Tides\n+++\n", "2:9", "Tides"),
        ("a.md", "---\r\ntitle: a\r\ndate: 2026-11-31\r\n---\r\n", "3:1", "date: 2026-11-31"),
        ("2026-02-29-a.md", "Text", "1:1", "Text"),
    ] {
        let error = with_file(&format!("d/{name}"), content, PAGE).unwrap_err();
        let chain = vec!["load-data page:1:13".to_owned(), "read page:2:1".into()];
        assert_eq!(shown(&error), (format!("/d/{name}:{place}"), marked, chain), "{error:#}");
    }
}

#[test]
fn the_short_form_of_an_error_has_nothing_of_the_line() {
    let error = with_file("d/a.json", "{\"key\": \"hunter2\",}", PAGE).unwrap_err();
    assert_eq!(error.to_string(), "/d/a.json:1:19: JSON allows no comma after the last item");
    assert!(format!("{error:#}").contains("hunter2"));
}

#[test]
fn each_warning_is_in_the_file_however_often_that_is_loaded() {
    let post = "---\ntitle: a\n---\nSee [b](javascript:b)\n\n[c](javascript:c)\n";
    let host = Arc::new(MemoryHost::default().file("d/a.md", post));
    for _ in 0..2 {
        let mut session = ENGINE.session().with_host(host.clone());
        session.render(&Page::new("page", PAGE)).unwrap();
        let warnings = session.take_warnings();
        let chain = || vec!["load-data page:1:13".to_owned()];
        let expected = [
            ("/d/a.md:4:5".to_owned(), "[b](javascript:b)", chain()),
            ("/d/a.md:6:1".to_owned(), "[c](javascript:c)", chain()),
        ];
        assert_eq!(Vec::from_iter(warnings.iter().map(shown)), expected);
    }
}

#[test]
fn the_record_of_a_markdown_file_knows_its_file_after_a_change() {
    let page = "<load-data /d it><set-var it[0].note=x><calc <get-var it[0].title>>";
    let error = with_file("d/a.md", "---\ntitle: Tides\n---\n", page).unwrap_err();
    assert!(error.message().starts_with("/d/a.md: "), "{error}");
}
