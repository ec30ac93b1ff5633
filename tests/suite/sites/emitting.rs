//! What a build emits is served too, and what fails the build is not served in silence.

use super::{Project, failures, get};

const ROWS: (&str, &str) = ("_trees.csv", "id,name\noak,Oak\nash,Ash\n");
const TREES: &str = "<load-data /_trees.csv trees><foreach tree trees>\
                     <emit-page /trees/<get-var tree.id>.html><get-var tree.name></emit-page></foreach>";

#[test]
fn any_page_may_emit_by_any_way() {
    let (defines, clock) =
        (format!("<defun trees>{TREES}</defun>"), format!("<set-var at=<time>>{TREES}"));
    let sites: [&[(&str, &str)]; 8] = [
        &[("elsewhere/list.mhtml", TREES)],
        &[("list.xml.mhtml", &clock)],
        &[("index.mhtml", "<include _part><trees>"), ("_part", &defines)],
        &[("index.mhtml", "<include _part><$ trees()>"), ("_part", &defines)],
        &[("index.mhtml", "<set-var name=_part><include <get-var name>>"), ("_part", &clock)],
        &[("a.mhtml", "<trees>"), ("b.mhtml", "b"), ("_config.mhtml", &defines)],
        &[
            ("a.mhtml", "a"),
            ("_end", TREES),
            ("_config.mhtml", "<set-var mhtml::epilogue-document=_end>"),
        ],
        &[
            ("a.mhtml", "a"),
            ("_config.mhtml", &format!("{defines}<set-var mhtml::per-page-function=trees>")),
        ],
    ];
    for files in sites {
        assert_eq!(
            Project::of(&[files, &[ROWS]].concat()).published()["trees/ash.html"],
            "Ash",
            "{files:?}"
        );
    }
}

#[test]
fn a_name_without_an_extension_and_a_page_of_another_are_served() {
    let config = ("_config.mhtml", "<set-var mhtml::metahtml-extensions=.page>");
    let project =
        Project::of(&[config, ("d/index.page", "d<emit-page /CNAME>h.example</emit-page>")]);
    assert_eq!(Vec::from_iter(project.published().into_keys()), ["CNAME", "d/index.html"]);
    assert_eq!(get(&project.serve(false), "d/"), (200, "d".into()));
}

#[test]
fn a_page_that_only_knows_how_to_emit_changes_nothing_for_a_missing_address() {
    let page = "<include _part><set-var n=1><dir::write-file _saved/n n>";
    let project = Project::of(&[
        ("a.mhtml", page),
        ("_part", &format!("<defun trees>{TREES}</defun>")),
        ("_saved/x", ""),
    ]);
    assert_eq!(get(&project.serve(false), "missing").0, 404);
    assert!(!project.path("_saved/n").exists());
}

#[test]
fn a_page_that_fails_does_not_keep_the_others_from_answering() {
    let broken = "<emit-page x.html><include absent></emit-page><when open>";
    let project =
        Project::of(&[ROWS, ("a.mhtml", broken), ("b.mhtml", TREES), ("ships/[id].mhtml", "ship")]);
    let server = project.serve(false);
    assert_eq!(
        ["trees/oak.html", "ships/7", "x.html"].map(|it| get(&server, it).0),
        [200, 200, 500]
    );
}

#[test]
fn two_rows_at_one_address_are_named_by_the_build_and_by_the_server() {
    let twice = "id,name\noak,Oak\nash,Ash\noak,Holm oak\n";
    let other = "<load-data _more.csv more><foreach row more><emit-page trees/<$ row.id>.html></emit-page></foreach>";
    for (edit, second) in [
        (("_trees.csv", twice), "a.mhtml for _trees.csv, line 4"),
        (("_more.csv", "id,n\noak,1\n"), "b.mhtml for _more.csv, line 2"),
    ] {
        let project = Project::of(&[
            ROWS,
            ("a.mhtml", TREES),
            ("b.mhtml", other),
            ("_more.csv", "id,n\nelm,1\n"),
        ]);
        project.published();
        project.write(edit.0, edit.1).unwrap();
        let expected = format!(
            "`trees/oak.html` would be written twice: by a.mhtml for _trees.csv, line 2, and by {second}"
        );
        let root = format!("{}/", project.website().root().display());
        assert_eq!(failures(&project.build("out").0).concat().replace(&root, ""), expected);

        let (for_author, for_visitors) = (project.serve(true), project.serve(false));
        assert_eq!(
            ["trees/oak.html", "trees/ash.html"].map(|it| get(&for_visitors, it).0),
            [500, 200]
        );
        for (path, status) in [("trees/oak.html", 500), ("a.html", 200)] {
            assert!(
                matches!(get(&for_author, path), (it, text) if it == status && text.contains(&expected)),
                "{path}"
            );
        }
    }
}

#[test]
fn an_author_is_shown_a_file_that_hides_a_page() {
    let project = Project::of(&[ROWS, ("a.mhtml", TREES), ("trees/oak.html", "by hand")]);
    assert!(
        failures(&project.build("out").0)[0].contains("twice: by trees/oak.html, and by a.mhtml")
    );
    assert!(
        get(&project.serve(true), "trees/oak.html")
            .1
            .contains("twice: by trees/oak.html, and by a.mhtml")
    );
}

#[test]
fn what_the_checker_refuses_fails_for_an_author_as_it_does_in_a_build() {
    let untaken = "<when <get-var never>><a href=\"<site::url /style.css\"></when>";
    for page in
        [untaken, "<if \"\" \"<when x>\">", &format!("<emit-page b.html>b</emit-page>{untaken}")]
    {
        let project = Project::of(&[("a.mhtml", page)]);
        let error =
            failures(&project.build("out").0).concat().replace('<', "&lt;").replace('>', "&gt;");
        let (status, text) =
            get(&project.serve(true), if page.contains("emit") { "b.html" } else { "a.html" });
        assert!(
            status == 500 && error.contains("unclosed") && text.contains(&error),
            "{error} in {text}"
        );
    }
}

#[test]
fn a_private_file_is_emitted_as_it_is_unless_it_is_source() {
    let project = Project::of(&[
        ("a.mhtml", "<emit-file trip/map.svg _posts/map.svg>"),
        ("_posts/map.svg", "<add 1 2>"),
    ]);
    assert_eq!(project.published()["trip/map.svg"], "<add 1 2>");
    project.write("_posts/map.svg", "<add 1 3>").unwrap();
    assert_eq!(project.published()["trip/map.svg"], "<add 1 3>");
    for (file, cause) in [("a.mhtml", "the source of a page"), ("_absent", "no such file")] {
        project.write("a.mhtml", &format!("<emit-file b.txt {file}>")).unwrap();
        assert!(failures(&project.build("out").0)[0].ends_with(cause));
        assert_eq!(get(&project.serve(false), "b.txt").0, 500);
    }
}

#[test]
fn a_row_with_a_blank_name_does_not_take_the_page_of_its_folder() {
    let project = Project::of(&[
        ("a.mhtml", &TREES.replace(".html", "/")),
        ("_trees.csv", "id,name\n,Oak\n"),
    ]);
    let failure = failures(&project.build("out").0).concat();
    assert!(failure.contains("blank in") && failure.ends_with("_trees.csv, line 2"), "{failure}");
}

#[test]
fn an_author_is_shown_the_finding_that_explains_an_error() {
    let project = Project::of(&[("a.mhtml", "<forech tree trees><$ tree.name></foreach>")]);
    assert!(
        matches!(get(&project.serve(true), "a.html"), (500, text) if text.contains("there is no tag"))
    );
}
