//! Each limit's flag.

use crate::support::Folder;

/// The page must pass without the limit, and fail with it.
#[track_caller]
fn is_bounded(page: &str, flag: &str, value: &str) {
    let folder = Folder::with_page(page);
    folder.run(&["page.mhtml"]).output();
    let run = folder.run(&[flag, value, "page.mhtml"]);
    run.fails_with(flag);
    run.fails_with("page.mhtml:1:");
}

#[test]
fn depth() {
    let page = "<defun down n><if <gt n 0> <down <sub n 1>>></defun><down 50>";
    is_bounded(page, "--max-depth", "20");
}

#[test]
fn memory() {
    is_bounded("<set-var seats[500000]=taken>", "--max-memory", "1M");
}

#[test]
fn steps() {
    is_bounded("<set-var n=0><while <lt n 1000>><increment n></while>", "--max-steps", "100");
}

#[test]
fn time() {
    let run = Folder::with_page("<while true></while>").run(&["--timeout", "0.05", "page.mhtml"]);
    run.fails_with("time limit of 0.05 s exceeded (--timeout)");
}

#[test]
fn a_source_counts_as_memory() {
    let folder = Folder::with_page("text ".repeat(100_000)).file("small.mhtml", "");
    folder.run(&["--max-memory", "256K", "page.mhtml"]).fails_with("--max-memory");
    let config = ["--max-memory", "256K", "--config", "page.mhtml", "small.mhtml"];
    folder.run(&config).fails_with("--max-memory");
    folder.shell(r#"yes 2>/dev/null | "$0" --max-memory 1M"#).fails_with("--max-memory");
}

#[test]
fn converting_a_charset_counts_as_memory() {
    let folder = Folder::with_page([0xE9; 300_000])
        .file("includer", "<include page.mhtml>")
        .file("unicode", "é".repeat(150_000));
    let limited = |rest: &[&str]| folder.run(&[&["--max-memory", "1M"], rest].concat());
    limited(&["page.mhtml"]).fails_with("--max-memory");
    limited(&["includer"]).fails_with("--max-memory");
    limited(&["--output-encoding", "koi8-r", "unicode"]).fails_with("--max-memory");
    assert_eq!(limited(&["unicode"]).output().len(), 300_000);
}
