//! What a page may reach.

use crate::support::Folder;

const WRITE: &str =
    "<with-open-stream s <get-var path> mode=write-create><stream-put s new></with-open-stream>";

fn beside_a_secret(page: &str) -> Folder {
    Folder::with_page(page).file("../outside/secret", "secret").link("door", "../outside")
}

#[test]
fn no_way_leads_outside_without_the_flag() {
    for page in [
        "<eval-file ../outside/secret>",
        "<eval-file <get-var outside>/secret>",
        "<include door/secret>",
        "<set-var mhtml::include-prefix=<get-var outside>><include secret>",
        "<with-open-stream s door/secret><stream-get s></with-open-stream>",
    ] {
        let folder = beside_a_secret(page);
        let outside = folder.path("../outside");
        let arguments = ["--set", "outside", outside.to_str().unwrap(), "page.mhtml"];
        folder.run(&arguments).fails_with("--allow-read");
        let granted = [&["--allow-read=../outside"], &arguments[..]].concat();
        assert_eq!(folder.run(&granted).output(), "secret", "{page}");
    }
}

#[test]
fn a_way_outside_through_a_missing_folder_is_refused_too() {
    let folder = beside_a_secret("<eval-file missing/../../outside/secret>");
    folder.run(&["page.mhtml"]).fails_with("--allow-read");
}

#[test]
fn a_page_reads_in_its_own_folder_and_the_working_directory() {
    let folder = Folder::new()
        .file("../site/page.mhtml", "<include beside> <eval-file here>")
        .file("../site/beside", "beside")
        .file("here", "here");
    assert_eq!(folder.run(&["../site/page.mhtml"]).output(), "beside here");
}

#[test]
fn an_include_prefix_from_the_command_line_is_granted() {
    let folder = beside_a_secret("<include secret>");
    let run = folder.run(&["page.mhtml", "--set", "MHTML::include-prefix", "../outside"]);
    assert_eq!(run.output(), "secret");
}

#[test]
fn writing_needs_the_flag() {
    let folder = Folder::with_page(WRITE);
    folder.run(&["page.mhtml", "--set", "path", "note"]).fails_with("--allow-write");
    assert_eq!(folder.listing(), ["page.mhtml"]);
    folder.run(&["--allow-write", "page.mhtml", "--set", "path", "note"]).output();
    assert_eq!(folder.read("note"), "new");
}

#[test]
fn writing_stays_in_the_granted_folder() {
    let folder = beside_a_secret(WRITE).file("out/keep", "");
    for (flag, path) in [("--allow-write", "door/secret"), ("--allow-write=out", "out/../note")] {
        folder.run(&[flag, "page.mhtml", "--set", "path", path]).fails_with("--allow-write");
    }
    assert_eq!(folder.read("../outside/secret"), "secret");
    folder.run(&["--allow-write=out", "page.mhtml", "--set", "path", "out/note"]).output();
    assert_eq!(folder.read("out/note"), "new");
}

#[test]
fn running_needs_the_flag() {
    let folder = Folder::with_page("<cgi-exec printf ran>");
    folder.run(&["page.mhtml"]).fails_with("--allow-run");
    assert_eq!(folder.run(&["--allow-run", "page.mhtml"]).output(), "ran");
}

#[test]
fn a_program_that_outlives_its_time_is_ended_with_its_children() {
    // The reader of the pipe sees its end only once the child that holds it open is gone.
    let line = r#"mkfifo pipe; "$0" --allow-run $limit page.mhtml & cat pipe; wait $!"#;
    for (limit, keyword, status) in [("--timeout=1", "", 1), ("", "timeout=1 errors=e", 0)] {
        let folder = Folder::with_page(format!("<cgi-exec sh job.sh {keyword}>"))
            .file("job.sh", "(echo started; sleep 60; echo survived) > pipe & wait");
        let run = folder.shell(&format!("limit={limit}; {line}"));
        assert_eq!((run.status, run.text()), (status, "started\n"), "{}", run.stderr);
    }
}
