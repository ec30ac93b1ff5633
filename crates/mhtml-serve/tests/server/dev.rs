//! Errors in the browser, and pages that reload.

use std::fs;

use crate::client::eventually;
use crate::site::{CONFIG, Site, serve};

fn dev(files: &[(&str, &str)]) -> Site {
    Site::new(files, |server| server.dev(true))
}

/// Opens `/a.mhtml` as a browser would, makes the change, and waits to be told to reload.
#[track_caller]
fn assert_reloads(site: &Site, change: impl FnOnce()) {
    let page = site.get("/a.mhtml");
    let version = page.text().split_once("data-version=").unwrap().1.split(' ').next().unwrap();
    let changes = site.begin(&format!("GET /.mhtml/changes?{version}"), &[], b"");
    change();
    assert!(changes.reply().ok().contains("data: reload"));
}

#[test]
fn an_error_is_shown_with_its_excerpt() {
    let site = dev(&[("a.mhtml", "<include _part>"), ("_part", "<b>one</b>\ntwo <when x>")]);
    let reply = site.get("/a.mhtml");
    assert_eq!(reply.status, 500);
    for part in ["unclosed", ">_part:2:5<", "&lt;b&gt;one", "two <mark>&lt;when", ">a.mhtml:1:1<"] {
        assert!(reply.text().contains(part), "no `{part}` in:\n{}", reply.text());
    }
    assert_reloads(&site, || site.write("_part", "mended"));
}

#[test]
fn only_the_author_is_told_why_a_page_may_be_missing() {
    assert!(dev(&[]).get("/").text().contains("index.mhtml"));
    assert!(!serve(&[]).get("/").text().contains("index.mhtml"));
}

#[test]
fn a_visitors_text_in_an_error_is_escaped() {
    let reply = dev(&[("a.mhtml", "<set-status <get-var posted::x>>")]).get("/a.mhtml?x=%3Cimg%3E");
    assert!(reply.text().contains("&lt;img&gt;") && !reply.text().contains("<img>"));
}

#[test]
fn only_html_for_a_window_gets_the_script() {
    let files = [("a.mhtml", "a"), ("b.html", "b"), ("c.mhtml", "Content-type: text/plain\n\nc")];
    let site = dev(&files);
    for target in ["/a.mhtml", "/b.html", "/absent"] {
        assert!(site.get(target).text().contains("reload.js"), "{target}");
    }
    assert_eq!(site.get("/c.mhtml").ok(), "c");
    assert_eq!(site.ask("GET /a.mhtml", &["Sec-Fetch-Dest: empty"], "").ok(), "a");
    let plain = serve(&files);
    assert_eq!((plain.get("/a.mhtml").ok(), plain.get("/.mhtml/changes").status), ("a", 404));
}

#[test]
fn pages_reload_when_a_file_is_renamed() {
    let site = dev(&[("a.mhtml", ""), ("d/b.css", "")]);
    assert_reloads(&site, || fs::rename(site.path("d/b.css"), site.path("c.css")).unwrap());
}

#[test]
fn pages_reload_when_what_they_read_outside_the_root_changes() {
    let site = dev(&[("a.mhtml", "<eval-file ../shared/part>"), ("../shared/part", "")]);
    assert_reloads(&site, || site.write("../shared/part", "changed"));
}

#[test]
fn pages_reload_when_what_they_just_read_outside_the_root_is_removed() {
    let site = dev(&[("a.mhtml", "<eval-file ../shared/part>"), ("../shared/part", "")]);
    assert_reloads(&site, || fs::remove_file(site.path("../shared/part")).unwrap());
}

#[test]
fn a_fault_in_the_configuration_is_shown_until_it_is_mended() {
    let site = dev(&[("a.mhtml", "page"), (CONFIG, "")]);
    site.write(CONFIG, "<when x>");
    assert!(site.get("/a.mhtml").text().contains("config.mhtml:1:1"));
    assert_reloads(&site, || site.write(CONFIG, ""));
    assert!(site.get("/a.mhtml").ok().ends_with("page"));
}

#[test]
fn the_findings_of_a_page_are_logged_and_fail_nothing() {
    let site = dev(&[("a.mhtml", "<when true>a<else>b</when>")]);
    assert!(site.get("/a").ok().ends_with("a<else>b"));
    eventually(|| site.log().iter().any(|it| it.contains("<else>")));
}
