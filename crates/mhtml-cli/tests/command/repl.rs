//! `repl`, with its entries on standard input.

use crate::support::{Folder, Run, assert_has};

fn repl(options: &[&str], entries: &str) -> Run {
    Folder::new().run_with_input(&[&["repl"], options].concat(), entries)
}

#[test]
fn state_is_kept_and_an_open_tag_goes_on() {
    let entries =
        "<define-container box>\n[%body]\n</define-container>\n<box><get-var\nx>\n</box>\n";
    assert_eq!(repl(&["--set", "x", "4"], entries).output(), "[4]\n");
}

#[test]
fn an_error_ends_only_its_entry() {
    let run = repl(&[], "<set-var x=4>\nlost<cgi-exec true>\n<get-var x>\n<when x>");
    assert_eq!((run.status, run.text()), (0, "4\n"));
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn each_entry_has_the_limits_to_itself() {
    for (flag, value) in [("--max-steps", "100"), ("--timeout", "0.5")] {
        let run = repl(&[flag, value], "<while true></while>\n<foreach x xs></foreach><add 1 2>\n");
        assert_eq!((run.text(), run.stderr.matches(flag).count()), ("3\n", 1));
    }
}

#[test]
fn exit_leaves_with_its_status() {
    let run = repl(&[], "one\n<mhc::exit 3>\ntwo\n");
    assert_eq!((run.status, run.text()), (3, "one\n"));
}

#[test]
fn an_unfinished_expression_goes_on() {
    let entries = "<$ 1 + 2>\n<$ [4,\n6][1] +\n1>\n<if <$ 2 > 1>\n<upcase a >\n>\n";
    assert_eq!(repl(&[], entries).output(), "3\n7\nA\n");
}

#[test]
fn an_expression_that_runs_on_ends_its_entry() {
    for entry in ["<$ n >", "<set-var a=<$ n >>", "<$ n > boats\n", "<$ 'Oban>\n"] {
        let run = repl(&[], &format!("{entry}\n<$ 1 + 2>\n"));
        assert_eq!(run.text(), "3\n", "{entry}");
        assert_has(&run.stderr, &["a `>` after white space compares"]);
    }
}

#[test]
fn tidy_lines_do_no_harm() {
    let entries = "<tidy-lines>\n<set-var n=2>\n<when <$ n>>\n<$ n> boats\n</when>\n";
    assert_eq!(repl(&[], entries).output(), "2 boats\n");
}
