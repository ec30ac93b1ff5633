//! The pages that a build would write with `<emit-page>`.

use crate::site::{CONFIG, serve};

const TREES: &str = "<set-var trees[]=\"oak\\nash\"><set-cookie seen yes>list<foreach t trees>\
                     <emit-page <get-var t>.html><h1><get-var t></h1></emit-page></foreach>\
                     <emit-page all/>all</emit-page><emit-page all.csv>a,b</emit-page>\
                     <emit-page _notes.html>private</emit-page>\
                     <emit-page bad.html><cgi-exec true></emit-page>";

#[test]
fn the_default_page_of_a_folder_above_emits_what_is_missing() {
    let site = serve(&[("trees/index.mhtml", TREES), ("trees/ash.html", "on disk")]);
    for (target, body) in [
        ("/trees/", "list"),
        ("/trees/oak.html", "<h1>oak</h1>"),
        ("/trees/oak", "<h1>oak</h1>"),
        ("/trees/all/", "all"),
        ("/trees/ash.html", "on disk"),
    ] {
        assert_eq!(site.get(target).ok(), body);
    }
    let table = site.get("/trees/all.csv");
    assert_eq!(table.headers("content-type"), ["text/csv; charset=utf-8"]);
    assert_eq!(site.get("/trees/bad.html").status, 500);
}

#[test]
fn what_is_not_emitted_or_is_private_gets_a_clean_404() {
    let config = "<defun mhttpd::404-handler>none<get-var default::trees></defun>";
    let site = serve(&[("index.mhtml", TREES), (CONFIG, config)]);
    for target in ["/elm.html", "/_notes.html", "/deep/oak.html"] {
        let reply = site.get(target);
        assert_eq!((reply.outcome(), reply.headers("set-cookie")), ((404, "none"), vec![]));
    }
}

#[test]
fn a_page_that_emits_nothing_does_not_run_for_a_missing_file() {
    let site = serve(&[
        ("index.mhtml", "<emit-page d/a.html>from above</emit-page>"),
        ("d/index.mhtml", "<cgi-exec true>"),
    ]);
    assert_eq!(site.get("/d/a.html").ok(), "from above");
    assert_eq!(site.get("/d/b.html").status, 404);
}

#[test]
fn the_steps_before_a_page_guard_what_it_emits() {
    let config = "<defun guard><redirect /login></defun><set-var mhtml::per-page-function=guard>";
    assert_eq!(serve(&[("index.mhtml", TREES), (CONFIG, config)]).get("/oak.html").status, 302);
}

#[test]
fn an_emitted_page_knows_its_own_url() {
    let site = serve(&[("birds/index.mhtml", "<emit-page tern.html><thispage></emit-page>")]);
    assert!(site.get("/birds/tern.html").ok().ends_with("/birds/tern.html"));
}
