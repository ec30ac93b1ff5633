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
