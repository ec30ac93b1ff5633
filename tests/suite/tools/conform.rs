//! The runner, with an engine in this process.

use std::time::Duration;

use mhtml_conform::{ExpectedFailures, Runner, Selection, Suite};
use mhtml_eval::{Section, Tag};

use super::slim;
use crate::conformance::PATIENCE;

#[test]
fn a_slim_build_passes_what_it_does_not_skip() {
    let engine = slim(&["arrays", "flow-control", "relational", "variables"]);
    let report = Runner::engine(&engine).timeout(PATIENCE).run(&Suite::built_in());
    assert!(report.is_success() && report.passed() > 250 && report.skipped() > 1000, "\n{report}");
}

#[test]
fn a_slim_build_names_each_case_of_the_manual_that_it_skips() {
    let engine = slim(&["arrays", "flow-control", "relational", "variables"]);
    let manual = Suite::built_in().select(&Selection::default().origin("manual")).unwrap();
    let report = Runner::engine(&engine).timeout(PATIENCE).run(&manual);
    let text = report.to_string();
    assert!(report.is_success() && report.passed() > 10 * report.skipped(), "{text}");
    assert_eq!(text.lines().filter(|line| line.starts_with("SKIP ")).count(), report.skipped());
    assert!(text.contains("SKIP flow-control: return: ends a function (needs macros)\n"), "{text}");
}

#[test]
fn a_section_that_was_left_out_and_then_supplied_is_not_skipped() {
    const UPCASE: Tag = Tag::simple("upcase", "TEXT", |_| Ok("wrong".into()));
    let engine = mhtml_stdlib::builder().retain_sections(|it| it.name() != "strings");
    let engine = engine.section(Section::new("strings", &[UPCASE])).build();
    let cases = "case = [{ name = 'upper', source = '<upcase a>', output = 'A' }]";
    let report = Runner::engine(&engine).run(&Suite::parse("own", cases).unwrap());
    assert_eq!((report.failed(), report.skipped()), (1, 0));
}

#[test]
fn a_tag_that_panics_or_a_page_that_never_ends_fails_alone() {
    const BOOM: Tag = Tag::simple("boom", "", |_| panic!("as the test asks"));
    let engine = mhtml_stdlib::builder().section(Section::new("faulty", &[BOOM])).build();
    let cases = "case = [
        { name = 'panics', source = '<boom>', output = '' },
        { name = 'loops', source = '<while true></while>', output = '' },
        { name = 'sound', source = 'a', output = 'a' },
    ]";
    let runner = Runner::engine(&engine).timeout(Duration::from_secs(1));
    let report = runner.run(&Suite::parse("own", cases).unwrap()).to_string();
    assert!(
        report.contains("panics\n  crashed") && report.contains("loops\n  timed out"),
        "{report}"
    );
    assert!(report.ends_with("\n1 passed, 2 failed, 0 skipped\n"), "{report}");
}

const REVERSED: Tag = Tag::simple("array-reverse", "ARRAYVAR", |_| Ok("wrong".into()));

fn with_an_override() -> Runner {
    let engine = mhtml_stdlib::builder().section(Section::new("own", &[REVERSED])).build();
    Runner::engine(&engine).timeout(PATIENCE)
}

#[test]
fn the_cases_of_an_overridden_tag_can_be_left_out() {
    let (runner, suite) = (with_an_override(), Suite::built_in());
    assert!(runner.run(&suite).failed() > 5);
    let others = suite.select(&Selection::default().without_tag("array-reverse")).unwrap();
    let report = runner.run(&others);
    assert!(report.is_success() && report.passed() + 20 > suite.cases().len(), "{report}");
}

#[test]
fn an_expected_failure_must_fail() {
    let cases = "case = [
        { name = 'turns', source = '<array-reverse xs>', output = '' },
        { name = 'sound', source = 'a', output = 'a' },
    ]";
    let suite = Suite::parse("own", cases).unwrap();
    let run = |list| {
        with_an_override()
            .expect_failures(ExpectedFailures::parse(list, &suite).unwrap())
            .run(&suite)
    };
    let report = run("\u{FEFF}version 1\r\n# Ours differs.\r\n\r\n own: turns \tand a note");
    assert!(report.is_success(), "{report}");
    assert!(report.to_string().ends_with("1 failed as expected\n1 passed, 0 failed, 0 skipped\n"));
    assert!(report.junit().contains(r#"tests="2" failures="0" skipped="1""#));

    let report = run("own: turns\nown: sound");
    assert_eq!(report.failed(), 1);
    assert!(report.to_string().contains("\nPASS own: sound\n  passed, though listed"), "{report}");

    for (list, message) in [
        ("own: turns\nown: gone", ":2:1: there is no case `own: gone`"),
        ("version 2\nown: turns", ":1:1: this release reads version 1, not 2"),
    ] {
        let error = ExpectedFailures::parse(list, &suite).unwrap_err().to_string();
        assert!(error.ends_with(message), "{error}");
    }
}

#[test]
fn a_case_that_needs_our_own_sections_is_an_extension() {
    let older = Selection::default().origin("manual").origin("recorded").origin("decided");
    for case in Suite::built_in().select(&older).unwrap().cases() {
        let report = super::report(&crate::support::ENGINE, case.source(), case.files());
        let own = [
            "data",
            "decimals",
            "expressions",
            "highlight",
            "markdown",
            "posts",
            "records",
            "slices",
            "sql",
            "yaml",
        ];
        assert!(report.sections().all(|it| !own.contains(&it)), "{}", case.name());
    }
}
