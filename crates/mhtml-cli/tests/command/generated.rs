//! The files that are written from the tags' declarations.

use std::path::Path;
use std::{env, fs};

use mhtml_eval::{Section, Tag};
use mhtml_stdlib::SECTIONS;

use crate::support::{REPOSITORY, run_among};

/// Checks that the file has this text, or with `MHTML_REGENERATE` set gives it that.
#[track_caller]
fn assert_current(name: &str, text: &str) {
    let path = Path::new(REPOSITORY).join(name);
    if env::var_os("MHTML_REGENERATE").is_some() {
        fs::write(&path, text).unwrap();
    }
    assert!(
        fs::read_to_string(path).is_ok_and(|on_disk| on_disk == text),
        "{name} is out of date: run `MHTML_REGENERATE=1 cargo test -p mhtml-cli generated`"
    );
}

#[test]
fn the_table_of_tag_names_is_current() {
    let line = |section: &Section| {
        let names: Vec<_> = section.tags().iter().flat_map(Tag::names).collect();
        format!("{} {}\n", section.name(), names.join(" "))
    };
    assert_current(
        "crates/mhtml-stdlib/src/tag_names.txt",
        &SECTIONS.iter().map(line).collect::<String>(),
    );
}

#[test]
fn the_reference_is_current() {
    let page = |topic: &[&str]| {
        run_among(&[], &[&["doc", "--format", "markdown"], topic].concat()).output().to_owned()
    };
    assert_current("docs/reference/README.md", &page(&[]));
    for name in SECTIONS.iter().map(Section::name) {
        assert_current(&format!("docs/reference/{name}.md"), &page(&[name]));
    }
    let files = fs::read_dir(Path::new(REPOSITORY).join("docs/reference")).unwrap();
    assert_eq!(files.count(), SECTIONS.len() + 1, "the reference has a page of no section");
}

#[test]
fn the_coverage_of_the_manual_is_current() {
    let table = run_among(&[], &["conform", "--coverage", "--format", "markdown"]);
    let notice = "<!-- Written by `mhtml conform --coverage --format markdown`. -->";
    assert_current("docs/coverage.md", &format!("{notice}\n\n{}", table.output()));
}

#[test]
fn the_table_of_tags_that_are_left_out_is_current() {
    let standard = Vec::from_iter(SECTIONS.iter().flat_map(Section::tags).flat_map(Tag::names));
    let line = |line: &str| {
        let (section, tags) = line.split_once(' ')?;
        let left_out = Vec::from_iter(tags.split(' ').filter(|tag| !standard.contains(tag)));
        (!left_out.is_empty()).then(|| format!("{section} {}\n", left_out.join(" ")))
    };
    let manual = Path::new(REPOSITORY).join("crates/mhtml-conform/manual/tags.txt");
    let table: String = fs::read_to_string(manual).unwrap().lines().filter_map(line).collect();
    assert_current("crates/mhtml-check/src/left_out.txt", &table);
}
