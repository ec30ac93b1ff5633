//! What a page is called, and what it calls itself.

use mhtml_host::Encoding;

use crate::support::{Project, failures};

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
fn a_page_whose_extension_is_in_capitals_fails() {
    let project = Project::of(&[("a.mhtml", "a"), ("UP.MHTML", "<add 1 2>")]);
    let expected = "UP.MHTML: cannot build UP.MHTML: a page's extension is in lower case";
    assert_eq!(failures(&project.build()), [expected]);
    project.assert_output(&[("a.html", "a")]);
}

#[test]
fn names_that_differ_in_case_fail_where_they_would_be_one_file() {
    let project = Project::of(&[("Oak.mhtml", "a"), ("oak.html", "b")]);
    let report = project.build();
    assert!(report.warnings[0].message().contains("differ only in letter case"));
    project.assert_output(&[("Oak.html", "a"), ("oak.html", "b")]);
    // A disk that ignores case finds the build's folder under this name.
    project.write("../out/.MHTML-BUILD/record", "");
    assert!(failures(&project.build())[0].contains("differ only in letter case"));
}

#[test]
fn plain_text_fails_on_a_character_that_its_charset_lacks() {
    let project = Project::of(&[("a.mhtml", "→"), ("b.txt.mhtml", "→")]);
    let site = project.builder("../out").unwrap().encoding(Encoding::for_label("latin1").unwrap());
    let report = site.build().unwrap();
    assert_eq!(failures(&report), ["b.txt.mhtml: b.txt has `→`, which windows-1252 lacks"]);
    project.assert_output(&[("a.html", "&#8594;")]);
}

#[test]
fn a_file_has_the_body_that_is_served() {
    let project =
        Project::of(&[("a.mhtml", "X-Frame-Options: DENY\n\na"), ("b.mhtml", "Status: open\n\nb")]);
    project.build();
    project.assert_output(&[("a.html", "a"), ("b.html", "Status: open\n\nb")]);
}

#[test]
fn a_page_of_json_may_be_one_expression() {
    let project =
        Project::of(&[("a.json.mhtml", "<$ {ships: ['Tern']}>\n"), ("b.json.mhtml", "<$ [1, 2]>")]);
    project.build();
    project.assert_output(&[("a.json", "{\"ships\":[\"Tern\"]}\n"), ("b.json", "[1,2]")]);
}
