//! How errors and warnings are drawn.

use insta::assert_snapshot;

use crate::support::Folder;

fn error_of(page: &str) -> String {
    Folder::with_page(page).run(&["page.mhtml"]).failure(1).to_owned()
}

#[test]
fn an_unclosed_tag() {
    assert_snapshot!(error_of("<h1>Fares</h1>\n<p>Adults: <get-var fare\n"));
}

#[test]
fn an_unclosed_container() {
    assert_snapshot!(error_of("<ul>\n\t<foreach stop stops>\n\t\t<li><get-var stop>\n</ul>\n"));
}

#[test]
fn endless_recursion() {
    assert_snapshot!(error_of("<defun echo>\n  <echo>\n</defun>\n<echo>\n"));
}

#[test]
fn a_missing_page() {
    assert_snapshot!(Folder::new().run(&["absent.mhtml"]).failure(1));
}

#[test]
fn a_folder_as_the_page() {
    Folder::new().run(&["."]).fails_with("cannot read .: Is a directory");
}

#[test]
fn a_macro_that_an_included_file_calls() {
    let folder = Folder::with_page("<include lib/tags.mhtml>\n<include parts/body.mhtml>\n")
        .file("lib/tags.mhtml", "<define-tag logo>\n  <cgi-exec draw-logo>\n</define-tag>\n")
        .file("parts/body.mhtml", "<body>\n<include head.mhtml>\n")
        .file("parts/head.mhtml", "<header><logo></header>\n");
    assert_snapshot!(folder.run(&["page.mhtml"]).failure(1));
}

#[test]
fn messages_name_files_from_the_working_directory() {
    let folder = Folder::with_page("<load-data data/fares.json>").file("data/fares.json", "{");
    folder.run(&["page.mhtml"]).fails_with("--> data/fares.json:1:1");
}

#[test]
fn a_huge_line_is_cut_and_keeps_its_column() {
    let filler = "é-".repeat(500_000);
    assert_snapshot!(error_of(&format!("{filler}<when x>{filler}")));
}

#[test]
fn lines_are_counted_from_the_interpreter_line() {
    assert!(error_of("#!/usr/bin/env mhtml\n<when x>").contains("page.mhtml:2:1"));
}

#[test]
fn a_message_neither_floods_nor_commands_the_terminal() {
    let page = format!("<include \"\u{1B}[2J{}\">", "n".repeat(100_000));
    let run = Folder::with_page(page).run(&["--strict", "page.mhtml"]);
    assert!(run.failure(1).len() < 2000 && !run.stderr.contains('\u{1B}'), "{}", run.stderr);
}

#[test]
fn a_warning_is_given_once_and_changes_nothing() {
    let page = "<set-var n=0><while <lt n 3>><increment n>.<get-var gone></while>";
    let run = Folder::with_page(page).run(&["--warn-unset", "page.mhtml"]);
    assert_eq!((run.status, run.text()), (0, "..."));
    assert_snapshot!(run.stderr);
}

#[test]
fn strict_makes_a_warning_an_error() {
    let run = Folder::with_page("a<get-var gone>").run(&["--strict", "--warn-unset", "page.mhtml"]);
    assert!(run.failure(1).starts_with("error: ") && run.stderr.contains("page.mhtml:1:2"));
}

#[test]
fn warnings_come_before_the_error_that_they_may_explain() {
    let run = Folder::with_page("<get-var gone><when x>").run(&["--warn-unset", "page.mhtml"]);
    let message = run.failure(1);
    assert!(message.starts_with("warning: ") && message.contains("\nerror: "), "{message}");
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::with_page("fine");
    for arguments in [
        &["--bogus", "page.mhtml"][..],
        &["--set", "x"],
        &["page.mhtml", "--set", "x"],
        &["--escape", "sql", "page.mhtml"],
        &["--max-memory", "lots", "page.mhtml"],
        &["--timeout", "0", "page.mhtml"],
        &["--output-encoding", "morse", "page.mhtml"],
        &["--allow-write=", "page.mhtml"],
        &["--data", "x=", "page.mhtml"],
        &["completions"],
    ] {
        assert!(folder.run(arguments).failure(2).starts_with("error: "), "{arguments:?}");
    }
}

#[test]
fn a_word_that_is_no_page_may_be_meant_as_a_subcommand() {
    let folder = Folder::new().file("site/index.mhtml", "");
    folder.run(&["chekc", "site"]).fails_with("did you mean `mhtml check`?");
    folder.run(&["help"]).fails_with("`mhtml --help`");
    folder.run(&["site/"]).fails_with("`mhtml --help`");
    assert!(!folder.run(&["gone.mhtml"]).failure(1).contains("help"));
}
