//! Calls in an expression: every argument is a value.

use mhtml_eval::Page;

use super::{assert_fails, json};
use crate::support::{ENGINE, ENGINES, render};

/// `word` and `words` hold the names of other variables, which no call may follow.
const VARIABLES: &str = "<set-var other=wrong word=other n=7 padded=\" a  b \">\
    <set-var words=<$ ['other', 'n']> xs=<$ [3, 1, 2]> r=<$ {k: 1}> rows=<$ [{k: 2}, {k: 1}]>>\
    <set-var pairs=<make-alist a=1>>";

const ALL: &str = "[other, word, n, padded, words, xs, r, rows, pairs]";

#[track_caller]
fn check(rows: &[(&str, &str)]) {
    for (call, expected) in rows {
        assert_eq!(json(VARIABLES, call), *expected, "{call}");
        let after = format!("{VARIABLES}<set-var result=<$ {call}>>");
        assert_eq!(json(&after, ALL), json(VARIABLES, ALL), "{call} changes a variable");
    }
}

#[test]
fn a_tag_that_reads_a_variable_reads_the_value() {
    check(&[
        ("array-size(words)", "2"),
        ("array-size(word)", "1"),
        ("array-size(null)", "0"),
        ("array-member(2, xs)", "2"),
        ("array-section(xs, 1)", "[1,2]"),
        ("array-union(xs, [4])", "[3,1,2,4]"),
        ("array-intersection(xs, [1])", "[1]"),
        ("array-difference(xs, xs)", "[]"),
        ("array-unique([n, n])", "[7]"),
        ("array-ref([xs], 0, 1)", "1"),
        ("array-pick([null, false, '5'], 2, 1, 0)", r#"["5",false,null]"#),
        ("array-slice(xs, 1, 1)", "[1]"),
        ("array-join(words, '+')", r#""other+n""#),
        ("array-sum(rows, 'k')", "3"),
        ("comma-separated(words)", r#""other and n""#),
        ("group-by(rows, 'k')[1].items", r#"[{"k":1}]"#),
        ("paginate(xs, 2)[1].items", "[2]"),
        ("record-get(r, 'k')", "1"),
        ("record-keys(r)", r#"["k"]"#),
        ("get-var(word)", r#""other""#),
        ("double-digits(n)", r#""07""#),
        ("base64encode(word)", r#""b3RoZXI=""#),
        ("cgi-encode({Q: word, all: [1, 2]})", r#""Q=other\u0026all=1\u0026all=2""#),
        ("alist-get-var(alist-merge(pairs, make-alist(b=2)), 'b')", "2"),
    ]);
}

#[test]
fn a_tag_that_changes_a_variable_gives_a_changed_copy() {
    check(&[
        ("sort(xs)", "[1,2,3]"),
        ("sort(xs, descending=true)", "[3,2,1]"),
        ("sort([])", "[]"),
        ("sort([10, 9, 1.5])", "[1.5,9,10]"),
        ("sort-by(rows, 'k')", r#"[{"k":1},{"k":2}]"#),
        ("array-reverse(xs)", "[2,1,3]"),
        ("array-append([4], xs)", "[3,1,2,[4]]"),
        ("array-add-unique(1, xs)", "[3,1,2]"),
        ("array-concat(xs, [], array-concat([4], xs))", "[3,1,2,4,3,1,2]"),
        ("array-delete-index(0, [n])", "[]"),
        ("array-store(9, xs, 0)", "[9,1,2]"),
        ("array-splice(xs, 0, 1, word)", r#"["other",2]"#),
        ("array-push(xs, null, '')", r#"[3,1,2,null,""]"#),
        ("array-push-front(xs, 0)", "[0,3,1,2]"),
        ("array-remove(xs, 1)", "[3,2]"),
        ("record-set(r, 'j', xs)", r#"{"k":1,"j":[3,1,2]}"#),
        ("record-unset(r, 'k')", "{}"),
        ("increment(n, by=2)", "9"),
        ("decrement(n)", "6"),
        ("strings::trim(padded)", r#""a  b""#),
        ("strings::left-trim(padded)", r#""a  b ""#),
        ("strings::right-trim(padded)", r#"" a  b""#),
        ("subst-in-var(word, 'o', 'mo')", r#""mother""#),
        ("alist-get-var(alist-set-var(pairs, a=5), 'a')", "5"),
    ]);
}

#[test]
fn a_tag_that_fills_a_variable_gives_the_value() {
    check(&[
        ("parse-json('[false]')", "[false]"),
        ("parse-json('null')", "null"),
        ("parse-yaml('k: [1]')", r#"{"k":[1]}"#),
        ("string-to-array('ab')", r#"["a","b"]"#),
        ("char-offsets('aba', 'a')", "[0,2]"),
        ("string-split('a', ',')", r#"["a"]"#),
        ("array-range(1, 1)", "[1]"),
        ("contents-to-hex(hex-to-contents('6162'))", r#""6162""#),
    ]);
}

#[test]
fn a_test_gives_true_or_false() {
    check(&[(
        "[gt(n, 1), gt(1, n), string-eq(word, 'wrong'), number?(word), not(n)]",
        "[true,false,false,false,false]",
    )]);
}

#[test]
fn a_text_is_no_flag_no_keyword_and_no_name() {
    check(&[("pad('truncate', 3)", r#""truncate""#), ("concat('a=b')", r#""a=b""#)]);
    assert_fails("<set-var n=1><$ add('n', 1)>", "no number");
}

#[test]
fn a_constant_is_evaluated_no_more_than_a_variable_is() {
    for call in ["concat('', @)", "if(true, @)"] {
        for text in ["text", "'<add 1 2>'"] {
            let page = format!("<set-var text=<$ '<add 1 2>'>><$ {}>", call.replace('@', text));
            assert_eq!(render(&page), "<add 1 2>", "{page}");
        }
    }
}

#[test]
fn a_flag_that_is_given_as_false_is_off() {
    check(&[
        ("pad('abc', 2, truncate=true)", r#""ab""#),
        ("pad('abc', 2, truncate=false)", r#""abc""#),
        ("not match('A', 'a', caseless=n < 0)", "true"),
    ]);
}

#[test]
fn the_variable_of_array_map_is_not_taken_for_a_value() {
    for (call, expected) in [("map(n, xs, n * 2)", "[6,2,4]"), ("filter(n, xs, n > 1)", "[3,2]")] {
        // To refuse the call is as good, since a comprehension does its work.
        if let Ok(output) = ENGINE.render_str(&format!("{VARIABLES}<to-json <$ array-{call}>>")) {
            assert_eq!(output, expected);
        }
    }
}

#[test]
fn a_placeholder_stands_for_the_whole_value() {
    let page = "<defsubst loud><upcase %0></defsubst><$ loud('a b')> <$ loud('a>b')>";
    assert_eq!(render(page), "A B A>B");
}

#[test]
fn a_remainder_in_a_function_is_never_a_placeholder_in_silence() {
    if let Ok(output) = ENGINE.render_str("<defun f n><$ n%1></defun><f 17>") {
        assert_eq!(output, "0");
    }
    assert_eq!(render("<defun f n m><$ n % 1> <$ n % 2></defun><f 17 5>"), "0 1");
}

#[test]
fn a_list_or_a_record_that_is_returned_cannot_be_printed() {
    for body in ["<$ [1, 2]>", "<return <$ [1, 2]>>", "<return <$ {k: 1}>>"] {
        assert_fails(&format!("<defun f>{body}</defun><f>"), "to-json");
    }
}

#[test]
fn a_result_keeps_its_type_in_a_script_with_or_without_return() {
    for (value, expected) in [("'a'", r#""a""#), ("{k: 1}", r#"{"k":1}"#), ("null", "null")] {
        for body in [format!("<$ {value}>"), format!("<return <$ {value}>>")] {
            let page = format!("<defun f>{body}</defun><script>g(<f>)</script>");
            assert_eq!(render(&page), format!("<script>g({expected})</script>"));
        }
    }
}

#[test]
fn a_record_that_was_returned_does_not_keep_another_from_being_printed() {
    let page = "<defun f n><return <$ {a: n}>></defun>\
        <foreach i <array-range 1 6>>@<make-record a=2></foreach>";
    assert_eq!(
        render(&page.replace('@', "<set-var x=<$ f(1).a>>")),
        render(&page.replace('@', ""))
    );
}

#[test]
fn a_name_that_is_defined_again_means_the_new_tag_in_the_next_round() {
    let page = Page::new(
        "page",
        "<foreach n <array-range 1 8>><$ array-size(['a', 'b'])> \
         <when <$ n == 3>><defun array-size xs><$ xs[0]></defun></when>\
         <when <$ n == 4>><defun array-size xs><$ xs[1]></defun></when>\
         <when <$ n == 6>><undef array-size></when></foreach>",
    );
    for engine in [&ENGINES[0], &ENGINES[0], &ENGINES[1]] {
        assert_eq!(engine.render(&page).unwrap(), "2 2 2 a b b 2 2 ");
    }
}

#[test]
fn sessions_that_share_a_page_each_call_their_own_tag() {
    let page = Page::new("page", "<$ f(2)>");
    for (definition, expected) in [
        ("<defun f n><$ n + 1></defun>", Some("3")),
        ("<defsubst f>%0%0</defsubst>", Some("22")),
        ("", None),
        ("<defun f>none</defun>", None),
        ("<defmacro f>%body</defmacro>", None),
        ("<defun f n><$ n * 5></defun>", Some("10")),
    ] {
        let mut session = ENGINE.session();
        session.run(&Page::new("definition", definition)).unwrap();
        assert_eq!(session.render(&page).ok().as_deref(), expected, "{definition}");
    }
}

#[test]
fn a_call_may_recur_inside_an_argument_that_stands_for_a_name() {
    let turn =
        "<defun turn xs><$ array-concat(turn(array-slice(xs, 1)), [xs[0]]) if xs else []></defun>";
    assert_eq!(json(turn, "turn([1, [2], null])"), "[null,[2],1]");
}
