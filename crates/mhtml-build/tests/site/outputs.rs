//! What a build writes.

use std::fs;
use std::path::Path;

use crate::support::{Project, failures};

#[test]
fn pages_are_rendered_and_other_files_copied() {
    let project = Project::of(&[
        ("a.mhtml", "<add 1 2>"),
        ("目 録/b c.mhtml", "<include ../_part>"),
        ("_part", "part"),
        ("d.css", "<add 1 2>\r\n"),
    ]);
    let report = project.build();
    assert_eq!((report.rendered, report.copied), (2, 1));
    project.assert_output(&[
        ("a.html", "3"),
        ("d.css", "<add 1 2>\r\n"),
        ("目 録/b c.html", "part"),
    ]);
}

#[test]
fn private_files_are_left_out() {
    let names = ["_a.mhtml", "_d/a.txt", ".git/config", "a.mhtml~", "a.MHTML.bak", "setup.mhtml"];
    let project = Project::of(&names.map(|name| (name, "secret")));
    project.write(".well-known/a.txt", "known");
    project.write("setup.mhtml", "");
    project
        .build_site(project.website(mhtml_stdlib::builder()).config(project.path("setup.mhtml")));
    project.assert_output(&[(".well-known/a.txt", "known")]);
}

#[test]
fn a_page_with_a_parameter_is_passed_over() {
    let names = ["[a]/b.mhtml", "[a]/c.txt", "[d] e.mhtml", "f/[g].mhtml"];
    let project = Project::of(&names.map(|name| (name, "x")));
    assert_eq!(project.build().served_only, ["[a]/b.mhtml", "f/[g].mhtml"].map(Path::new));
    project.assert_output(&[("[a]/c.txt", "x"), ("[d] e.html", "x")]);
}

#[test]
fn a_link_gives_only_what_its_target_would() {
    let project =
        Project::of(&[("a.mhtml", "<add 1 2>"), ("_d/b.txt", "secret"), ("../c", "secret")]);
    project.write("../shared/e.txt", "granted");
    for (name, target) in [
        ("again.mhtml", "a.mhtml"),
        ("source.txt", "a.mhtml"),
        ("b.txt", "_d/b.txt"),
        ("folder", "_d"),
        ("itself", "."),
        ("broken", "absent"),
        ("c.txt", "../c"),
        ("e.txt", "../shared/e.txt"),
    ] {
        project.link(name, target);
    }
    let failures = failures(&project.build());
    assert!(
        matches!(&failures[..], [it] if it.starts_with("c.txt: ") && it.contains("no folder granted"))
    );
    project.assert_output(&[("a.html", "3"), ("again.html", "3"), ("e.txt", "granted")]);
}

#[test]
fn the_configuration_says_what_a_page_is() {
    let project =
        Project::of(&["a.page", "b.tpl", "c.mhtml", "d.tpl~"].map(|it| (it, "<add 1 2>")));
    project.build_with(
        "<set-var mhtml::metahtml-extensions=.page mime-type::.tpl=metahtml/interpreted>",
    );
    project.assert_output(&[("a.html", "3"), ("b.html", "3")]);
}

#[test]
fn a_page_is_where_it_would_be_when_served() {
    let page = "<get-var mhtml::relative-prefix> <get-var mhtml::current-doc> <thispage> \
                <get-var mhtml::url-to-dir> <eval-file _part>";
    let project = Project::of(&[("shop/cart.mhtml", page), ("_part", "part")]);
    project.build_with("<set-var mhtml::http-prefix=https://h.example>");
    let expected = "/shop cart.mhtml /shop/cart.html https://h.example/shop part";
    project.assert_output(&[("shop/cart.html", expected)]);
}

#[test]
fn a_redirect_becomes_a_page_that_forwards() {
    let project = Project::of(&[("old.mhtml", "<redirect new.html>")]);
    project.build();
    assert!(project.tree("../out")["old.html"].contains("content=\"0; url=/new.html\""));
}

#[test]
fn a_failing_page_keeps_its_old_output_and_the_others_go_on() {
    let project =
        Project::of(&[("a.mhtml", "old<emit-page e.html>old</emit-page>"), ("b.mhtml", "old")]);
    project.build();
    project.write("a.mhtml", "new<emit-page e.html>new</emit-page><when x>");
    project.write("b.mhtml", "new");
    for _ in 0..2 {
        let failures = failures(&project.build());
        assert!(matches!(&failures[..], [it] if it.starts_with("a.mhtml: ")), "{failures:?}");
        project.assert_output(&[("a.html", "old"), ("b.html", "new"), ("e.html", "old")]);
    }
}

#[test]
fn an_output_that_holds_the_site_is_refused() {
    let project = Project::of(&[("a.mhtml", "a"), ("d/b.mhtml", "b")]);
    project.link("../alias", "site");
    for output in ["", "../", "../alias", "d"] {
        let error = project.builder(output).unwrap_err();
        assert!(error.message().contains("holds the site's own files"), "{output}: {error}");
    }
}

#[test]
fn an_output_inside_the_site_is_not_built_again() {
    let project = Project::of(&[("a.mhtml", "a")]);
    project.build_into("public");
    assert_eq!(project.build_into("public").unchanged, 1);
    assert_eq!(Vec::from_iter(project.tree("public").into_keys()), ["a.html"]);
}

#[test]
fn a_file_is_replaced_and_never_written_into() {
    let project = Project::of(&[("a.mhtml", "old"), ("../victim", "kept")]);
    project.build();
    let reader = fs::File::open(project.path("../out/a.html")).unwrap();
    project.link("../out/b.html", "../victim");
    project.write("a.mhtml", "new");
    project.write("b.mhtml", "new");
    project.build();
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
    assert_eq!(fs::read(project.path("../victim")).unwrap(), b"kept");
    project.assert_output(&[("a.html", "new"), ("b.html", "new")]);
}
