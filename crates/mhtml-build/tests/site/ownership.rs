//! A build removes only what it wrote.

use std::fs;

use crate::support::{Project, RECORD};

#[test]
fn foreign_files_stay_with_their_folders() {
    let project =
        Project::of(&[("d/a.mhtml", "a"), ("e/f/b.txt", "b"), ("../out/CNAME", "theirs")]);
    project.build();
    project.write("../out/d/notes.html", "theirs");
    project.remove("d/a.mhtml");
    project.remove("e/f/b.txt");
    assert_eq!(project.build().removed, 2);
    assert_eq!(Vec::from_iter(project.tree("../out").into_keys()), ["CNAME", "d/", "d/notes.html"]);
}

#[test]
fn an_output_that_someone_else_has_changed_is_theirs() {
    let project = Project::of(&[("a.mhtml", "ours")]);
    project.build();
    project.write("../out/a.html", "theirs");
    project.remove("a.mhtml");
    assert_eq!(project.build().removed, 0);
    project.assert_output(&[("a.html", "theirs")]);
}

#[test]
fn a_foreign_folder_in_the_way_is_a_failure() {
    let project = Project::of(&[("a.mhtml", "ours"), ("../out/a.html/b", "theirs")]);
    assert_eq!(project.build().failures.len(), 1);
    project.assert_output(&[("a.html/b", "theirs")]);
}

#[test]
fn a_damaged_record_is_an_error_and_without_one_all_is_built_and_nothing_removed() {
    let damages: [fn(String) -> Option<String>; 6] = [
        |_| None,
        |_| Some(String::new()),
        |_| Some("\0\u{FFFD}".into()),
        |text| Some(text[..text.len() / 2].into()),
        |text| Some(text.replace("stays.html", "stale.html")),
        |text| Some(text.replacen("mhtml-build 1 ", "mhtml-build 2 ", 1)),
    ];
    for damage in damages {
        let project = Project::of(&[("stays.mhtml", "a"), ("stale.mhtml", "a")]);
        project.build();
        project.remove("stale.mhtml");
        if let Some(text) = damage(fs::read_to_string(project.path(RECORD)).unwrap()) {
            project.write(RECORD, &text);
            let error = project.builder("../out").unwrap().build().unwrap_err();
            assert!(error.message().ends_with("record: it is damaged, or of a later version"));
            assert_eq!(fs::read_to_string(project.path(RECORD)).unwrap(), text);
        }
        project.remove(RECORD);
        let report = project.build();
        assert_eq!((report.rendered, report.removed), (1, 0));
        project.assert_output(&[("stale.html", "a"), ("stays.html", "a")]);
        assert_eq!(project.build().unchanged, 1);
    }
}

#[test]
fn builds_of_one_folder_take_turns() {
    let project = Project::of(&[]);
    (0..30).for_each(|n| project.write(&format!("{n}.mhtml"), "page"));
    let reports = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| project.build())).map(|it| it.join().unwrap())
    });
    assert_eq!(reports.iter().map(|it| it.rendered).sum::<usize>(), 30);
}
