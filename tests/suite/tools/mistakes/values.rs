//! Values that are not what they seem.

use super::assert_found;

#[test]
fn a_test_that_is_constant() {
    assert_found(&[
        [
            "<set-var admin=\"\"><when admin>a</when>",
            "admin",
            "<$ admin>",
            "<while true><break></while><if \"\" a>",
        ],
        ["<if false a b>", "false", "only a blank text", "<if <$ false> a b>"],
        [
            "<when \"<get-var env::a> is b\">a</when>",
            "<get-var env::a> is b",
            "always true",
            "<when \"<get-var env::a> <get-var env::b>\">a</when>",
        ],
        [
            "<set-var a=1><and a <$ a>>",
            "a",
            "always true",
            "<set-var a=1><and <$ a> checked><or <$ a> none>",
        ],
        [
            "<set-var a=1><when <or <$ a> a>></when>",
            "a",
            "always true",
            "<defsubst f><when %0></when></defsubst>",
        ],
        [
            "<when <admin>>a</when>",
            "<admin>",
            "always true",
            "<defun admin></defun><when <admin>>a</when>",
        ],
        [
            "<set-var a=1 b=2><string-eq a b>",
            "a",
            "<$ a> and <$ b>",
            "<set-var a=1 b=2><string-eq <get-var a> b>",
        ],
        ["<set-var role=a><ifeq role admin x>", "role", "compares the word", "<ifeq role admin x>"],
    ]);
}

#[test]
fn a_value_for_a_name_and_the_reverse() {
    assert_found(&[
        [
            "<set-var n=0><increment <get-var n>>",
            "<get-var n>",
            "just `n`",
            "<set-var n=0 which=n><increment <get-var which>>",
        ],
        [
            "<array-of 1 2 into=xs><foreach x <get-var xs>></foreach>",
            "<get-var xs>",
            "just `xs`",
            "<array-of 1 2 into=xs><foreach x <get-var xs[]>></foreach><foreach x <$ xs>></foreach>",
        ],
        [
            "<set-var xs=<$ [2, 1]>><sort <$ xs>>",
            "<$ xs>",
            "just `xs`",
            "<defun f name><sort <get-var name>></defun>",
        ],
        [
            "<set-var n=1><set-var <$ n>=2>",
            "<$ n>",
            "just `n`",
            "<set-var n=1><set-var <$ n>=2><get-var <$ n>>",
        ],
        [
            "<set-var name=a><upcase name>",
            "name",
            "<$ name>",
            "<set-var name=a><upcase \"name\"><upcase Name><csv-row name>",
        ],
        [
            "<foreach x env::xs><array-append x ys></foreach>",
            "x",
            "the word `x`",
            "<array-append x ys>",
        ],
        [
            "<defun f><set-var sum=1><return sum></defun>",
            "sum",
            "the word `sum`",
            "<set-var sum=1><defun f><return sum></defun>",
        ],
        [
            "<set-var id=1><sql::query \"select ?\" id>",
            "id",
            "the word `id`",
            "<set-var admin=<array-member admin env::roles>>",
        ],
    ]);
}

#[test]
fn a_return_that_leaves_only_a_loop() {
    assert_found(&[
        [
            "<defun f xs[]><foreach x xs><if <$ x> <return yes>></foreach>no</defun>",
            "return",
            "only the loop",
            "<defun f xs[]><foreach x xs><if <$ x> <return yes>></foreach>\n;;; That is all.\n</defun>",
        ],
        [
            "<defun f><while true><while true><return></while></while></defun>",
            "return",
            "only the loop",
            "<while true><return></while>after<defun f><while true><break></while><return a>b</defun>",
        ],
    ]);
}

#[test]
fn a_whole_quotient_whose_fraction_is_needed() {
    assert_found(&[
        [
            "<set-var n=25><ceiling <div n 10>>",
            "<div n 10>",
            "<ceiling> never gets",
            "<set-var n=25><ceiling <div n 10.0>><set-var m=2.5><ceiling <div m 2>>",
        ],
        [
            "<increment done><mul 100 <div done <array-size env::all>>>",
            "<div done <array-size env::all>>",
            "<mul>",
            "<set-var n=25><mul <div n 10> 10><mul 2 <div 10 5>><mul 2 <div posted::n 3>>",
        ],
    ]);
}

#[test]
fn a_list_where_one_value_is_taken() {
    assert_found(&[
        [
            "<set-var ys=<get-var env::xs[]>><array-size ys>",
            "<get-var env::xs[]>",
            "`ys[]`",
            "<set-var text=<get-var env::xs[]>><$ text>",
        ],
        [
            "<set-var ps=<string-split a,b ,>><foreach p ps></foreach>",
            "<string-split a,b ,>",
            "one element",
            "<set-var ps=<$ string-split('a,b', ',')>><foreach p ps></foreach>",
        ],
        [
            "<defun f xs><$ xs[1]></defun><f <array-range 1 3>>",
            "<array-range 1 3>",
            "`xs[]`",
            "<defun f &rest xs[]><$ xs[1]></defun><f 1 2>",
        ],
        [
            "<array-append <get-var env::xs[]> ys>",
            "<get-var env::xs[]>",
            "one value",
            "<array-push ys <get-var env::xs[]>>",
        ],
        [
            "<max <get-var env::xs[]> 1>",
            "<get-var env::xs[]>",
            "one value",
            "<array-pick env::xs <array-range 1 2>>",
        ],
        [
            "<make-record tags=<get-var env::xs[]>>",
            "<get-var env::xs[]>",
            "`tags[]=`",
            "<csv-row <get-var env::xs[]>>",
        ],
        [
            "<sql::query \"select 1 = ?\" <get-var env::xs[]>>",
            "<get-var env::xs[]>",
            "one value",
            "<sql::query \"select 1 in ( ? )\" <get-var env::xs[]>>",
        ],
    ]);
}

#[test]
fn a_text_for_a_boolean_in_json() {
    assert_found(&[
        [
            "<set-var r=<make-record ok=true>><to-json r>",
            "true",
            "in quotes",
            "<set-var r=<make-record ok=true>><$ r.ok>",
        ],
        [
            "<set-var r=<$ {}> r.ok=false><array-append <$ r> rs><$ to-json(rs)>",
            "false",
            "in quotes",
            "<$ to-json({ok: false, word: 'false'})>",
        ],
        [
            "<set-var ok=true><script>go(<$ {ok: ok}>)</script>",
            "true",
            "in quotes",
            "<to-json <make-record word=\"true\">>",
        ],
        [
            "<to-json <make-record big=<gt 2 1>>>",
            "<gt 2 1>",
            "gives a text",
            "<to-json <make-record big=<$ 2 > 1>>>",
        ],
    ]);
}

#[test]
fn the_same_mistakes_by_way_of_a_variable() {
    assert_found(&[
        [
            "<set-var ok=false><when <$ ok>>a</when>",
            "false",
            "a test of `ok` is true",
            "<set-var ok=false><ifeq <get-var ok> false a>",
        ],
        [
            "<set-var n=5 pages=<div n 2>><ceiling pages>",
            "<div n 2>",
            "<ceiling>",
            "<set-var n=5 half=<div n 2>><mul half 3>",
        ],
        [
            "<set-var n=5><$ ceiling(div(n, 2))>",
            "div(n, 2)",
            "<ceiling>",
            "<set-var n=5><$ ceiling(n / 2)>",
        ],
        [
            "<set-var xs[]=\"a\\nb\"><foreach x <get-var xs>></foreach>",
            "<get-var xs>",
            "just `xs`",
            "<set-var xs[]=a name=xs><foreach x <get-var name>></foreach>",
        ],
        [
            "<set-var xs[]=a x=b><array-append xs <$ x>>",
            "xs",
            "wrong way round",
            "<set-var xs[]=a x=b><array-append <$ x> xs>",
        ],
        [
            "<foreach s env::ships><csv-row s.name></foreach>",
            "s.name",
            "the word",
            "<defun f><ul><while true><return></while>\n</ul></defun>",
        ],
    ]);
}
