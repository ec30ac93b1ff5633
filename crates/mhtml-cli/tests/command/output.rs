//! Where the output goes, and the exit status.

use std::os::unix::fs::{MetadataExt, chown};
use std::{fs, io};

use crate::support::{Folder, Run};

#[test]
fn the_output_has_nothing_added() {
    assert_eq!(Folder::with_page("<add 1 2>").run(&["-z", "page.mhtml"]).output(), "3");
}

#[test]
fn a_page_sets_the_status() {
    for (page, status, output) in [
        ("a<set-var mhc::exit-code=7>", 7, "a"),
        ("a<mhc::print b><mhc::exit 3>", 3, "b"),
        ("a<%%after-page-return><mhc::print b><mhc::exit 4></%%after-page-return>", 4, "ab"),
    ] {
        let run = Folder::with_page(page).run(&["page.mhtml"]);
        assert_eq!((run.status, run.text(), &*run.stderr), (status, output, ""));
    }
}

#[test]
fn a_file_is_replaced() {
    let folder = Folder::with_page("new").file("out.html", "old and longer");
    assert_eq!(folder.run(&["-o", "out.html", "page.mhtml"]).output(), "");
    assert_eq!(folder.read("out.html"), "new");
    assert_eq!(folder.run(&["-o", "-", "page.mhtml"]).output(), "new");
    assert_eq!(folder.listing(), ["out.html", "page.mhtml"]);
}

#[test]
fn long_output_arrives_whole() {
    let line = "Grüße ".repeat(100);
    let page = format!("<set-var i=0><while <lt i 6000>><increment i>{line}</while>");
    let (folder, whole) = (Folder::with_page(page), line.repeat(6000));
    assert!(folder.run(&["page.mhtml"]).output() == whole);
    assert_eq!(folder.run(&["-o", "out.html", "page.mhtml"]).output(), "");
    assert!(folder.read("out.html") == whole);
}

#[test]
fn a_page_that_does_not_succeed_replaces_nothing() {
    for page in ["new<when x>", "new<mhc::exit 1>", "new<set-var mhc::exit-code=1>"] {
        let folder = Folder::with_page(page).file("out.html", "old");
        folder.run(&["--output", "out.html", "page.mhtml"]).failure(1);
        assert_eq!(folder.read("out.html"), "old");
    }
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    let folder = Folder::with_page("long ".repeat(10_000)).file("out.html", "old");
    let run = folder.shell(r#"trap "" XFSZ; ulimit -f 4; "$0" -o out.html page.mhtml"#);
    run.fails_with("cannot write out.html: File too large");
    assert_eq!(folder.read("out.html"), "old");
    assert_eq!(folder.listing(), ["out.html", "page.mhtml"]);
}

#[test]
fn no_source_is_replaced() {
    let folder = Folder::with_page("<include part>")
        .file("part", "part")
        .file("setup", "setup")
        .link("alias", "page.mhtml");
    for source in ["page.mhtml", "./alias", "part", "setup"] {
        let before = folder.read(source);
        folder.run(&["--config", "setup", "-o", source, "page.mhtml"]).fails_with("--output");
        assert_eq!(folder.read(source), before);
    }
    folder.shell(r#""$0" -o page.mhtml < page.mhtml"#).fails_with("--output");
}

#[test]
fn a_missing_folder_is_named() {
    let run = Folder::with_page("new").run(&["-o", "absent/out.html", "page.mhtml"]);
    assert_eq!(run.failure(1), "error: cannot write absent/out.html: No such file or directory\n");
}

const WRITERS: [&str; 3] = [
    "text",
    "<while true><mhc::print text></while>",
    "<with-open-stream s *standard-output* mode=write><while true><stream-put s text></while>\
     </with-open-stream>",
];

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let pages = WRITERS.map(|page| (page, "page.mhtml"));
    for (page, argument) in pages.into_iter().chain([("", "--help"), ("", "man")]) {
        let (_, writer) = io::pipe().unwrap();
        Run::of(Folder::with_page(page).command(&[argument]).stdout(writer)).output();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for page in WRITERS {
        let run = Folder::with_page(page).shell(r#""$0" page.mhtml > /dev/full"#);
        run.fails_with("cannot write the output: No space left on device");
    }
}

#[test]
fn a_file_that_is_replaced_keeps_its_owner() {
    let folder = Folder::with_page("new").file("out.html", "old");
    let owner = || fs::metadata(folder.path("out.html")).map(|it| (it.uid(), it.gid())).unwrap();
    // Only root can give a file away, and only root could take it by replacing it.
    if owner().0 == 0 {
        chown(folder.path("out.html"), Some(1234), Some(567)).unwrap();
    }
    let before = owner();
    folder.run(&["-o", "out.html", "page.mhtml"]).output();
    assert_eq!((owner(), &*folder.read("out.html")), (before, "new"));
}

#[test]
fn an_open_descriptor_is_written_to_and_not_replaced() {
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"] {
        let folder = Folder::with_page("new").file("log", "old ");
        folder.shell(&format!(r#""$0" -o {name} page.mhtml >> log"#)).output();
        assert_eq!(folder.read("log"), "old new", "{name}");
    }
}
