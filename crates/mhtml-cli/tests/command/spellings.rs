//! One table, as people save it: each file gives the clean result, or says why not.

use crate::support::Folder;

const PAGE: &str = "<set-var total=0><foreach row rows><set-var total=<add total row.amount>>\
    <date::format-time YYYY-MM-DD <time <get-var row.day>>> </foreach><get-var total>";

const CLEAN: &str = "2031-03-04 2031-12-25 1252.75";

/// The two rows in each format.
fn files([first, second]: [&str; 2], [small, large]: [&str; 2]) -> [(&'static str, String); 6] {
    let table =
        |s| format!("day{s}amount\r\n\"{first}\"{s}\"{small}\"\r\n\"{second}\"{s}\"{large}\"\r\n");
    let toml = |day, amount| format!("[[rows]]\nday = {day:?}\namount = {amount:?}\n");
    let json = |day, amount| format!(r#"{{"day": "{day}", "amount": "{amount}"}}"#);
    [
        ("t.csv", table(',')),
        ("t.csv", table(';')),
        ("t.csv", format!("\u{FEFF}Takings\r\n\r\n{}", table('\t'))),
        ("t.tsv", table('\t')),
        ("t.json", format!("[{}, {}]", json(first, small), json(second, large))),
        ("t.toml", toml(first, small) + &toml(second, large)),
    ]
}

/// Whether every format gives the clean result in silence. If one does not, it must have a warning
/// that names `cause`, and fail when that is strict.
fn is_read(days: [&str; 2], amounts: [&str; 2], cause: &str) -> bool {
    let outcomes = files(days, amounts).map(|(name, content)| {
        let variable = if name == "t.toml" { "" } else { "rows" };
        let folder =
            Folder::with_page(format!("<load-data {name} {variable}>{PAGE}")).file(name, &content);
        let run = folder.run(&["page.mhtml"]);
        if run.stderr.is_empty() {
            assert_eq!(run.output(), CLEAN, "{content}");
        } else {
            assert!(
                run.stderr.contains(cause) && run.stderr.contains("page.mhtml:1:"),
                "{}",
                run.stderr
            );
            folder.run(&["--strict", "page.mhtml"]).failure(1);
        }
        run.stderr.is_empty()
    });
    !outcomes.contains(&false)
}

const DAYS: [&str; 2] = ["2031-03-04", "2031-12-25"];
const AMOUNTS: [&str; 2] = ["2.50", "1250.25"];

#[test]
fn dates() {
    for days in [
        DAYS,
        ["2031/03/04", "2031/12/25"],
        ["04.03.2031", "25.12.2031"],
        ["4 March 2031", "Dec 25, 2031"],
        ["2031-03-04T09:30:00Z", "2031-12-25 09:30"],
    ] {
        assert!(is_read(days, AMOUNTS, ""), "{days:?}");
    }
    for days in [["04/03/2031", "25/12/2031"], ["47911", "48207"], ["TBC", "TBC"]] {
        assert!(!is_read(days, AMOUNTS, days[0]), "{days:?}");
    }
}

#[test]
fn amounts() {
    for amounts in [AMOUNTS, [" 2.5 ", "+1250.250"], ["25e-1", "1.25025E3"]] {
        assert!(is_read(DAYS, amounts, ""), "{amounts:?}");
    }
    for large in [
        "1250,25",
        "1,250.25",
        "1.250,25",
        "1 250.25",
        "1'250.25",
        "£1250.25",
        "1250.25 €",
        "(1250.25)",
    ] {
        assert!(!is_read(DAYS, ["2.50", large], large), "{large}");
    }
}
