//! The findings of `check`.

use mhtml_conform::Suite;
use mhtml_eval::{Engine, Error, ErrorKind, Page};
use proptest::prelude::*;

use super::{of_fragment, report, slim};
use crate::support::{ENGINE, seeded};

const FILES: [(&str, &str); 4] = [
    (
        "lib/cards.mhtml",
        "<include loop.mhtml><defmacro card title &key tone><get-var title></defmacro>",
    ),
    ("lib/loop.mhtml", "<include /lib/cards.mhtml>"),
    ("lib/broken.mhtml", "\n<get-vra x>"),
    ("sample.txt", "<when"),
];

fn line(finding: &Error) -> String {
    let severity = if finding.kind() == ErrorKind::Warning { "warning" } else { "error" };
    format!("{severity} {finding} ({})", finding.hint().unwrap())
}

fn findings(engine: &Engine, page: &str) -> Vec<String> {
    of_fragment(&report(engine, page, FILES)).map(line).collect()
}

#[test]
fn each_fault_has_a_place_and_a_hint() {
    let pages = [
        "<p><get-vra title>",
        "<for-each x xs>a</for-each>",
        "<if x \"a \\\"b\\\" <upcsae c>\">",
        "<defun price></defun><prize>",
        "<when x>\n<foreach a b>\n</when>",
        "<get-var \"x>",
        "<if x <when y>a b</when>>",
        "<defun f>x</define-function></defun>",
        "<get-var x></get-var>",
        "<sort xs numerc=true>",
        "<if x a=b>",
        "<sort xs string-lenght>",
        "<array-member x xs compare=alike>",
        "<array-append x>",
        "<ifeq a b c d e caseless>",
        "<match x \"(a\">",
        "<subst-in-string x a ( [ b>",
        "<match-case x=\"a(\" y>",
        "<include nowhere.mhtml>",
        "<require nowhere>",
        "<include lib/broken.mhtml>",
        "<require lib/cards><card a tonne=b></card>",
        "<defun f><card a b></card></defun><require lib/cards>",
        "<include lib/cards.mhtml><card a>",
        "<defmacro box &key tone>%body</defmacro><box tonne=a></box>",
        "<defun sum &rest terms[] &key unit></defun><sum 1 2 3 units=m>",
        "<concat a \"<get-\" \"vra x>\">",
    ];
    let entries =
        pages.map(|page| format!("{page}\n    {}\n", findings(&ENGINE, page).join("\n    ")));
    assert!(pages.iter().all(|page| !findings(&ENGINE, page).is_empty()), "{}", entries.concat());
    insta::assert_snapshot!(entries.concat());
}

#[test]
fn a_data_file_must_be_there_but_is_not_read_for_tags() {
    let missing = findings(&ENGINE, "<load-data tides.csv tides>").concat();
    assert!(missing.contains(":1:12: cannot find the file `tides.csv`"), "{missing}");
    assert_eq!(findings(&ENGINE, "<load-data sample.txt a><load-data <get-var file> b>"), [""; 0]);
}

#[test]
fn sound_pages_get_no_finding() {
    for page in [
        "<!DOCTYPE html><html><body><div hidden><sub>2</sub><time datetime=x>now</time><br/></div></div>",
        "<svg><defs><set to=1 /><stop offset=0></stop><use href=#a /></defs><text>x</text></svg>",
        "<math><mi>x</mi><mo>=</mo><mn>1</mn></math>",
        "<set-bar level=2></set-bar><date-picker></date-picker><get-car>x</get-car><for-reach></for-reach>",
        "<rss><item><comments>a</comments><pubDate>b</pubDate><name>c</name></item></rss>",
        "<script>for (i = 0; i<mix && j<mud; i++) { a = b<<c; } let v: Set<Data>;</script>",
        "Write to <desk@example.org>, as 1 < 2 > 0.",
        "<comment><get-vra x><when></comment><verbatim><get-vra x></when></verbatim> ;;; <when",
        "<include nowhere.mhtml alt=none><include <get-var part>><include sample.txt verbatim>",
        "<defsubst both><ifeq %attributes></defsubst><defsubst any>%1</defsubst><both a b><any a b c>",
        "<defmacro box &body b &key k>%0</defmacro><box a b k=c></box><defun all>%body</defun><all a b>",
        "<concat \"<when x>\" a \"</when>\">",
        "<defun early><late>x</late></defun><defmacro late>%body</defmacro>",
        "<defsubst box>a</defsubst><box><defmacro box>%body</defmacro><box>b</box>",
        "#!/usr/bin/env mhtml <when\n<break />",
    ] {
        assert_eq!(findings(&ENGINE, page), [""; 0], "{page}");
    }
}

#[test]
fn no_element_is_taken_for_a_slip() {
    let page: String =
        mhtml_syntax::element_names().map(|name| format!("<{name} id=a></{name}>")).collect();
    assert_eq!(findings(&ENGINE, &page), [""; 0]);
    assert_eq!(findings(&slim(&[]), &page), [""; 0]);
}

#[test]
fn the_declared_examples_and_whole_programs_get_no_finding() {
    let programs =
        Suite::built_in().cases().iter().filter(|it| it.section() == "programs").cloned().collect();
    let mut found = Vec::new();
    for case in Suite::examples(&ENGINE).and(programs).cases() {
        let report = report(&ENGINE, case.source(), case.files());
        found.extend(report.findings().iter().map(|it| format!("{}: {}", case.name(), line(it))));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_tag_that_the_build_lacks_names_its_feature() {
    let expected = "warning page.mhtml:1:7: this build lacks the tag <add> (build with the feature `arithmetic`)";
    assert_eq!(findings(&slim(&["variables"]), "<div><add 1 2></div>"), [expected]);
}

#[test]
fn the_tags_of_a_prelude_are_known() {
    let prelude = Page::new("prelude", "<defmacro panel>%body</defmacro><get-vra unreported>");
    let engine = mhtml_stdlib::builder().prelude(prelude).build();
    let expected = "error page.mhtml:1:2: unclosed container <panel> (end it with </panel>)";
    assert_eq!(findings(&engine, "<panel>"), [expected]);
}

#[test]
fn depth_is_bounded() {
    let deep = "<when true>".repeat(600)
        + &"<while true>".repeat(600)
        + &"</while>".repeat(600)
        + &"</when>".repeat(600);
    assert!(findings(&ENGINE, &deep)[0].contains("nested too deeply"));
    let deep = report(&ENGINE, &("<not ".repeat(5000) + &">".repeat(5000)), []);
    assert!(deep.findings().iter().any(|it| it.kind() == mhtml_eval::ErrorKind::Syntax));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_can_be_checked(parts in prop::collection::vec(prop::sample::select(&[
        "<", ">", "\"", "\\", " ", "\n", "=", ";;;", "é", "\\é", "%0", "<if ", "<when ", "</when>", "<defun f>",
        "</defun>", "<get-vra", "<sort a ", "<match a ", "<include ", "<div ", "<%%eval ", "<f ",
        "<$ ", "'", "match(a, ", "f(", ")",
    ][..]), 0..24)) {
        let page = parts.concat();
        for finding in report(&ENGINE, &page, []).findings() {
            prop_assert!(finding.location().is_some() && finding.hint().is_some());
        }
    }
}
