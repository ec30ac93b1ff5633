//! The sections that pages need, and builds that lack some.

use std::collections::BTreeMap;

use mhtml_conform::{Runner, Suite};
use mhtml_eval::Engine;

use super::{report, slim};
use crate::conformance::PATIENCE;
use crate::support::ENGINE;

fn features(engine: &Engine, page: &str) -> String {
    let report = report(engine, page, [("lib.mhtml", "<upcase x>")]);
    let doubts = report.doubts().iter().map(|_| "?");
    report.sections().chain(doubts).collect::<Vec<_>>().join(",")
}

#[test]
fn the_sections_named_are_enough_for_every_case() {
    let suite = Suite::built_in().and(Suite::examples(&ENGINE));
    let mut groups = BTreeMap::<Vec<_>, Vec<_>>::new();
    for case in suite.cases() {
        let report = report(&ENGINE, case.source(), case.files());
        if report.doubts().is_empty() {
            groups.entry(report.sections().collect()).or_default().push(case.clone());
        }
    }
    let constant: usize = groups.values().map(Vec::len).sum();
    assert!(constant > suite.cases().len() * 95 / 100, "only {constant} cases are constant");

    let reports = groups.into_iter().map(|(names, cases)| {
        // With no tag declared absent, no case is skipped.
        let sections = ENGINE.sections().iter().filter(|section| names.contains(&section.name()));
        let engine = Engine::builder().sections(sections.copied()).build();
        (names, Runner::engine(&engine).timeout(PATIENCE).run(&cases.into_iter().collect()))
    });
    let failures = reports.filter(|(_, report)| !report.is_success());
    let failures: String =
        failures.map(|(names, report)| format!("With {names:?}:\n{report}")).collect();
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn no_more_is_named_than_is_needed() {
    for (page, expected) in [
        ("<div class=a><sub>2</sub><time>noon</time></div>", ""),
        ("<div 6 2>", "arithmetic"),
        ("<sort xs string-length>", "arrays,strings"),
        ("<array-member 1 xs compare=eq>", "arithmetic,arrays"),
        ("<apply upcase a>", "primitives,strings"),
        ("<set-var code=\"<upcase \\\"<pi>\\\">\">", "arithmetic,strings,variables"),
        ("<defun upcase></defun><upcase a>", "macros"),
        ("<when x><defun upcase></defun></when><upcase a>", "flow-control,macros,strings"),
        ("<defun upcase></defun><undef upcase><upcase a>", "macros,strings"),
        ("<comment><add 1 2></comment> ;;; <upcase a>", "pages"),
        ("<verbatim><add 1 2></verbatim>", "html"),
        ("<require lib>", "pages,strings"),
        ("<get-var *date*::long-day-names>", "dates,variables"),
        ("<h<get-var level>>", "variables"),
        ("<sort xs <get-var by>>", "arrays,variables,?"),
        ("<include <get-var part>>", "pages,variables,?"),
        ("<%%eval <<get-var tag> a>>", "primitives,variables,?"),
        ("<defsubst call><%0 a></defsubst>", "macros,?"),
        ("<$ n * 2 ~ '<upcase a>'>", "expressions"),
        ("<$ upcase(a) ~ <pi>>", "arithmetic,expressions,strings"),
        ("<$ sort(xs, 'string-length')>", "arrays,expressions,strings"),
        ("<$ array-member(1, xs, compare='eq')>", "arithmetic,arrays,expressions"),
        ("<$ posted::q>", "expressions,web"),
        ("<get-var posted::q>", "variables,web"),
        ("<$ include('lib.mhtml')>", "expressions,pages,strings"),
        ("<$ load-data('a.yaml')>", "data,expressions,yaml"),
        ("<$ %%eval('<upcase a>')>", "expressions,primitives,strings"),
        ("<defun upcase></defun><$ upcase(a)>", "expressions,macros"),
        ("<defsubst f><$ upcase(%0)></defsubst>", "expressions,macros,strings"),
        ("<$ sort(xs, by)>", "arrays,expressions,?"),
        ("<$ include(part)>", "expressions,pages,?"),
        ("<defsubst f><$ %0(1)></defsubst>", "expressions,macros,?"),
        ("<defsubst f><$ a %0 b></defsubst>", "expressions,macros,?"),
    ] {
        assert_eq!(features(&ENGINE, page), expected, "{page}");
    }
}

#[test]
fn a_slim_build_tells_its_absent_tags_from_elements() {
    let engine = slim(&[]);
    assert_eq!(features(&engine, "<div><div id=a><sub>2</sub><time>noon</time></div></div>"), "");
    assert_eq!(
        features(&engine, "<div><div 6 2> <time> <upcase a></div>"),
        "arithmetic,dates,strings"
    );
}

#[test]
fn a_build_without_expressions_cannot_say_what_they_call() {
    assert_eq!(features(&slim(&[]), "<$ upcase(a)>"), "expressions,?");
}

#[test]
fn a_slim_build_refuses_absent_tags_but_not_elements() {
    let (engine, page) =
        (slim(&["variables"]), "<div><sub>2</sub><time>noon</time>n<max && ok</div>");
    assert_eq!(engine.render_str(page).unwrap(), page);
    let error = engine.render_str("<when <get-var admin>>secret</when>").unwrap_err();
    assert!(error.message().contains("`flow-control`"), "{error}");
}
