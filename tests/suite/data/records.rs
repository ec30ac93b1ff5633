//! A record keeps its fields wherever it is moved.

use super::with_file;

const FILE: &str = r#"{"rows": [{"n": "b", "tags": ["x", "y"]}, {"n": "a\nz", "tags": []}]}"#;

/// Checks rows of a page, and the first letter of the field `n` of each element it leaves in `out`.
#[track_caller]
fn check(rows: &[(&str, &str)]) {
    for (moves, expected) in rows {
        let show = "<foreach it out><substring <get-var it.n> 0 1></foreach>";
        let page = format!("<load-data d.json>{moves}{show}");
        assert_eq!(with_file("d.json", FILE, &page).unwrap(), *expected, "{moves}");
    }
}

#[test]
fn through_variables_and_parameters() {
    check(&[
        ("<set-var out=<get-var rows[1]>>", "a"),
        ("<set-var out[]=<get-var rows[]>>", "ba"),
        ("<set-var out[]=<get-var-once rows[]>>", "ba"),
        ("<defvar out <get-var rows>>", "b"),
        ("<copy-var rows out>", "ba"),
        ("<with r=<get-var rows[1]>><set-var out=<get-var r>></with>", "a"),
        ("<foreach r rows><array-append <get-var r> out></foreach>", "ba"),
        ("<defun keep r><set-var ^::out=<get-var r>></defun><keep <get-var rows>>", "b"),
        ("<defun keep &key r><set-var ^::out=<get-var r>></defun><keep r=<get-var rows>>", "b"),
        ("<defun keep rs[]><copy-var rs ^::out></defun><keep <get-var rows[]>>", "ba"),
        (
            "<defun keep &rest rs[]><copy-var rs ^::out></defun><keep <get-var rows> <get-var rows[1]>>",
            "ba",
        ),
        ("<defun last><get-var ^::rows[1]></defun><set-var out=<last>>", "a"),
        ("<defun last><return <get-var ^::rows[1]>></defun><set-var out=<last>>", "a"),
        ("<set-var out=<if true <get-var rows>>>", "b"),
        ("<set-var out=<or <get-var none> <get-var rows>>>", "b"),
    ]);
}

#[test]
fn through_the_array_tags() {
    check(&[
        ("<copy-var rows out><sort out>", "ab"),
        ("<defun key r><get-var r.n></defun><copy-var rows out><sort out key>", "ab"),
        ("<set-var k[]=\"2\\n1\"><copy-var rows out><sort::correlated-sort k out>", "ab"),
        ("<copy-var rows out><array-reverse out>", "ab"),
        ("<copy-var rows out><array-shift -1 out>", "a"),
        ("<array-concat out rows rows>", "baba"),
        ("<foreach r rows><array-add-unique <get-var rows> out></foreach>", "b"),
        ("<array-union rows rows into=out>", "ba"),
        ("<set-var out[]=<array-intersection rows rows>>", "ba"),
    ]);
}

#[test]
fn through_the_slice_tags() {
    check(&[
        ("<set-var out[]=<array-of <get-var rows[]> <get-var rows>>>", "bab"),
        ("<set-var r=<array-new <get-var rows[]>>><set-var out=<array-ref r 0 1>>", "a"),
        ("<set-var out=<array-ref rows -1>>", "a"),
        ("<array-store <get-var rows[1]> out 0>", "a"),
        ("<array-pick rows 1 0 into=out>", "ab"),
        ("<set-var out[]=<array-slice rows 1>>", "a"),
        ("<copy-var rows out><array-splice out 0 0 <get-var rows[1]>>", "aa"),
        ("<array-push out <get-var rows[]>><array-push-front out <get-var rows[1]>>", "aba"),
        ("<set-var out=<array-pop rows> out[1]=<array-pop-front rows>>", "ab"),
        ("<copy-var rows out><array-remove out <get-var rows>>", "a"),
        ("<array-difference rows none into=out>", "ba"),
        ("<array-unique rows into=out>", "ba"),
    ]);
}

#[test]
fn paths_and_the_text_of_a_record() {
    let render = |page| with_file("d.json", FILE, &format!("<load-data d.json>{page}")).unwrap();
    assert_eq!(render("<get-var rows[0].TAGS[]>|<array-size rows[1].tags>"), "x\ny|0");
    assert_eq!(render("<to-json rows[0].tags> <to-json rows[1].tags[]>"), r#"["x","y"] []"#);
    assert_eq!(render("<to-json rows[0].tags[1]> <to-json rows[0].none>"), r#""y" null"#);
    assert_eq!(render("<raw <get-var rows>>"), r#"(("N" . "b")("TAGS" "x" "y"))"#);
    assert_eq!(render("<p id=<get-var rows.none> hidden>"), "<p id=\"\" hidden>");
}

#[test]
fn a_path_leaves_out_the_dots_and_brackets_of_a_name() {
    let table = "Part No.,Price [EUR],a.b,ab\n007,1.50,dotted,plain\n";
    let page = r#"<load-data t.csv t><get-var "t.part no"> <get-var "t.price eur"> <get-var t.ab>"#;
    assert_eq!(with_file("t.csv", table, page).unwrap(), "007 1.50 plain");
}
