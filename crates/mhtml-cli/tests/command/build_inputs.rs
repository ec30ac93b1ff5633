//! What `--data` and `--config` give to the pages of a build.

use crate::support::{Folder, Run, assert_has};

fn build(folder: &Folder, options: &[&str]) -> Run {
    folder.run(&[&["build", "site", "-o", "out"], options].concat())
}

fn with_pages(page: &str) -> Folder {
    Folder::new().file("site/a.mhtml", page).file("site/b.mhtml", page)
}

#[test]
fn shared_values_are_no_part_of_a_page() {
    // The memory limit has room for the data or for the padding, but not for both.
    let page = "<set-var a=<pad a 3000000>><set-var b=<pad b 3000000>><set-var c=<pad c 3000000>>\
                <set-var d=<pad d 3000000>><if <get-var-once n> seen>";
    let folder = with_pages(page)
        .file("site/_big.json", format!(r#"{{"n": 1, "text": "{}"}}"#, "x".repeat(3 << 20)))
        .file("site/_load.inc", "<load-data _big.json><defun today><date></defun>")
        .file("declares", "<include _load.inc><set-var m=<match abc b>>")
        .file("computes", "<set-var text=<pad x 3145728>><randomize 7>");
    let build = |option, file| build(&folder, &[option, file, "--max-memory", "16M"]);
    for (option, file) in [("--data", "site/_big.json"), ("--config", "declares")] {
        assert_has(build(option, file).failure(0), &["2 rendered"]);
        assert_eq!(folder.read("out/b.html"), "seen");
    }
    folder.save("loads", "<load-data _big.json><randomize 7>");
    assert_has(build("--config", "loads").failure(0), &["2 rendered"]);
    assert_has(build("--config", "computes").failure(1), &["memory limit", "2 failed"]);
}

#[test]
fn a_page_changes_only_its_own_data() {
    let folder = with_pages("<array-append x rows><array-size rows>").file("rows.csv", "n\n1\n");
    build(&folder, &["--data", "rows=rows.csv"]).failure(0);
    assert_eq!([folder.read("out/a.html"), folder.read("out/b.html")], ["2", "2"]);
}

#[test]
fn data_fails_as_for_one_page() {
    let folder = with_pages("").file("twins.json", r#"{"n": 1, "N": 2}"#).file("list.json", "[{}]");
    build(&folder, &["--data", "twins.json"]).fails_with("letter case");
    build(&folder, &["--data", "list.json"]).fails_with("needs the name of a variable");
    build(&folder, &["--data", "absent.json"]).fails_with("absent.json");
}

#[test]
fn data_may_say_which_files_are_pages() {
    let folder = Folder::new().file("site/a.page", "<add 1 2>").file("x.json", r#"["page"]"#);
    build(&folder, &["--data", "mhtml::metahtml-extensions=x.json"]).failure(0);
    assert_eq!(folder.read("out/a.html"), "3");
}

#[test]
fn a_configuration_that_does_more_than_declare_reaches_each_page() {
    let folder = with_pages("<random 1000000000>").file("setup", "<randomize 7>");
    build(&folder, &["--config", "setup"]).failure(0);
    assert_eq!(folder.read("out/a.html"), folder.read("out/b.html"));
}
