//! A snapshot for each example of the manual's three core sections. The pages are those of the
//! conformance cases, which restate the examples with our own values.

use std::collections::BTreeSet;
use std::fs;

use mhtml_conform::{Coverage, Selection, Suite};
use mhtml_eval::Engine;

use crate::support::{ENGINE, render};

#[test]
fn each_example_gives_its_snapshot() {
    for case in Suite::built_in().cases() {
        let Some(name) = case.snapshot() else { continue };
        insta::with_settings!({ description => case.source(), omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, render(case.source()));
        });
    }
}

#[test]
fn there_is_one_snapshot_for_each_example_and_no_other() {
    let suite = Suite::built_in();
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/suite/manual/snapshots"));
    let files = folder.unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let named = suite.cases().iter().filter_map(|case| Some(format!("{}.snap", case.snapshot()?)));
    assert_eq!(BTreeSet::from_iter(files), BTreeSet::from_iter(named.clone()));
    assert_eq!(
        BTreeSet::from_iter(named.clone()).len(),
        named.count(),
        "two cases share a snapshot"
    );

    for (case, line) in suite.cases().iter().zip(suite.list().lines()) {
        assert_eq!(case.snapshot().is_some(), line.contains(", example "), "{line}");
    }
}

#[test]
fn each_tag_example_and_rule_of_the_manual_has_a_case() {
    let coverage = Coverage::new(&ENGINE, &Suite::built_in(), &Selection::default()).unwrap();
    assert!(coverage.is_complete(), "{coverage}");
}

#[test]
fn without_any_one_of_its_cases_the_manual_is_not_covered() {
    let manual = Suite::built_in().select(&Selection::default().origin("manual")).unwrap();
    // With no tags in the build, only the examples and the rules need cases.
    let bare = Engine::builder().build();
    let covers =
        |suite: &Suite| Coverage::new(&bare, suite, &Selection::default()).unwrap().is_complete();
    assert!(covers(&manual));
    for taken in manual.cases() {
        let rest = manual.cases().iter().filter(|case| !std::ptr::eq(*case, taken));
        assert!(!covers(&rest.cloned().collect()), "{}", taken.name());
    }
}
