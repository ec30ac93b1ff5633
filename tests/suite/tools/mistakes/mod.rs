//! The findings that follow variables and values. Each mistake has a sound page like it.

mod output;
mod renders;
mod sql;
mod values;
mod variables;

use std::sync::Arc;

use mhtml_check::{Checker, Report};
use mhtml_eval::{MemoryHost, Page};

use crate::support::ENGINE;

const FILES: [(&str, &str); 5] = [
    ("ships.csv", "Name,Masts,Part No.\nTern,2,7\n"),
    ("semi.csv", "Fleet list\nand more\nName;Masts\nTern;2\n"),
    ("port.json", r#"{"name": "Oban", "piers": [{"depth": 4}, {"depth": 6, "crane": true}]}"#),
    ("vars.mhtml", "<set-var colour=red>"),
    (
        "layout.mhtml",
        "<defmacro layout &key title><get-var title><get-var subtitle>%body</defmacro>",
    ),
];

/// A mistake, what is underlined in it, a part of the message, and a sound page like it.
type Case = [&'static str; 4];

fn check(name: &str, page: &str) -> Report {
    let host = FILES.iter().fold(MemoryHost::default(), |host, (path, text)| {
        host.file(format!("/site/{path}"), *text)
    });
    Checker::new(&ENGINE)
        .with_host(Arc::new(host))
        .check(&Page::script(format!("/site/{name}"), page))
}

/// What is wrong with the findings for a case. A fix must give a page that gets none.
fn faults([page, marked, words, sound]: Case, check: &dyn Fn(&str) -> Report) -> Option<String> {
    let all = |page: &str| {
        Vec::from_iter(check(page).findings().iter().map(|it| format!("{it} ({:?})", it.hint())))
    };
    let report = check(page);
    let &[(finding, fix)] = &Vec::from_iter(report.fixes())[..] else {
        return Some(format!("{page}: {:#?}", all(page)));
    };
    let said = format!("{} ({})", finding.message(), finding.hint().unwrap());
    let underlined = &page[finding.location().unwrap().span()];
    if underlined != marked || !said.contains(words) {
        return Some(format!("{page}: `{underlined}`: {said}"));
    }
    let fixed = fix.map(|fix| [&page[..fix.span.start], &fix.text, &page[fix.span.end..]].concat());
    let mut sound = fixed.into_iter().chain([sound.into()]);
    sound.find_map(|page| all(&page).first().map(|it| format!("{page}: {it}")))
}

fn assert_found_in(name: &str, cases: &[Case]) {
    let faults =
        Vec::from_iter(cases.iter().filter_map(|case| faults(*case, &|page| check(name, page))));
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn assert_found(cases: &[Case]) {
    assert_found_in("page.mhtml", cases);
}

#[test]
fn a_comment_silences_one_warning() {
    let marked = |page: &str| {
        let report = check("page.mhtml", page);
        Vec::from_iter(
            report.findings().iter().map(|it| it.location().unwrap().line_parts()[1].to_owned()),
        )
    };
    assert_eq!(marked(";;; mhtml-ignore\n<$ a><$ b>\n<$ c>"), ["b", "c"]);
    assert_eq!(marked(";;; mhtml-ignore(b) since it is given\r\n<$ a><$ b>"), ["a"]);
    assert_eq!(marked(";;; mhtml-ignore(a)\n;;; mhtml-ignore: b is given\n<add a\n  b>"), [""; 0]);
    assert_eq!(marked("<$ a> ;;; mhtml-ignore\n<$ b>"), ["b"]);
    assert_eq!(marked(";;; mhtml-ignore(a)\n\n<$ a>"), ["a"]);
    assert_eq!(marked(";;; mhtml-ignore\n<when true>"), ["when"]);
}
