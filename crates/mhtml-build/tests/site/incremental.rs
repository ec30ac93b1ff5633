//! A second build redoes only what has changed.

use std::fs::{self, File};

use mhtml_eval::{Section, Tag};

use crate::support::Project;

#[test]
fn only_the_pages_whose_inputs_changed_are_rendered() {
    let project = Project::of(&[
        ("includes.mhtml", "<include _part>"),
        ("loads.mhtml", "<load-data _a.json><get-var x>"),
        ("lists.mhtml", "<set-var all[]=<dir::filenames-in-dir _list>><array-size all>"),
        ("misses.mhtml", "<include _d/absent alt=none>"),
        ("asks.mhtml", "<file-exists _d/flag>"),
        ("streams.mhtml", "<with-open-stream s _d/log><stream-get s></with-open-stream>"),
        ("outside.mhtml", "<eval-file ../shared/part>"),
        ("_part", "0"),
        ("_a.json", r#"{"x": 0}"#),
        ("_list/0", ""),
        ("_d/log", "0"),
        ("../shared/part", "0"),
    ]);
    assert_eq!((project.build().rendered, project.build().rendered), (7, 0));
    for (input, text, output, expected) in [
        ("_part", "1", "includes.html", "1"),
        ("_a.json", r#"{"x": 1}"#, "loads.html", "1"),
        ("_list/1", "", "lists.html", "2"),
        ("_d/absent", "1", "misses.html", "1"),
        ("_d/flag", "", "asks.html", "true"),
        ("_d/log", "1", "streams.html", "1"),
        ("../shared/part", "1", "outside.html", "1"),
    ] {
        project.write(input, text);
        assert_eq!(project.build().rendered, 1, "{input}");
        assert_eq!(project.tree("../out")[output].trim_end(), expected);
    }
}

#[test]
fn saving_by_rename_is_noticed_though_size_and_time_are_the_same() {
    let project =
        Project::of(&[("a.mhtml", "old"), ("b.txt", "old"), ("c.bin", &"o".repeat(1 << 20))]);
    project.build();
    for (name, text) in [("a.mhtml", "new"), ("b.txt", "new"), ("c.bin", &"n".repeat(1 << 20))] {
        let time = fs::metadata(project.path(name)).unwrap().modified().unwrap();
        project.save_by_rename(name, text);
        File::open(project.path(name)).unwrap().set_modified(time).unwrap();
    }
    project.build();
    assert!(project.tree("../out").values().all(|text| text.starts_with('n')));
}

#[test]
fn other_options_render_every_page_and_copy_nothing() {
    let project = Project::of(&[("a.mhtml", "<get-var x>"), ("b.txt", "b")]);
    project.build_with("<set-var x=1>");
    let report = project.build_with("<set-var x=2>");
    assert_eq!((report.rendered, report.copied), (1, 0));
    project.assert_output(&[("a.html", "2"), ("b.txt", "b")]);
}

#[test]
fn a_page_that_reads_the_clock_or_draws_lots_is_always_rendered() {
    let project = Project::of(&[("a.mhtml", "<time>"), ("b.mhtml", "<random>"), ("c.mhtml", "c")]);
    project.build();
    assert_eq!(project.build().rendered, 2);
}

#[test]
fn a_page_that_uses_an_extension_is_always_rendered() {
    const TIDE: Tag = Tag::simple("tide", "", |call| Ok(call.extension::<i64>().copied().into()));
    let project = Project::of(&[("a.mhtml", "<tide>"), ("b.mhtml", "b")]);
    let build = |tide: i64| {
        let engine = mhtml_stdlib::builder().section(Section::new("sea", &[TIDE])).extension(tide);
        project.build_site(project.website(engine)).rendered
    };
    assert_eq!([build(1), build(2)], [2, 1]);
    project.assert_output(&[("a.html", "2"), ("b.html", "b")]);
}

#[test]
fn an_output_that_was_changed_or_removed_is_made_again() {
    let project = Project::of(&[("a.mhtml", "a"), ("b.txt", "b")]);
    project.build();
    project.write("../out/a.html", "x");
    project.remove("../out/b.txt");
    project.build();
    project.assert_output(&[("a.html", "a"), ("b.txt", "b")]);
}

#[test]
fn an_output_that_comes_out_the_same_is_left_alone() {
    let project = Project::of(&[("a.mhtml", "3")]);
    let identity = || mhtml_host::FileId::at(project.path("../out/a.html")).unwrap();
    project.build();
    let before = identity();
    project.write("a.mhtml", "<add 1 2>");
    assert_eq!((project.build().rendered, identity()), (1, before));
}
