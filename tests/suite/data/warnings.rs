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
fn numbers() {
    let huge = "18446744073709551617";
    check(&[
        ("<add v 0>", "1,250.00", "1.00", "`1,250.00` is not a number, and counts as 1"),
        ("<add v 0>", "12,50", "12", "`12,50`"),
        ("<mul @ 1>", "£4", "0", "`£4`"),
        ("<eq v 2025>", "2025-03-01", "true", "`2025-03-01`"),
        ("<increment n by=@><get-var n>", "1 250", "1", "`1 250`"),
        ("<integer v>", "3 kg", "3", "`3 kg`"),
        ("<sqrt v>", "4%", "2.000000", "`4%`"),
        ("<med v>", "n/a", "n/a", "`n/a`"),
        ("<array-of 9 @ into=a><sort a numeric=true><get-var a>", "1,000", "1,000", "`1,000`"),
        ("<foreach x v end=@>.</foreach>", "all", ".", "`all`"),
        ("<eq v 18446744073709551616.0>", huge, "true", "beyond 64 bits"),
        ("<mul 4294967296 4294967296>", "", "18446744073709551616", "beyond 64 bits"),
        ("<div x-cloak <if \"\" hidden>>", "", "0", "`x-cloak` counts as 0"),
        ("<increment n by=@><get-var n>", "25e-2", "0.25", ""),
        ("<add v 1>", " 12.50 ", "13.50", ""),
        ("<add v 1>", "", "1", ""),
        ("<add v 1>", "1e3", "1001", ""),
        ("<set-var w=12px><add w 1> <mul 5e-05 25000>", "", "13 1", ""),
    ]);
}

#[test]
fn whole_numbers() {
    let (zero, one) = ("is not a whole number, and counts as 0", "`1,250` is not a whole number");
    check(&[
        ("<substring harbour 0 v>", "1,250", "h", one),
        ("[<pad a @>]", "\u{A0}5", "[a]", zero),
        ("[<pad a @>]", "\u{A0}", "[a]", zero),
        ("<array-of 5 7 into=a><get-var a[v]>", "\u{A0}1", "5", zero),
        ("<number-to-english @>", "\u{A0}5", "Zero", "is spelled as Zero"),
        ("<substring harbour @>", "half", "harbour", zero),
        ("<alist-set-var at a[@]=x><alist-get-var at a[1]>", "1,250", "x", one),
        ("<alist-set-var at a[v]=x><alist-get-var at a>", "North", "x", zero),
        ("[<date::is-leap-year? @>]", "TBC", "[]", zero),
        ("<date::days-in-month feb year=@>", "2,032", "28", "`2,032`"),
        ("[<date::long-month-name @>]", "3", "[]", "`3` is not the English name of a month"),
        ("<number-to-english @>", "TBC", "Zero", "`TBC` is not a number, and is spelled as Zero"),
        ("<number-to-english @>", "1,5", "Fifteen", "`1,5`"),
        ("<number-to-english @>", "5e-05", "Five", "`5e-05`"),
        ("<number-to-english @>", "-2,000.5", "Minus Two Thousand point Five", ""),
        ("<substring harbour 0 v> <date::days-in-month feb year=@>", "4", "harb 29", ""),
    ]);
}

#[test]
fn a_name_that_is_not_taken_for_its_value() {
    let words = "`v` counts as 0 here; for its value, write <get-var v>";
    check(&[
        ("<increment n by=v><get-var n>", "3", "0", words),
        ("<date::format-time YYYY v>", "1933513530", "1970", words),
        ("[<pad a v>]", "3", "[a]", words),
        ("<increment n by=none><get-var n><increment n by=.5>", "3", "0", ""),
    ]);
}

#[test]
fn indices() {
    for (read, first, second) in [
        ("<get-var a[#]>", "5", "7"),
        ("<get-var-once none a[#]>", "5", "7"),
        ("<get-var default::a[#]>", "5", "7"),
        ("<get-var <concat a>[#]>", "5", "7"),
        ("<add a[#] 1>", "6", "8"),
        ("<add 1 1 a[#]>", "7", "9"),
        ("<increment a[#]><get-var a[]>", "6\n7", "5\n8"),
        ("<set-var a[#]=0><get-var a[]>", "0\n7", "5\n0"),
        ("<defvar a[#] 0>", "", ""),
        ("<get-var rows[#].v>", "North", "1"),
        ("<get-var rows[1].v[#]>", "North", ""),
    ] {
        for index in ["v", "d.v", "@"] {
            // A computed operand is not the name of a variable.
            if read.starts_with("<add") && index == "@" {
                continue;
            }
            let page = format!(
                "<load-data d.json d><array-of 5 7 into=a><set-var rows=<get-var d> \
                 rows[1]=<get-var d>>{}",
                read.replace('#', index)
            );
            check(&[
                (&page, "North", first, "`North` is not a whole number, and counts as 0"),
                (&page, "1", second, ""),
            ]);
        }
    }
    check(&[
        ("<set-var a=5 i=North><get-var a[i] a[v]>", "", "55", ""),
        ("<array-append 5 a[@]><array-size a[@]>", "North", "1", ""),
    ]);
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
    for page in ["<add v 1>", "<time <get-var v>>", "<a href=<get-var v>>"] {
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

#[test]
fn names_that_one_variable_cannot_tell_apart() {
    let (output, warnings) = with_warnings(
        "d.toml",
        "mW = 1\rMW = 2\r",
        "<load-data d.toml d><get-var d.MW d.mW d.mw><load-data d.toml>",
    )
    .unwrap();
    assert_eq!((&*output, warnings.len()), ("211", 1));
    assert!(warnings[0].contains("`MW` replaces a variable"), "{warnings:?}");
}
