//! What a build leaves for the next one.

use std::fs;

use crate::support::{Project, RECORD};

#[test]
fn a_record_of_version_1_lets_stale_files_be_removed() {
    let project = Project::of(&[
        ("kept.mhtml", "new"),
        (RECORD, include_str!("record-1.txt")),
        ("../out/kept.html", "old"),
        ("../out/gone.html", "gone"),
        ("../out/birds/tern.html", "tern"),
        ("../out/theirs.txt", "theirs"),
    ]);
    assert_eq!(project.build().removed, 2);
    project.assert_output(&[("kept.html", "new"), ("theirs.txt", "theirs")]);
}

#[test]
fn a_listing_is_recorded_once_however_many_pages_make_it() {
    let record_size = |count| {
        let project = Project::of(&[]);
        let page = "<set-var all[]=<dir::filenames-in-dir .>><array-size all>";
        (0..count).for_each(|it| project.write(&format!("{it}.mhtml"), page));
        project.build();
        let size = fs::metadata(project.path(RECORD)).unwrap().len();
        project.write("more.txt", "");
        assert_eq!(project.build().rendered, count);
        assert_eq!(project.tree("../out")["0.html"], (count + 1).to_string());
        size
    };
    assert!(record_size(80) < 5 * record_size(20));
}
