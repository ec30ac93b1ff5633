//! A zero that was a number where it came from is false. Any text is true.

use mhtml_eval::{Page, Value};

use super::with_file;

/// Each way to test `@`. It gives `T` or `F`.
const TESTS: [&str; 12] = [
    "<if @ T F>",
    "<cif @>T<else>F</cif>",
    "<or <when @>T</when> F>",
    "<if <not @> F T>",
    "<or <and @ T> F>",
    "<if <or @ \"\"> T F>",
    "<set-var r=F><while @><set-var r=T><break></while><get-var r>",
    "<set-var copy=@><if <get-var-once copy> T F>",
    "<defun f &key x><return <get-var x>></defun><if <f x=@> T F>",
    "<define-tag padded>\n  @\n</define-tag><if <padded> T F>",
    "<array-append @ a><foreach x a><if <get-var x> T F></foreach>",
    "<array-of 1 into=a><array-filter x a @ into=a><if <get-var a> T F>",
];

#[track_caller]
fn check(file: &str, content: &str, name: &str, expected: &str) {
    for test in TESTS {
        let page =
            format!("<load-data {file} d>{}", test.replace('@', &format!("<get-var {name}>")));
        assert_eq!(with_file(file, content, &page).unwrap(), expected, "{content}: {test}");
    }
}

#[test]
fn a_number_from_a_file_is_false_if_it_is_zero() {
    for (numbers, expected) in
        [(["0", "0.00", "-0.0", "0e5"], "F"), (["1", "0.01", "-1", "1e-0"], "T")]
    {
        for number in numbers {
            check("d.json", &format!("{{\"v\": {number}}}"), "d.v", expected);
            check("d.toml", &format!("v = {number}"), "d.v", expected);
            check("d.yaml", &format!("v: {number}"), "d.v", expected);
        }
    }
}

#[test]
fn the_text_zero_is_true() {
    check("d.json", r#"{"v": "0"}"#, "d.v", "T");
    check("d.yaml", "v: '0'", "d.v", "T");
    check("d.csv", "id,v\n1,0\n", "d[0].v", "T");
    let page = "<load-data d.json><if 0 T><if <sub 1 1> T><if \"<get-var n> left\" T> <get-var n>";
    assert_eq!(with_file("d.json", r#"{"n": 0}"#, page).unwrap(), "TTT 0");
}

#[test]
fn a_zero_from_a_program_is_false() {
    let engine = mhtml_stdlib::builder().function("unread", |_| Ok(Value::from(0_i64))).build();
    let mut session = engine.session();
    session.set("a", 0_i64).unwrap();
    session.set_data("b", &0.0).unwrap();
    let page = "<if <unread> T F><if <get-var a> T F><if <get-var b> T F> <add <unread> a b 1>";
    assert_eq!(session.render(&Page::new("page", page)).unwrap(), "FFF 1");
}
