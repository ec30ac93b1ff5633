//! What a page starts with: its arguments, its environment, `--set` and `--config`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, MHTML, Run};

const ARGUMENTS: &str = "<foreach a mhtml::program-arguments>[<get-var a>]</foreach><get-var x>";

#[test]
fn the_page_may_come_from_standard_input() {
    let folder = Folder::new().file("part", "part");
    assert_eq!(folder.run_with_input(&[], "#!mhtml\n<include part>").output(), "part");
    assert_eq!(folder.run_with_input(&["-", "a"], ARGUMENTS).output(), "[-][a]");
    folder.run_with_input(&[], "<when x>").fails_with("<stdin>:1:1");
}

#[test]
fn a_page_runs_as_a_program() {
    let line =
        r#"{ printf '#!%s\n' "$0"; cat page.mhtml; } > tool; chmod +x tool; ./tool -o 'b c'"#;
    assert_eq!(Folder::with_page(ARGUMENTS).shell(line).output(), "[./tool][-o][b c]");
}

#[test]
fn only_set_and_version_are_taken_after_the_page() {
    let folder = Folder::with_page(ARGUMENTS);
    let run = folder.run(&["page.mhtml", "--help", "--set", "x", "-1", "--", "--set", "--"]);
    assert_eq!(run.output(), "[page.mhtml][--help][--set][--]-1");
    let version = concat!("mhtml ", env!("CARGO_PKG_VERSION"), "\n");
    assert_eq!(folder.run(&["--version"]).output(), version);
    assert_eq!(folder.run(&["page.mhtml", "--version"]).output(), version);
}

#[test]
fn a_web_servers_arguments_are_ignored() {
    let folder = Folder::with_page(format!("{ARGUMENTS} <array-size mhc::argv>"));
    let mut command = folder.command(&["page.mhtml", "--set", "x", "1", "--version", "a"]);
    assert_eq!(Run::of(command.env("GATEWAY_INTERFACE", "CGI/1.1")).output(), "[page.mhtml] 2");
}

#[test]
fn only_a_first_argument_names_a_subcommand() {
    let folder = Folder::new().file("man", "a page");
    assert_eq!(folder.run(&["./man"]).output(), "a page");
    assert_eq!(folder.run(&["--strict", "man"]).output(), "a page");
}

#[test]
fn the_variables_describe_the_run() {
    let page = "<get-var mhtml::include-prefix>|<get-var mhtml::current-doc>|\
                <get-var mhc::script-name>|<get-var mhc::argv[0]> <get-var mhc::argv[1]>|\
                <get-var mhtml::version>|<string-eq <get-var mhtml::exec-path> <get-var env::path>>";
    let folder = Folder::new().file("../site/a b.mhtml", page);
    let (site, version) = (folder.path("../site"), env!("CARGO_PKG_VERSION"));
    assert_eq!(
        folder.run(&["-z", "./../site/a b.mhtml"]).output(),
        format!("{}|a b.mhtml|./../site/a b.mhtml|{MHTML} -z|mhtml {version}|true", site.display())
    );
}

#[test]
fn set_gives_source_and_all_else_is_data() {
    let folder = Folder::with_page("<get-var x> <get-var env::x> <get-var program-arguments[1]>");
    let tag = "<add 1 2>";
    let run = |escape| {
        let arguments = ["--escape", escape, "--set", "x", tag, "page.mhtml", tag];
        Run::of(folder.command(&arguments).env("X", tag))
    };
    assert_eq!(run("html").output(), "3 &lt;add 1 2&gt; &lt;add 1 2&gt;");
    assert_eq!(run("none").output(), "3 <add 1 2> <add 1 2>");
}

#[test]
fn what_is_not_utf_8_does_not_stop_the_page() {
    let folder = Folder::with_page("<get-var env::x><get-var program-arguments[1]>");
    let odd = OsStr::from_bytes(b"a\xFF");
    let run = Run::of(folder.command(&["page.mhtml"]).arg(odd).env("X", odd));
    assert_eq!(run.output(), "a\u{FFFD}a\u{FFFD}");
}

#[test]
fn set_takes_packages_and_indices() {
    let folder = Folder::with_page("<get-var p::a[2]> <array-size b> <get-var-once c>");
    let sets = ["--set", "p::a[2]", "x", "--set", "b[]", "1\n2", "--set", "c", "<add 1 2>"];
    assert_eq!(folder.run(&[&sets[..], &["page.mhtml"]].concat()).output(), "x 2 <add 1 2>");
}

#[test]
fn the_last_config_runs_between_set_and_the_page() {
    let folder = Folder::with_page("<greet>").file(
        "../setup",
        "dropped<set-var y=<get-var x>!><define-tag greet><get-var y></define-tag>",
    );
    let configs = ["--config", "absent", "--config", "../setup"];
    let run = folder.run(&[&configs[..], &["page.mhtml", "--set", "x", "hi"]].concat());
    assert_eq!(run.output(), "hi!");
    folder.run(&["--config", "absent", "page.mhtml"]).fails_with("cannot read absent");
}

#[test]
fn a_config_may_end_the_run() {
    let folder = Folder::with_page("<mhc::print never>").file("setup", "<mhc::exit 5>");
    assert_eq!(folder.run(&["--config", "setup", "page.mhtml"]).failure(5), "");
}

#[test]
fn standard_input_is_data_and_goes_on_where_it_was_left() {
    let line = "<with-open-stream s *standard-input*>[<stream-get s>]</with-open-stream>";
    let run = Folder::with_page(line.repeat(3)).run_with_input(&["page.mhtml"], "a\n<b>\n");
    assert_eq!(run.output(), "[a\n][&lt;b&gt;\n][]");
}
