//! The distribution's command, and its tags.

use std::io::Write;
use std::process::{Command, Output, Stdio};

fn gazette(arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gazette"));
    let Output { status, stdout, stderr } =
        command.args(arguments).env("GAZETTE_EDITION", "Late & Final").output().unwrap();
    assert!(status.success() && stderr.is_empty(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

#[test]
fn the_command_has_its_own_name() {
    assert_eq!(gazette(&["--version"]), "gazette 1.0.0\n");
    assert!(gazette(&["--help"]).starts_with("Renders the pages of the Harbour Gazette"));
}

#[test]
fn a_page_has_the_section_the_prelude_and_the_edition() {
    let expected = "\
<header><h1>The Harbour Gazette</h1><p>Late &amp; Final edition</p></header>
<article>
<h2>Gales stop the ferry</h2>
<blockquote>No sailings before Thursday.<cite>The harbour office</cite></blockquote>
<footer>S.N.</footer>
</article>
";
    assert_eq!(gazette(&["front-page.mhtml"]), expected);
}

#[test]
fn the_tools_know_its_tags() {
    assert!(gazette(&["doc", "initials"]).contains("H.F.C."));
    assert_eq!(
        gazette(&["doc", "masthead"]),
        "<masthead>\n\nThe paper's name, and which edition this is. Defined in a prelude.\n"
    );
    assert!(gazette(&["doc", "story"]).starts_with("<story &key headline desk>...</story>"));
    assert!(gazette(&["doc"]).contains("\nmasthead "));
    assert_eq!(gazette(&["check", "front-page.mhtml"]), "");
    assert!(gazette(&["check", "tests/misspelt.txt"]).contains("did you mean <pull-quote>?"));

    let mut repl = Command::new(env!("CARGO_BIN_EXE_gazette"));
    let mut repl = repl.arg("repl").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    repl.stdin.take().unwrap().write_all(b"<pull-quote>\nFog.\n</pull-quote>\n").unwrap();
    assert_eq!(repl.wait_with_output().unwrap().stdout, b"<blockquote>Fog.</blockquote>\n");
}

#[test]
fn columns_takes_any_whole_numbers_and_nothing_else() {
    let engine = gazette::builder(gazette::Edition::default()).build();
    assert_eq!(engine.render_str("<columns \" 400\" 200> <columns 0 200>").unwrap(), "2 0");
    for page in ["<columns 400 0>", "<columns -1 200>", "<columns many 200>", "<columns>"] {
        assert!(engine.render_str(page).unwrap_err().message().contains("a count of words"));
    }
}

#[test]
fn a_section_shows_which_of_its_tags_are_overridden() {
    let notice = "Overridden by the section `newsroom`.";
    let listing = gazette(&["doc", "arrays"]);
    assert!(listing.contains(&format!("comma-separated        {notice} Gives")), "{listing}");
    assert_eq!(listing.matches("Overridden").count(), 1);
    let page = gazette(&["doc", "arrays", "--format", "markdown"]);
    assert!(page.contains("Oban, Mull") && !page.contains("English list"), "{page}");
    assert!(!gazette(&["doc", "newsroom"]).contains("Overridden"));
}
