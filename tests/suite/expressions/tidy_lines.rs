//! How far `<tidy-lines>` holds, and how it meets other files, definitions and early ends.

use mhtml_eval::{Engine, MemoryHost, Page};

use crate::support::{render, render_with_data};

const LOGIC: &str = "<set-var a=1>\nx\n";

fn engine(files: &[(&str, &str)]) -> Engine {
    let host =
        files.iter().fold(MemoryHost::default(), |host, (name, text)| host.file(name, *text));
    mhtml_stdlib::builder().host(host).build()
}

#[track_caller]
fn tidy(page: &str) -> String {
    render(&format!("<tidy-lines>\n{page}"))
}

#[test]
fn it_holds_from_the_tag_on_however_often_the_page_runs() {
    let (engine, page) = (engine(&[]), Page::new("page", format!("{LOGIC}<tidy-lines>\n{LOGIC}")));
    for _ in 0..3 {
        assert_eq!(engine.render(&page).unwrap(), "\nx\nx\n");
    }
}

#[test]
fn it_holds_for_its_own_file_only() {
    let engine = engine(&[("plain", LOGIC), ("tidy", &format!("<tidy-lines>\n{LOGIC}"))]);
    let render = |page: String| engine.render_str(&page).unwrap();
    assert_eq!(render(format!("<tidy-lines>\n[<include plain>]\n{LOGIC}")), "[\nx\n]\nx\n");
    assert_eq!(render(format!("[<include tidy>]\n{LOGIC}")), "[x\n]\n\nx\n");
}

#[test]
fn in_a_configuration_it_holds_for_every_file_of_that_session() {
    let engine = engine(&[("part", LOGIC)]);
    let (settings, page) = (
        Page::new("settings", "<tidy-lines>"),
        Page::new("page", format!("{LOGIC}[<include part>]")),
    );
    // The sessions share both pages, and so what has been read of them.
    for is_configuration in [false, true, true, false, true, false] {
        let mut session = engine.session();
        let ran =
            if is_configuration { session.configure(&settings) } else { session.run(&settings) };
        ran.unwrap();
        let expected = if is_configuration { "x\n[x\n]" } else { "\nx\n[\nx\n]" };
        assert_eq!(session.render(&page).unwrap(), expected);
    }
}

#[test]
fn a_snapshot_of_a_configured_session_is_tidy() {
    let mut session = engine(&[]).session();
    session.configure(&Page::new("settings", "<tidy-lines>")).unwrap();
    let snapshot = session.into_snapshot().unwrap();
    assert_eq!(snapshot.session().render(&Page::new("page", LOGIC)).unwrap(), "x\n");
}

#[test]
fn a_file_that_a_configuration_includes_speaks_only_for_itself() {
    let mut session = engine(&[("part", "<tidy-lines>")]).session();
    session.configure(&Page::new("settings", "<include part>")).unwrap();
    assert_eq!(session.render(&Page::new("page", LOGIC)).unwrap(), "\nx\n");
}

#[test]
fn a_definition_is_as_tidy_as_the_file_that_has_it() {
    let part = "<defmacro list>\n  <set-var a=1>\n<ul>%body</ul>\n</defmacro>";
    let engine = engine(&[("plain", part), ("tidy", &format!("<tidy-lines>\n{part}"))]);
    let render = |page: &str| engine.render_str(page).unwrap();
    assert!(render("<include tidy>[<list>x</list>]").starts_with("[<ul>x</ul>"));
    assert_eq!(
        render("<tidy-lines>\n<include plain>[<list>x</list>]"),
        render("<include plain>[<list>x</list>]")
    );
}

#[test]
fn a_layout_from_another_file_takes_whole_lines() {
    let layout = "<tidy-lines>\n<defmacro layout &key title>\n<h1><$ title></h1>\n<main>\n  %body\n\
        </main>\n</defmacro>\n";
    let page = "<tidy-lines>\n<include layout>\n<layout title=Tides>\n  <set-var n=2>\n  <p><$ n></p>\n\
        </layout>\n";
    for ending in ["\n", "\r\n"] {
        let engine = engine(&[("layout", &layout.replace('\n', ending))]);
        let output = engine.render_str(&page.replace('\n', ending)).unwrap();
        assert_eq!(output, "<h1>Tides</h1>\n<main>\n  <p>2</p>\n</main>\n");
    }
}

#[test]
fn a_container_that_is_called_on_one_line_leaves_no_blank_line() {
    let page = "<defmacro box>\n<div>\n  %body\n</div>\n</defmacro>\n<box>a</box>\nend";
    assert_eq!(tidy(page), "<div>\n  a\n</div>\nend");
}

#[test]
fn a_simple_tag_gets_its_line_break_from_the_line_that_calls_it() {
    let page = "<defun item x>\n<li><$ x></li>\n</defun>\n<ul>\n  <item 1>\n  <item 2>\n</ul>";
    assert_eq!(tidy(page), "<ul>\n  <li>1</li>\n  <li>2</li>\n</ul>");
}

#[test]
fn the_line_between_two_branches_is_dropped() {
    for (tag, between) in [("cif", "else"), ("whenelse", "elsewhen")] {
        let page = format!(
            "<foreach n <$ [1, 0]>>\n  <{tag} <$ n>>\n  yes\n  <{between}>\n  no\n  </{tag}>\n</foreach>\n"
        );
        assert_eq!(tidy(&page), "  yes\n  no\n");
    }
}

#[test]
fn a_csv_page_has_only_its_rows() {
    let page = "<set-var rows=<$ [['Coll', 2], ['a,b', 0]]>>\n<csv-row Port Seats>\n\
        <foreach row rows>\n  <csv-row <$ row[0]> <$ row[1]>>\n</foreach>\n";
    assert_eq!(tidy(page), "Port,Seats\r\nColl,2\r\n\"a,b\",0\r\n");
}

#[test]
fn a_line_that_leaves_its_loop_writes_no_indentation() {
    let page = "<foreach n <$ [1, 2, 3]>>\n  <when <$ n == 3>>\n    <break>\n  </when>\n  <$ n>\n\
        </foreach>\nend";
    assert_eq!(tidy(page), "  1\n  2\nend");
}

#[test]
fn a_function_of_several_lines_gives_a_value_with_its_type() {
    let page = "<defun f n>\n  <set-var m=1>\n  <when <$ n == 1>>\n    <return <$ [m]>>\n  </when>\n  \
        <cif <$ n>>\n    <$ '7'>\n  <else>\n    <$ false>\n  </cif>\n</defun>\n\
        <to-json <$ [f(1), f(2), f(0)]>>\n  <f 0>\n  <f 2>\n";
    assert_eq!(tidy(page), "[[1],\"7\",false]\n  7\n");
}

#[test]
fn a_line_that_fails_leaves_no_indentation_for_the_next_page() {
    let mut session = engine(&[]).session();
    session.render(&Page::new("first", "<tidy-lines>\n  <set-var a=1> <$ 1 / 0>\n")).unwrap_err();
    assert_eq!(session.render(&Page::new("second", "x")).unwrap(), "x");
}

#[test]
fn data_at_the_start_of_a_line_is_escaped_for_its_place() {
    let page = "<p title='\n  <$ v>\n'>\n<script>\n  <$ v>\n  <$ 'b'>\n</script>";
    let [tidy, plain] =
        ["<tidy-lines>\n", ""].map(|it| render_with_data(&format!("{it}{page}"), &[("v", "a'<")]));
    assert_eq!(tidy, plain);
    assert!(!tidy.contains("a'"), "{tidy}");
}

#[test]
fn spaces_beside_the_logic_of_a_function_are_no_part_of_its_value() {
    let body = "  <set-var a=1> <set-var b=2>\n  <cif <$ n>>\n    <increment a>\n  <else>\n    \
        <increment b>\n  </cif>\n  <$ [a, b]>\n";
    let page = format!("<defun f n>\n{body}</defun>\n<to-json <$ [f(1), f(0)]>>");
    for ending in ["\n", "  \n", "\t\r\n"] {
        assert_eq!(tidy(&page.replace('\n', ending)), "[[2,2],[1,3]]");
    }
}

#[test]
fn a_function_keeps_the_space_that_joins_two_of_its_lines() {
    let page = "<defun greet a b>\n  Dear \n  <$ a> \n  <$ b>\n</defun>\n<greet Ann Lee>!";
    assert_eq!(tidy(page), "Dear Ann Lee!");
}

#[test]
fn a_body_that_lands_in_the_middle_of_a_line_still_drops_its_logic() {
    let page = "<defmacro box><div>%body</div></defmacro>\n<box>\n  <set-var a=1>\n  x\n</box>";
    assert_eq!(tidy(page), "<div>  x\n</div>");
}
