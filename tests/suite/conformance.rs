//! The built-in cases, and the examples that tags declare.

use std::time::Duration;

use mhtml_conform::{Runner, Suite};

use crate::support::ENGINE;

/// Enough for the slowest case in an unoptimised build on a busy machine.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
fn passes(suite: &Suite) {
    let report = Runner::engine(&ENGINE).timeout(PATIENCE).run(suite);
    assert!(report.is_success() && report.skipped() == 0, "\n{report}");
}

#[test]
fn every_case_passes() {
    passes(&Suite::built_in());
}

#[test]
fn every_declared_example_gives_its_output() {
    passes(&Suite::examples(&ENGINE));
}

#[test]
fn every_tag_has_documentation_and_an_example() {
    let tags = ENGINE.sections().iter().flat_map(|section| section.tags());
    let bare = tags.filter(|tag| tag.documentation().is_empty() || tag.example_pages().is_empty());
    assert_eq!(bare.map(|tag| tag.name()).collect::<Vec<_>>(), [""; 0]);
}
