//! A site below a base URL, and its page for what is missing.

use crate::site::{CONFIG, serve};

const BASE: (&str, &str) = (CONFIG, "<set-var mhtml::base-url=https://isles.example/café/>");

#[test]
fn the_site_answers_only_below_its_path() {
    let index = "<site::page-url> <site::url /a.css full=true><emit-page page/2/><site::page-url> <thispage></emit-page>";
    let site = serve(&[
        BASE,
        ("index.mhtml", index),
        ("a.css", "css"),
        ("d/index.mhtml", "<redirect ../a.css>"),
    ]);
    assert_eq!(site.get("/caf%C3%A9/").ok(), "/caf%C3%A9/ https://isles.example/caf%C3%A9/a.css");
    assert_eq!(site.get("/caf%c3%a9/a.css").ok(), "css");
    assert_eq!(
        site.get("/caf%C3%A9/page/2/").ok(),
        "/caf%C3%A9/page/2/ /caf%C3%A9/page/2/index.html"
    );
    for outside in ["/a.css", "/caf%C3%A9a.css", "/caf%C3%A9/../a.css", "/page/2/"] {
        assert_eq!(site.get(outside).status, 404, "{outside}");
    }
    for (target, path) in [
        ("/", ""),
        ("/caf%C3%A9", ""),
        ("/caf%C3%A9/d", "d/"),
        ("/caf%C3%A9/page/2", "page/2/"),
        ("/caf%C3%A9/d/", "a.css"),
    ] {
        assert_eq!(site.get(target).location(), format!("http://h.example:8080/caf%C3%A9/{path}"));
    }
}

#[test]
fn without_a_base_a_full_link_has_the_host_of_the_request() {
    let site = serve(&[("a.mhtml", "<site::page-url full=true>")]);
    assert_eq!(site.get("/a.mhtml?b=c").ok(), "http://h.example:8080/a.html");
}

#[test]
fn the_page_for_404_answers_unless_there_is_a_handler() {
    let page = ("404.mhtml", "Lost <thispage><get-var left>");
    let site =
        serve(&[page, ("d/index.mhtml", "<set-var left=over><emit-page a.html></emit-page>")]);
    for target in ["/none.html", "/d/none/", "/_saved/"] {
        assert!(
            matches!(site.get(target).outcome(), (404, text) if text.starts_with("Lost /") && !text.contains("over"))
        );
    }
    let handled = serve(&[page, (CONFIG, "<defun mhttpd::404-handler>Handled</defun>")]);
    assert_eq!(handled.get("/none.html").outcome(), (404, "Handled"));
}
