//! `<emit-page>`.

use crate::support::{Project, failures};

const LIST: &str = "<load-data /_rows.csv rows>list<foreach row rows>\
                    <emit-page <get-var row.id>.html><h1><get-var row.name></emit-page></foreach>";

#[test]
fn each_record_gets_a_page_for_as_long_as_it_exists() {
    let project =
        Project::of(&[("d/index.mhtml", LIST), ("_rows.csv", "id,name\na,R&D\nb,<add 1 2>")]);
    assert_eq!(project.build().emitted, 2);
    let list = ("d/index.html", "list");
    project.assert_output(&[
        ("d/a.html", "<h1>R&amp;D"),
        ("d/b.html", "<h1>&lt;add 1 2&gt;"),
        list,
    ]);
    project.write("_rows.csv", "id,name\nb,B");
    assert_eq!(project.build().removed, 1);
    project.assert_output(&[("d/b.html", "<h1>B"), list]);
}

#[test]
fn a_path_is_a_web_path() {
    let page = "<load-data /_x.json><emit-page /top.txt><get-var x></emit-page><emit-page e/>e</emit-page>";
    let project = Project::of(&[("d/a.mhtml", page), ("_x.json", r#"{"x": "&"}"#)]);
    project.build();
    project.assert_output(&[("d/a.html", ""), ("d/e/index.html", "e"), ("top.txt", "&")]);
}

#[test]
fn a_path_that_climbs_or_is_the_builds_own_is_an_error() {
    for path in ["../a.html", "d/../a.html", "\"\"", "/.mhtml-build/record"] {
        let project = Project::of(&[("p.mhtml", &format!("<emit-page {path}>x</emit-page>"))]);
        assert_eq!(project.build().failures.len(), 1, "{path}");
        project.assert_output(&[]);
    }
    for id in ["../a", "/a", ".a"] {
        let project = Project::of(&[("p.mhtml", LIST), ("_rows.csv", &format!("id,name\n{id},x"))]);
        assert_eq!(project.build().failures.len(), 1, "{id}");
        project.assert_output(&[]);
    }
}

#[test]
fn a_path_that_is_written_twice_is_an_error() {
    let emits = "<emit-page x.html>emitted</emit-page>";
    for (other, text, failed) in [
        ("x.html", "copied", "a.mhtml"),
        ("x.mhtml", "rendered", "a.mhtml"),
        ("b.mhtml", emits, "b.mhtml"),
        ("a.mhtml", &emits.repeat(2), "a.mhtml"),
    ] {
        let project = Project::of(&[("a.mhtml", emits)]);
        project.build();
        project.write(other, text);
        let failures = failures(&project.build());
        let start = format!("{failed}: `x.html` would be written twice");
        assert!(matches!(&failures[..], [it] if it.starts_with(&start)), "{failures:?}");
    }
}

#[test]
fn one_name_for_a_file_and_a_folder_is_an_error_whichever_came_first() {
    let emits = |path| format!("<emit-page {path}>emitted</emit-page>");
    for (copied, emitted) in [("x", "x/y.html"), ("x/y.html", "x")] {
        let project = Project::of(&[("a.mhtml", &emits(emitted))]);
        project.build();
        project.write(copied, "copied");
        let failures = failures(&project.build());
        assert!(
            matches!(&failures[..], [it] if it.ends_with("a file and a folder")),
            "{failures:?}"
        );
        project.assert_output(&[("a.html", ""), (copied, "copied")]);
    }
    let project = Project::of(&[("a.mhtml", &(emits("x") + &emits("x/y.html")))]);
    assert_eq!(project.build().failures.len(), 1);
    project.assert_output(&[]);
}

#[test]
fn a_page_with_the_same_characters_is_still_made_anew_if_need_be() {
    let page = "<load-data _a.json><emit-page a.html><if <get-var trusts> <raw <get-var text>> <get-var text>></emit-page>\
                <emit-page b.html><a href=\"<get-var link>\"></emit-page>";
    let project = Project::of(&[("index.mhtml", page)]);
    let build = |trusts: bool, link: &str, other: usize| {
        project.write(
            "_a.json",
            format!(r#"{{"trusts": {trusts}, "text": "<b>", "link": "{link}", "other": {other}}}"#),
        );
        (project.build().warnings.len(), project.tree("../out")["a.html"].clone())
    };
    assert_eq!(build(false, "a", 0), (0, "&lt;b&gt;".into()));
    assert_eq!(build(true, "a", 0), (0, "<b>".into()));
    project.write("../out/a.html", "changed by hand");
    assert_eq!(build(true, "a", 1), (0, "<b>".into()));
    (0..2).for_each(|other| assert_eq!(build(true, "javascript:a", other).0, 1));
}
