//! Texts that would take hours if reading them were quadratic.

use mhtml_check::Checker;
use mhtml_eval::{Page, Text};
use mhtml_syntax::{Memo, Scanner, Shape, Token};

use crate::support::{ENGINE, render};

const MANY: usize = 200_000;

/// What `text` gives as the result of a tag.
fn rescanned(prelude: &str, text: &str) -> String {
    let mut session = ENGINE.session();
    session.set("text", Text::source(text)).unwrap();
    session.render(&Page::new("page", format!("{prelude}<get-var text>"))).unwrap()
}

#[test]
fn stray_brackets_and_closers_are_copied() {
    for unit in ["<<<<<", "<é", "</when>", ">\"\\"] {
        let text = unit.repeat(MANY);
        assert!(render(&text) == text, "{unit}");
    }
}

#[test]
fn a_check_keeps_only_so_many_findings() {
    let checker = Checker::new(&ENGINE);
    for unit in ["<if ", "<when x>", "</when>", "<include absent>"] {
        let report = checker.check(&Page::new("page", unit.repeat(5000)));
        assert!(report.findings().len() == 1000 && report.doubts().len() <= 1000, "{unit}");
    }
}

#[test]
fn unfinished_tags_are_refused() {
    for unit in ["<if ", "<if \"", "<when x>", "<div ", "<div \\"] {
        let error = ENGINE.render_str(&unit.repeat(MANY / 2)).unwrap_err();
        assert!(error.message().starts_with("unclosed"), "{unit}");
    }
}

#[test]
fn weak_tags_without_closers_are_called() {
    let prelude = "<defweakmacro w>.</defweakmacro><defweakmacro \"a<b\">.</defweakmacro>";
    for unit in ["<w>", "<w \\;;;>", "<w \\;;;>\n", "<a<b >>"] {
        let output = rescanned(prelude, &unit.repeat(MANY / 4));
        assert_eq!(output.matches('.').count(), MANY / 4, "{unit}");
    }
}

#[test]
fn a_name_that_is_too_long_is_no_tag() {
    for (length, is_tag) in [(256, true), (257, false)] {
        let name = "n".repeat(length);
        assert_eq!(render(&format!("<defun {name}></defun><{name}>")).is_empty(), is_tag);
    }
}

#[test]
fn the_search_for_an_element_gives_up_in_the_end() {
    for (more, is_element) in [(0, true), (1, false)] {
        let division = format!("<div 4 \"{}\" a=b>", "<".repeat(1000 + more));
        assert_eq!(ENGINE.render_str(&division).is_ok_and(|it| it == division), is_element);
        let time = format!("<time><b \"{}\"></time>", "<time a=b>".repeat(32 + more));
        assert_eq!(ENGINE.render_str(&time).is_ok_and(|it| it == time), is_element);
    }
}

#[test]
fn the_reader_pauses_among_names_that_come_to_nothing() {
    let text = ("<".repeat(200) + " ").repeat(100);
    let vocabulary = |_: &[u8]| None::<((), Shape)>;
    let item = Scanner::new(text.as_bytes()).read(0, &vocabulary, &Memo::default());
    assert_eq!((item.token, item.text.end), (Token::Pause, item.end));
    assert!(item.end < text.len() / 10);
}
