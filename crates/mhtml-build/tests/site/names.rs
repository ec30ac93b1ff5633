//! What a page is called, and what it calls itself.

use crate::support::Project;

#[test]
fn a_page_has_the_url_of_the_file_that_is_written() {
    let own = "<thispage> <thisdoc> <get-var mhtml::full-url>";
    let project = Project::of(&[
        ("about.mhtml", own),
        ("birds/index.mhtml", &format!("<emit-page tern.html>{own}</emit-page>")),
    ]);
    project.build();
    let tree = project.tree("../out");
    assert_eq!(tree["about.html"], "/about.html /about.html /about.html");
    assert_eq!(tree["birds/tern.html"], "/birds/tern.html /birds/tern.html /birds/tern.html");
}

#[test]
fn a_known_type_in_the_name_is_the_type_of_the_output() {
    let project = Project::of(&[
        ("_q.json", r#"{"q": "R&\"D"}"#),
        ("a.json.mhtml", "<load-data _q.json>\"<get-var q>\""),
        ("feed.rss.mhtml", "<set-var a=1>\n<?xml version='1.0'?><a/>"),
        ("robots.txt.mhtml", "<load-data _q.json><get-var q>"),
        ("sitemap.xml.mhtml", "<load-data _q.json><a><![CDATA[<get-var q>]]></a>"),
        ("v1.2.mhtml", "notes"),
    ]);
    project.build();
    project.assert_output(&[
        ("a.json", r#""R\u0026\u0022D""#),
        ("feed.rss", "<?xml version='1.0'?><a/>"),
        ("robots.txt", "R&\"D"),
        ("sitemap.xml", "<a><![CDATA[R&\"D]]></a>"),
        ("v1.2.html", "notes"),
    ]);
}

#[test]
fn names_that_would_surprise_get_a_warning() {
    let project = Project::of(&[("Oak.mhtml", "a"), ("oak.html", "b"), ("UP.MHTML", "<add 1 2>")]);
    let report = project.build();
    let warnings = Vec::from_iter(report.warnings().iter().map(|it| it.message()));
    assert!(warnings.iter().any(|it| it.contains("UP.MHTML is left out")), "{warnings:?}");
    assert!(warnings.iter().any(|it| it.contains("differ only in letter case")), "{warnings:?}");
    project.assert_output(&[("Oak.html", "a"), ("oak.html", "b")]);
}
