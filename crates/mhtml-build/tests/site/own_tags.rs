//! Tags that a distribution adds, and that go their own way.

use std::fs;
use std::path::Path;

use mhtml_build::BuildReport;
use mhtml_eval::{Call, Result, Section, Tag, Text, Value};

use crate::support::{Project, failures};

fn gauge(call: &mut Call<'_>) -> Result<Value> {
    let path = call.text(0)?;
    call.depends_on(Path::new(&*path));
    Ok(Text::data(&fs::read_to_string(&*path).unwrap_or_default()).into())
}

fn live(call: &mut Call<'_>) -> Result<Value> {
    call.never_cache();
    Ok(Value::default())
}

#[allow(clippy::panic, reason = "this is the fault under test")]
fn sink(_: &mut Call<'_>) -> Result<Value> {
    panic!("holed")
}

const SEA: Section = Section::new(
    "sea",
    &[
        Tag::simple("gauge", "PATH", gauge),
        Tag::simple("live", "", live),
        Tag::simple("sink", "", sink),
    ],
);

fn build(project: &Project) -> BuildReport {
    project.build_site(project.website(mhtml_stdlib::builder().section(SEA)))
}

#[test]
fn a_tag_declares_what_it_reads() {
    let project = Project::of(&[("b.mhtml", "b")]);
    project.write("a.mhtml", format!("<gauge {}>", project.path("../level").display()));
    assert_eq!([build(&project).rendered, build(&project).rendered], [2, 0]);
    for level in ["high", "low"] {
        project.write("../level", level);
        assert_eq!(build(&project).rendered, 1);
        project.assert_output(&[("a.html", level), ("b.html", "b")]);
    }
}

#[test]
fn a_tag_declares_that_it_is_never_cached() {
    let project = Project::of(&[("a.mhtml", "<live>"), ("b.mhtml", "b")]);
    assert_eq!([build(&project).rendered, build(&project).rendered], [2, 1]);
}

#[test]
fn a_panic_fails_its_page_and_no_other() {
    let project = Project::of(&[("a.mhtml", "<sink>"), ("b.mhtml", "b")]);
    let failures = failures(&build(&project));
    assert!(
        matches!(&failures[..], [only] if only.starts_with("a.mhtml") && only.contains("holed"))
    );
    project.assert_output(&[("b.html", "b")]);
}
