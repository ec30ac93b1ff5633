//! Links that lead to nothing.

use crate::support::{Project, failures};

const BASE: (&str, &str) = ("_config.mhtml", "<set-var mhtml::base-url=https://h.example/café/>");

/// The addresses that are reported for a page in `d`, among some other files.
fn broken_in(page: &str) -> Vec<String> {
    let files = [
        BASE,
        ("d/a.mhtml", page),
        ("index.mhtml", ""),
        ("b c.mhtml", ""),
        ("d/e.png", ""),
        ("../out/theirs.js", ""),
    ];
    let report = Project::of(&files).build();
    report.warnings.iter().map(|it| it.message().split('`').nth(1).unwrap().into()).collect()
}

#[test]
fn a_link_to_what_is_there_or_is_not_the_sites_is_not_reported() {
    let links = [
        "e.png?v=1#top",
        "./",
        "../",
        "../b%20c.html",
        "../b c",
        "#top",
        "",
        "/caf%C3%A9",
        "/café/theirs.js",
        "https://h.example/caf%C3%A9/d/e.png",
        "https://other.example/x",
        "//other.example/x",
        "mailto:a@h.example",
        "/shop/",
    ];
    let page = String::from_iter(links.map(|it| format!("<a href=\"{it}\">")))
        + "<emit-page ./></emit-page>";
    assert_eq!(broken_in(&page), [""; 0]);
    let no_links = "<!-- <a href=x> --><script>'<a href=x>'</script>&lt;a href=\"x\"> <a title='href=x' data-src=x>";
    assert_eq!(broken_in(no_links), [""; 0]);
}

#[test]
fn a_link_to_nothing_is_reported_once() {
    for (link, address) in [
        ("<A class=x HREF = 'gone.html#a'><a href=gone.html>", "/café/d/gone.html"),
        ("<img alt=\"a > b\" src=../e.png>", "/café/e.png"),
        ("<script src=\"https://h.example/caf%C3%A9/x.js\"></script>", "/café/x.js"),
        ("<a href=\"a.mhtml\">", "/café/d/a.mhtml"),
        ("<a href=\"/d/e.png\">", "/d/e.png"),
        ("<a href=\"<site::url /d/>\">", "/café/d/"),
    ] {
        assert_eq!(broken_in(link), [address]);
    }
}

#[test]
fn a_page_that_is_not_rendered_again_loses_its_target_too() {
    let project = Project::of(&[("a.mhtml", "<a href=b.html>"), ("b.mhtml", "b")]);
    assert_eq!(project.build().warnings.len(), 0);
    project.remove("b.mhtml");
    let report = project.build_site(project.website(mhtml_stdlib::builder().strict(true)));
    assert_eq!(
        (report.rendered, failures(&report)),
        (0, vec!["a.html: a.html links to `/b.html`, which the build did not write".into()])
    );
}
