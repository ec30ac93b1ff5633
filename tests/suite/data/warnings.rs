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
fn dates() {
    let page = "<date::format-time YYYY-MM-DD <time @>>";
    let day_first = "<date::format-time YYYY-MM-DD <time @ order=dmy>>";
    check(&[
        (page, "TBC", "", "`TBC` is not a date"),
        (page, "45356", "", "`45356` is not a date"),
        (
            page,
            "17/04/2024",
            "",
            "`17/04/2024` is not a date; if its day comes first, say order=dmy",
        ),
        (page, "2031-02-30", "", "is not a date"),
        (page, "2031-02-03 25:00", "", "is not a date"),
        (page, "Monday", "", "is not a date"),
        (page, "", "", "blank data is not a date"),
        (page, "2031-04-09 10:00-12:00", "", "is not a date"),
        (page, "2031-04-09 10:00-05:00", "2031-04-09", ""),
        ("<date::format-time hh <time \" @\">>", "18:30", "18", "has no date"),
        ("<date::format-time hh <time @>>", "18:30", "18", ""),
        ("<match <date::format-time DD <time @>> .>", "18:30", "true", "18:30 has no date"),
        ("<set-var t=<time @>><match <date <get-var t>> .>", "18:30", "true", "has no date"),
        (page, "04/03/2031", "2031-04-03", "is taken for 3 April"),
        ("<date::format-time MM-DD <time @>>", "5 Mar", "03-05", "has no year"),
        (
            "<date::format-time YYYY <date::skip-days-forward 1 <time @>>>",
            "TBC",
            "",
            "is not a date",
        ),
        ("<date::format-time YYYY @>", "2031-04-09", "1970", "no count of seconds"),
        (page, "25.12.2031", "2031-12-25", ""),
        (page, "12/25/2031", "2031-12-25", ""),
        (day_first, "17/04/2024", "2024-04-17", ""),
        (day_first, "2024-04-03", "2024-04-03", ""),
        (&format!("<set-var *date*::order=dmy>{page}"), "04-03-2031", "2031-03-04", ""),
        ("[<date::is-date? @>]", "TBC", "[]", ""),
        ("<date::format-time YYYY-MM-DD <time 17/04/2024>>", "", "2025-05-04", ""),
    ]);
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
    for page in ["<time <get-var v>>", "<a href=<get-var v>>"] {
        let mut session = engine.session();
        session.set("v", Text::data("a:b")).unwrap();
        assert_eq!(
            session.render(&Page::new("page", page)).unwrap_err().kind(),
            ErrorKind::Warning
        );
    }
}

#[test]
fn an_error_in_output_that_was_rewritten_still_names_its_page() {
    let page = "<load-data d.json><layout::page <get-var v>><cleanup-whitespace>";
    let error = with_warnings("d.json", r#"{"v": "Tides"}"#, page).unwrap_err().to_string();
    assert!(error.starts_with("page:1:") && error.contains("`Tides`"), "{error}");
}
