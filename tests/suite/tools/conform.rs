//! The runner, with an engine in this process.

use std::time::Duration;

use mhtml_conform::{Runner, Suite};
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
