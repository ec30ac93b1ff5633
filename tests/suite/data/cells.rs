//! A cell is read as the date or the amount that it is, or the error names its row.

use mhtml_eval::Result;

use super::with_warnings;

/// Renders a page in which each `@` stands for a cell on line 3 of a table. It must not warn.
fn run(page: &str, cell: &str) -> Result<String> {
    let page = format!("<load-data t.csv t><set-var r=<get-var t[1]>>{page}");
    let table = format!("id,v\na,x\nb,\"{cell}\"\n");
    let (output, warnings) = with_warnings("t.csv", &table, &page.replace('@', "<get-var r.v>"))?;
    assert_eq!(warnings, [""; 0], "{page}");
    Ok(output)
}

#[track_caller]
fn check(rows: &[(&str, &str, &str)]) {
    for (page, cell, expected) in rows {
        assert_eq!(run(page, cell).as_deref().ok(), Some(*expected), "{page} with {cell}");
    }
}

/// Checks rows of a page, its cell, and a part of the error's message or hint.
#[track_caller]
fn check_errors(rows: &[(&str, &str, &str)]) {
    for (page, cell, words) in rows {
        let error = run(page, cell).expect_err(cell);
        let told = format!("{} {}", error.message(), error.hint().unwrap_or_default());
        let has_place = told.starts_with("/t.csv, line 3: ") && told.contains(cell);
        assert!(has_place && told.contains(words), "{page} with {cell}: {told}");
    }
}

const DAY: &str = "<date::format-time YYYY-MM-DD <time @>>";

#[test]
fn dates_are_as_the_standards_have_them() {
    for (cell, expected) in [
        ("2031-07-14 12:00:00 EST", "2031-07-14 17:00:00"),
        ("2031-01-14 12:00:00 PDT", "2031-01-14 19:00:00"),
        ("2030-12-31 23:59:59 EDT", "2031-01-01 03:59:59"),
        ("2031-01-01 00:00:00 EDT", "2031-01-01 04:00:00"),
        ("Wed, 9 Apr 2031 17:05:30 +0200 (CEST)", "2031-04-09 15:05:30"),
        ("Wed Apr 09 2031 17:05:30 GMT+0200 (Central European Time)", "2031-04-09 15:05:30"),
        ("9 Apr 31 17:05 GMT", "2031-04-09 17:05:00"),
        ("9 Apr 10 am 2031", "2031-04-09 10:00:00"),
        ("April 9, 2031 5:05\u{202f}PM", "2031-04-09 17:05:00"),
        ("20310409T170530Z", "2031-04-09 17:05:30"),
        ("2031-04-09T17:05:30,5-0330", "2031-04-09 20:35:30"),
        ("2031-04-09T17Z", "2031-04-09 17:00:00"),
        ("2031-04-09T17:05+02:00[Europe/Paris]", "2031-04-09 15:05:00"),
        ("2031-W15-3", "2031-04-09 00:00:00"),
        ("9999-12-31", "9999-12-31 00:00:00"),
        ("9999-12-31T23:59:59Z", "9999-12-31 23:59:59"),
    ] {
        check(&[
            ("<date::format @ \"%F %T\" zone=UTC>", cell, expected),
            ("<date::format-time \"YYYY-MM-DD hh:mm:ss\" <time @>>", cell, expected),
        ]);
    }
    check(&[
        ("<date::format @ rfc2822>", "9999-12-31", "Fri, 31 Dec 9999 00:00:00 +0000"),
        ("<date::format @ \"%s %%s\">", "9999-12-31", "253402214400 %s"),
        ("<date::format @ \"%H %Z\">", "2031-07-14 12:00 EST", "12 EST"),
        (DAY, "2031-04-09 10:00-05:00", "2031-04-09"),
    ]);
}

#[test]
fn a_day_and_a_month_that_could_change_places_need_an_order() {
    let tags = "time date::date-to-time date::parse-date parse-date-string date::canonicalize \
                date::julian-day-of-date date::format";
    for page in tags.split_whitespace().map(|tag| format!("<{tag} @ %F>")) {
        check_errors(&[
            (&page, "9/4/2031", "say order=dmy or order=mdy"),
            (&page, "09-04-31 17:05", "say order=dmy or order=mdy"),
            (&page, "17/04/2031", "if its day comes first, say order=dmy"),
        ]);
    }
    check_errors(&[("<time @ order=dmy>", "12/25/2031", "if its month comes first")]);
    check(&[
        (DAY, "25.12.2031", "2031-12-25"),
        (DAY, "12/25/2031", "2031-12-25"),
        (DAY, "4/4/2031", "2031-04-04"),
        ("<date::format @ %F order=dmy>", "9/4/2031", "2031-04-09"),
        ("<date::format @ %F order=mdy>", "9/4/2031", "2031-09-04"),
        ("<date::format @ %F order=dmy>", "2031-04-03", "2031-04-03"),
        (&format!("<set-var *date*::order=dmy>{DAY}"), "04-03-2031", "2031-03-04"),
        ("<date::is-date? @>[<date::is-date? @ order=mdy>]", "17/04/2031", "true[]"),
    ]);
}

#[test]
fn what_is_no_date_is_an_error() {
    for cell in [
        "TBC",
        "45356",
        "Monday",
        "2031-02-30",
        "2031-02-03 25:00",
        "2031-04-09 10:00-12:00",
        "9 Apr 2031 17:05 CEST",
        "2031-04-09 17:05 (CEST)",
    ] {
        check_errors(&[(DAY, cell, "is not a date")]);
        check(&[("<date::is-date? @>", cell, "")]);
    }
    check_errors(&[
        (DAY, "5 Mar", "has no year"),
        ("<date @>", "2031-04-09", "no count of seconds"),
        ("<date @>", "1933513530000", "milliseconds"),
        ("<date 0 zone=@>", "Europe/Pariss", "no time zone"),
        ("<date::long-month-name @>", "3", "not the English name of a month"),
        ("<date::days-in-month @>", "Smarch", "not the English name of a month"),
    ]);
    check(&[(DAY, "", ""), ("<date <date::skip-days-forward 1 <time @>>>", " ", "")]);
}

#[test]
fn a_clock_time_has_no_date_to_show() {
    for page in [
        DAY,
        "<date::format @ %A>",
        "<date::format @ rfc3339>",
        "<set-var at=<time @>><date <get-var at>>",
        "<date::skip-days-forward 1 <time @>>",
        "<date::parse-date @>",
        "<time \" @\">",
    ] {
        check_errors(&[(page, "18:30", "has no date")]);
    }
    check(&[
        ("<date::format-time hh <time @>> <date::format @ %-I%P>", "18:30", "18 6pm"),
        ("<date::format \"2031-04-09 @\" \"%d %R\">", "18:30", "09 18:30"),
    ]);
}

#[test]
fn what_is_no_amount_is_an_error() {
    let twice = "<calc 2 * <parse-number @>>";
    check_errors(&[
        (twice, "n/a", "alt=0"),
        (twice, "0,85", "say point=,"),
        (twice, "", "is blank"),
        ("<add 1 <parse-number @ point=,>>", "0.85", "say point=."),
        ("<calc 2 * @>", "0,85", "point=,"),
        ("<set-var price=@><calc 2 * price>", "£4", "<parse-number>"),
        ("<format-number @>", "n/a", "alt=0"),
        ("<array-sum r v>", "0,85", "point=,"),
    ]);
    check(&[
        ("<calc 2 * <parse-number @ alt=0>>", "n/a", "0"),
        ("<calc 2 * <parse-number @ alt=0>>", "", "0"),
        ("<calc 2 * <parse-number @ alt=0>>", "£4", "8"),
        ("<if <parse-number @ alt=\"\"> good bad>", "4 or 5", "bad"),
    ]);
}

#[test]
fn a_record_of_any_format_knows_its_line() {
    for (name, content, line) in [
        ("d.json", "{\"rows\": [\r\n {\"v\": 1, \"w\": \"a\\nb\"},\r\n\r\n {\"v\": \"x\"}]}", 4),
        ("d.yaml", "# Dues\nrows:\n  - v: 1\n  - w: a\n    v: x\n", 4),
        ("d.toml", "[[rows]]\nv = 1\n\n[other]\n[[rows]]\nv = 'x'\n", 5),
        ("d.toml", "rows = [\n  {v = 1},\n  {v = 'x'},\n]\n", 3),
        ("d.md", "---\nrows:\n  - v: 1\n  - v: x\n---\n", 4),
    ] {
        for page in ["<array-sum rows v>", "<foreach r rows><parse-number <get-var r.v>></foreach>"]
        {
            let page = format!("<load-data {name}>{page}");
            let error = with_warnings(name, content, &page).unwrap_err();
            assert!(error.message().starts_with(&format!("/{name}, line {line}: ")), "{error}");
        }
    }
    let page = "<load-data d.json d><calc d.v>";
    let error = with_warnings("d.json", "\n{\n\"v\": \"x\"}", page).unwrap_err();
    assert!(error.message().starts_with("/d.json: "), "{error}");
}
