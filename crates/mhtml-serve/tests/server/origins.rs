//! A change that another origin asks for is refused.

use crate::site::{CONFIG, Site, serve};

const PAGE: (&str, &str) = ("a.mhtml", "ran");

fn status(site: &Site, headers: &[&str]) -> u16 {
    site.ask("POST /a", headers, "x=1").status
}

#[test]
fn nothing_runs_for_it() {
    let config = "<defun first><set-var a=1><dir::write-file _saved/ran a></defun>\
                  <set-var mhttpd::per-request-function=first>";
    let site = serve(&[PAGE, (CONFIG, config)]);
    for foreign in [
        &["Sec-Fetch-Site: cross-site"][..],
        &["Sec-Fetch-Site: same-site", "Origin: http://h.example:8080"],
        &["Origin: null"],
        &["Origin: http://h.example:8080", "X-Forwarded-Proto: https"],
        &["Origin: http://h.example"],
        &["Origin: http://h.example:8081"],
    ] {
        for method in ["POST", "PUT", "PATCH", "DELETE"] {
            assert_eq!(site.ask(&format!("{method} /a"), foreign, "").status, 403, "{foreign:?}");
        }
    }
    assert!(!site.path("_saved/ran").exists());
    assert!(site.log().last().unwrap().contains("comes from `http://h.example:8081`"));
    for method in ["GET", "HEAD", "OPTIONS"] {
        assert_eq!(site.ask(&format!("{method} /a"), &["Origin: null"], "").status, 200);
    }
    assert!(site.path("_saved/ran").exists());
}

#[test]
fn a_form_of_the_site_passes_behind_any_proxy_and_so_does_a_program() {
    let site = serve(&[PAGE, (CONFIG, "<set-var mhtml::base-url=https://Base.example:443/>")]);
    for own in [
        &[][..],
        &["Sec-Fetch-Site: none"],
        &["Sec-Fetch-Site: same-origin", "Origin: null"],
        &["Origin: http://h.example:8080"],
        &["Origin: https://h.example:8080"],
        &["Origin: https://base.example"],
        &["Origin: http://a.example", "X-Forwarded-Host: a.example:80, inner"],
        &["Origin: http://a.example:81", "X-Forwarded-Host: a.example", "X-Forwarded-Port: 81"],
        &["Origin: https://a.example:444", "Forwarded: proto=https;host=\"a.example:444\""],
    ] {
        assert_eq!(status(&site, own), 200, "{own:?}");
    }
}

#[test]
fn an_allowed_origin_passes_with_its_session() {
    let config = "<set-var mhtml::allowed-origins[]=\"https://a.example\\nhttps://B.example/\">";
    let page = "<session::initialize>[<get-session-var a>]<set-session-var a=1>";
    let site = serve(&[("a.mhtml", page), (CONFIG, config)]);
    let cookie = format!("Cookie: {}", site.get("/a").headers("set-cookie")[0]);
    for origin in ["Origin: https://a.example", "Origin: https://b.example"] {
        assert_eq!(
            site.ask("POST /a", &[origin, "Sec-Fetch-Site: same-site", &cookie], "").ok(),
            "[1]"
        );
    }
    for origin in ["Origin: http://a.example", "Origin: https://a.example.org"] {
        assert_eq!(status(&site, &[origin]), 403, "{origin}");
    }
}

#[test]
fn the_handler_may_word_the_refusal_but_cannot_replace_the_session() {
    let site =
        serve(&[PAGE, (CONFIG, "<defun mhttpd::403-handler><session::initialize>No.</defun>")]);
    let reply = site.ask("POST /a", &["Origin: null"], "");
    assert_eq!((reply.outcome(), reply.headers("set-cookie")), ((403, "No."), vec![]));
}
