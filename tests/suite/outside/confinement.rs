//! A page stays inside the folders that it was granted.

use std::fs;
use std::os::unix::fs::symlink;

use mhtml_eval::{ErrorKind, Result};

use super::Site;

/// A site with a private folder beside it, and links that lead there.
fn site() -> Site {
    let site = Site::new().file("a/open.txt", "open").file("../site-private/key.txt", "key");
    symlink("../site-private", site.path("relative")).unwrap();
    symlink(site.path("../site-private"), site.path("absolute")).unwrap();
    symlink("../site-private/key.txt", site.path("key-link")).unwrap();
    symlink("../site-private/new.txt", site.path("dangling")).unwrap();
    site
}

/// Ways to spell the private folder.
fn ways_out(site: &Site) -> [String; 5] {
    let absolute = site.path("../site-private").canonicalize().unwrap().display().to_string();
    ["../site-private", "a/../../site-private", "relative", "absolute", &absolute].map(Into::into)
}

#[track_caller]
fn assert_refused(result: Result<String>, flag: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Refused, "{error}");
    assert!(error.message().contains(flag) && error.location().is_some(), "{error}");
}

#[test]
fn no_tag_reads_outside() {
    let site = site();
    let pages = [
        "<dir::read-file OUT/key.txt>",
        "<dir::read-file OUT/missing.txt>",
        "<dir::read-file key-link>",
        "<dir::copy-file OUT/key.txt copy.txt>",
        "<eval-file OUT/key.txt>",
        "<get-file-properties OUT/key.txt>",
        "<directory-contents OUT>",
        "<with-open-stream s OUT/key.txt></with-open-stream>",
        "<include key-link alt=none>",
        "<include relative/key.txt>",
        "<set-var mhtml::include-prefix=OUT><include key.txt verbatim>",
        "<set-var mhtml::include-prefix=OUT><require key.txt>",
        "<set-var mhtml::include-prefix=OUT><replace-page key.txt>",
        "<set-var mhtml::include-prefix=OUT><dir::names-in-dir>",
    ];
    for (page, out) in pages.iter().flat_map(|page| ways_out(&site).map(|out| (page, out))) {
        let host = site.host().allow_write(".");
        assert_refused(site.render(host, &page.replace("OUT", &out)), "--allow-read");
    }
}

#[test]
fn what_is_outside_does_not_exist() {
    let site = site();
    for out in ways_out(&site) {
        let page = format!(
            "[<file-exists {out}/key.txt>]<set-var mhtml::include-prefix={out}>[<directory?>]"
        );
        assert_eq!(site.render(site.host(), &page).unwrap(), "[][]");
    }
}

#[test]
fn no_tag_writes_outside_or_without_the_grant() {
    let site = site();
    let pages = [
        "<set-var v=1><dir::write-file OUT/key.txt v>",
        "<set-var v=1><dir::write-file dangling v>",
        "<dir::copy-file a/open.txt OUT/new/copy.txt>",
        "<make-directories OUT/new>",
        "<make-directories OUT 700>",
        "<with-open-stream s OUT/new.txt mode=append></with-open-stream>",
        "<with-open-stream s OUT/key.txt mode=write></with-open-stream>",
    ];
    for page in pages {
        assert_refused(site.render(site.host(), &page.replace("OUT", "a")), "--allow-write");
        for out in ways_out(&site) {
            let host = site.host().allow_write(".");
            assert_refused(site.render(host, &page.replace("OUT", &out)), "--allow-write");
        }
    }
    assert_eq!(fs::read_dir(site.path("relative")).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(site.path("key-link")).unwrap(), "key");
}

#[test]
fn leave_to_write_is_not_leave_to_read() {
    let site = site();
    let page = "<with-open-stream s key-link mode=read-write></with-open-stream>";
    assert_refused(site.render(site.host().allow_write("relative"), page), "--allow-read");
}

#[test]
fn no_program_runs_without_the_grant() {
    let site = site();
    assert_refused(site.render(site.host().allow_write("."), "<cgi-exec echo hi>"), "--allow-run");
}

#[test]
fn a_path_that_ends_up_inside_works() {
    let site = site();
    symlink("a", site.path("near")).unwrap();
    symlink(site.path("a"), site.path("far")).unwrap();
    symlink("../site/a", site.path("round")).unwrap();
    for folder in ["near", "far", "round", "../site/a", "a/../a"] {
        let page = format!("<dir::read-file {folder}/open.txt>[<file-exists {folder}/open.txt/>]");
        assert_eq!(site.render(site.host(), &page).unwrap(), "open[]", "{folder}");
    }
    let host = site.host().allow_read("../site-private");
    assert_eq!(site.render(host, "<include key-link>").unwrap(), "key");
}

#[test]
fn a_granted_folder_may_be_made_by_the_page() {
    let site = site();
    let page = "<dir::copy-file a/open.txt out/b/c.txt> <dir::read-file out/b/c.txt>";
    assert_eq!(site.render(site.host().allow_write("out"), page).unwrap(), "true open");
}

#[test]
fn a_circle_of_links_is_an_ordinary_failure() {
    let site = site();
    symlink(site.path("circle"), site.path("circle")).unwrap();
    assert_eq!(site.render(site.host(), "<include circle alt=none>").unwrap(), "none");
}

#[test]
fn data_cannot_climb_or_start_at_the_root() {
    let site = site();
    let paths = [
        ("..", "a/<get-var v>/a/open.txt"),
        (".", "a/.<get-var v>/a/open.txt"),
        ("", "a/.<get-var v>./a/open.txt"),
        ("/a", "<get-var v>/open.txt"),
        ("", "<get-var v>/a/open.txt"),
        ("/a/open.txt", "<dir::handle-dots <get-var v>>"),
        ("/a", "<dir::dirname <get-var v>>"),
        ("../b", "<dir::handle-dots a/<get-var v>>"),
    ];
    for tag in ["include", "require", "eval-file", "dir::read-file", "file-exists", "directory?"] {
        for (data, path) in paths {
            let error = site.render_with(data, &format!("<{tag} {path}>")).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnsafeData, "{tag} {path}");
        }
    }
    assert_eq!(site.render_with("a/open", "<include /a/../<get-var v>.txt>").unwrap(), "open");
}

#[test]
fn the_names_in_a_folder_are_data() {
    let site = Site::new().file("d/<add 1 2>", "");
    let page = "<set-var name=<dir::basename <dir::names-in-dir d>>><get-var name>";
    assert_eq!(site.render(site.host(), page).unwrap(), "&lt;add 1 2&gt;");
}
