//! What is one visitor's stays out of shared caches.

use crate::site::{CONFIG, reply_of, serve};

fn cache_control(page: &str) -> String {
    reply_of(page, "").headers("cache-control").join("|")
}

#[test]
fn cacheable_sets_the_age() {
    for (value, age) in [
        ("60", "max-age=60"),
        ("0", "max-age=864000"),
        ("yes", "max-age=864000"),
        ("false", "no-cache"),
        ("\"\"", "no-cache"),
    ] {
        assert_eq!(cache_control(&format!("<set-var mhtml::cacheable={value}>")), age);
    }
    assert_eq!(cache_control("Cache-Control: private\n"), "private");
}

#[test]
fn a_page_that_knows_its_visitor_is_private() {
    for page in [
        "<get-session-var a>",
        "<session::initialize>",
        "<set-cookie a 1>",
        "Set-Cookie: a=1\n\n",
        "<get-cookie a>",
    ] {
        for kept in ["<set-var mhtml::cacheable=60>", "<set-header Cache-Control max-age=60>"] {
            assert_eq!(cache_control(&format!("{page}{kept}")), "private, max-age=60", "{page}");
        }
    }
    let site = serve(&[("a.mhtml", "<set-var mhtml::cacheable=60>")]);
    let given = |header| site.ask("GET /a", &[header], "").headers("cache-control").concat();
    assert_eq!(
        ["Authorization: Basic eA==", "Cookie: a=1"].map(given),
        ["private, max-age=60", "max-age=60"]
    );
    assert_eq!(cache_control("<get-cookie a><set-header Cache-Control public>"), "public");
}

#[test]
fn a_page_that_has_read_a_session_is_not_stored() {
    for page in ["<get-session-var a>", "<require-session missing=<redirect /in>>"] {
        assert_eq!(cache_control(page), "no-store", "{page}");
    }
}

#[test]
fn neither_is_a_file_or_an_emitted_page_that_a_session_guards() {
    let emitter = ("index.mhtml", "<session::initialize><emit-page a.html>a</emit-page>");
    let guard =
        "<defun guard><session::initialize></defun><set-var mhttpd::per-request-function=guard>";
    for site in [serve(&[emitter]), serve(&[("a.html", "a"), (CONFIG, guard)])] {
        let reply = site.get("/a.html");
        assert_eq!((reply.ok(), reply.headers("cache-control")), ("a", vec!["no-store"]));
        assert_eq!(reply.headers("set-cookie").len(), 1);
    }
}
