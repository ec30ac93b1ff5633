//! `_config.mhtml`, and a page that finds its site by it.

use crate::serve::Server;
use crate::support::{Folder, assert_has};

const JOB: &str =
    "<include /_parts/app.mhtml><greet> <include beside> <dir::read-file _parts/note>";

fn site() -> Folder {
    Folder::new()
        .file(
            "site/_config.mhtml",
            "<set-var name=Tern><defun greet><word> <get-var default::name></defun>",
        )
        .file("site/_parts/app.mhtml", "<defun word>Hello</defun>")
        .file("site/_parts/note", "note")
        .file("site/jobs/beside", "beside")
        .file("site/jobs/a.mhtml", JOB)
}

#[test]
fn a_page_is_the_same_run_by_itself_built_and_served() {
    let (folder, expected) = (site(), "Hello Tern beside note");
    assert_eq!(folder.run(&["site/jobs/a.mhtml"]).output(), expected);
    assert_eq!(folder.shell("cd site && $0 jobs/a.mhtml").output(), expected);
    folder.run(&["build", "site", "-o", "out"]).failure(0);
    assert_eq!(folder.read("out/jobs/a.html"), expected);
    let server = Server::start(&folder, &["site"]);
    assert_eq!(
        (server.ask("/jobs/a", "").1, server.ask("/_config.mhtml", "").0),
        (expected.into(), 404)
    );
}

#[test]
fn the_search_goes_no_higher_than_the_working_directory() {
    let folder = site().file("site/jobs/b.mhtml", "[<get-var name>]");
    assert_eq!(folder.shell("cd site/jobs && $0 b.mhtml").output(), "[]");
    assert_eq!(folder.shell("mkdir other && cd other && $0 ../site/jobs/b.mhtml").output(), "[]");
}

#[test]
fn another_configuration_takes_its_place() {
    let folder = site()
        .file("site/jobs/b.mhtml", "<get-var name other>")
        .file("other", "<set-var other=Gull>");
    assert_eq!(folder.run(&["--config", "other", "site/jobs/b.mhtml"]).output(), "Gull");
}

#[test]
fn a_page_is_checked_among_the_tags_and_files_of_its_site() {
    let folder = site().file("site/jobs/b.mhtml", "<greot>");
    assert_eq!(folder.run(&["check", "site/jobs/a.mhtml", "site/_config.mhtml"]).output(), "");
    assert_has(folder.run(&["check", "site/jobs"]).output(), &["did you mean <greet>?"]);
}

#[test]
fn a_mistake_that_many_pages_share_is_told_once_with_a_count() {
    for page in ["<include _layout>", "<load-data _absent.csv rows>"] {
        let folder = Folder::new()
            .file("site/_layout", "<load-data _<get-var mhtml::current-doc>.csv rows>");
        (0..30).for_each(|it| folder.save(&format!("site/{it}.mhtml"), page));
        folder.save("site/own.mhtml", "<when open>");
        let run = folder.run(&["build", "site", "-o", "out"]);
        assert_has(run.failure(1), &["30 pages have this mistake", "own.mhtml:1:1", "31 failed"]);
        assert_eq!(run.failure(1).matches("error: ").count(), 2, "{page}");
    }
}

#[test]
fn a_broken_link_is_shown_where_it_is_written() {
    let folder = Folder::new()
        .file("site/a.mhtml", "<include _layout><load-data _post.md post><get-var post.html>")
        .file("site/_layout", "/gone.css.map\n<link href=\"<site::url /gone.css>\">")
        .file("site/_post.md", "One\n\n![Two](chart.svg) [Home](/)");
    let run = folder.run(&["build", "site", "-o", "out", "--strict", "--base-url", "/notes/"]);
    assert_has(run.failure(1), &["site/_layout:2:24", "site/_post.md:3:8", "1 failed"]);
    assert_eq!(["error: ", "-->"].map(|it| run.failure(1).matches(it).count()), [3, 2]);
}

#[test]
fn what_the_first_release_stored_of_a_build_still_opens() {
    let cache = include_bytes!("stored/cache-1.bin");
    let page = "<load-data _posts all><foreach p all><emit-page <get-var p.slug>/><get-var p.summary></emit-page></foreach>";
    let folder = Folder::new()
        .file("site/index.mhtml", page)
        .file("site/_posts/ebb.md", "---\ntitle: Ebb\n---\n\nLow *water*.\n")
        .file("site/.mhtml-cache/entries", cache)
        .file("out/.mhtml-build/record", include_str!("stored/record-2.txt"))
        .file("out/flood/index.html", "<p>High water.</p>\n")
        .file("out/gone.html", "gone")
        .file("out/old.css", "old")
        .file("out/theirs.txt", "theirs");
    let run = folder.run(&["build", "site", "-o", "out"]);
    assert!(
        run.failure(0).starts_with("1 rendered, 1 emitted, 3 removed in"),
        "{}",
        run.failure(0)
    );
    assert_eq!(
        [folder.read("out/ebb/index.html"), folder.read("out/theirs.txt")],
        ["Low water.", "theirs"]
    );
    assert!(!folder.path("out/flood").exists());
}
