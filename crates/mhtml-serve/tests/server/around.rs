//! What runs before and after a page.

use std::fs;

use crate::client::eventually;
use crate::site::{CONFIG, Site, serve};

/// Each step notes itself in `seen`, and redirects if the header `Stop` names it.
fn site() -> Site {
    let config = r#"
        <define-tag step name>dropped<set-var default::seen="<get-var default::seen> <get-var name>">
          <ifeq <get-var mhttpd-received-headers::stop> <get-var name> <redirect /<get-var name>>>
        </define-tag>
        <defun first><set-var default::early="<get-var mhttpd::method><get-var posted::x>"><step request></defun>
        <defun third><step function></defun>
        <set-var mhttpd::per-request-function=first mhtml::prologue-document=_before
                 mhtml::per-page-function=third mhtml::epilogue-document=_after>"#;
    serve(&[
        (CONFIG, config),
        ("_before", "<step prologue>"),
        ("_after", ", <get-var posted::x>"),
        ("a.mhtml", "<get-var early><get-var seen><set-var mhtml::epilogue-document=_before>"),
        ("b.txt", "file"),
    ])
}

#[test]
fn the_steps_run_in_order_with_the_same_variables() {
    assert_eq!(site().get("/a.mhtml?x=end").ok(), "GET request prologue function, end");
}

#[test]
fn a_redirect_in_a_step_is_the_response() {
    let site = site();
    let stop = |target, step| site.ask(&format!("GET {target}"), &[&format!("Stop: {step}")], "");
    for step in ["request", "prologue", "function"] {
        assert_eq!(stop("/a.mhtml", step).location(), format!("http://h.example:8080/{step}"));
    }
    assert_eq!(["/b.txt", "/absent"].map(|it| stop(it, "request").status), [302, 302]);
    assert_eq!(stop("/b.txt", "prologue").ok(), "file");
}

#[test]
fn a_step_that_is_missing_fails_the_page() {
    for name in ["_before", "_after"] {
        let site = site();
        fs::remove_file(site.path(name)).unwrap();
        assert_eq!(site.get("/a.mhtml").status, 500);
        assert!(site.log()[0].contains(&format!("cannot read `{name}`")), "{:?}", site.log());
    }
    for step in ["mhttpd::per-request-function", "mhtml::per-page-function"] {
        let site = serve(&[("a.mhtml", "secret"), (CONFIG, &format!("<set-var {step}=guard>"))]);
        assert_eq!(site.get("/a.mhtml").status, 500);
        assert!(site.log()[0].contains("`guard` is to run before the page, but is not defined"));
    }
}

#[test]
fn the_epilogue_is_part_of_the_pages_source() {
    let site = site();
    site.write("_after", " and after</when>");
    site.write("a.mhtml", "<when true>page");
    assert_eq!(site.get("/a.mhtml").ok(), "page and after");
    site.write("_after", "never");
    site.write("a.mhtml", "<return early>");
    assert_eq!(site.get("/a.mhtml").ok(), "early");
}

#[test]
fn saved_bodies_run_once_the_response_has_been_sent() {
    let page = "<%%after-page-return><while <not <file-exists _saved/received>>></while>\
                <dir::write-file _saved/done posted::x></%%after-page-return><redirect /b>";
    let site = serve(&[("a.mhtml", page)]);
    assert_eq!(site.get("/a.mhtml?x=late").status, 302);
    site.write("_saved/received", "");
    eventually(|| fs::read(site.path("_saved/done")).is_ok_and(|it| it == b"late"));
}
