//! The findings that follow variables and values. Each mistake has a sound page like it.

use std::sync::Arc;

use mhtml_check::{Checker, Report};
use mhtml_eval::{MemoryHost, Page};

use crate::support::ENGINE;

const FILES: [(&str, &str); 5] = [
    ("ships.csv", "Name,Masts,Part No.\nTern,2,7\n"),
    ("semi.csv", "Fleet list\nand more\nName;Masts\nTern;2\n"),
    ("port.json", r#"{"name": "Oban", "piers": [{"depth": 4}, {"depth": 6, "crane": true}]}"#),
    ("vars.mhtml", "<set-var colour=red>"),
    (
        "layout.mhtml",
        "<defmacro layout &key title><get-var title><get-var subtitle>%body</defmacro>",
    ),
];

/// A mistake, what is underlined in it, a part of the message, and a sound page like it.
type Case = [&'static str; 4];

fn check(name: &str, page: &str) -> Report {
    let host = FILES.iter().fold(MemoryHost::default(), |host, (path, text)| {
        host.file(format!("/site/{path}"), *text)
    });
    Checker::new(&ENGINE)
        .with_host(Arc::new(host))
        .check(&Page::script(format!("/site/{name}"), page))
}

/// What is wrong with the findings for a case. A fix must give a page that gets none.
pub(super) fn faults(
    [page, marked, words, sound]: Case,
    check: &dyn Fn(&str) -> Report,
) -> Option<String> {
    let all = |page: &str| {
        Vec::from_iter(check(page).findings().iter().map(|it| format!("{it} ({:?})", it.hint())))
    };
    let report = check(page);
    let &[(finding, fix)] = &Vec::from_iter(report.fixes())[..] else {
        return Some(format!("{page}: {:#?}", all(page)));
    };
    let said = format!("{} ({})", finding.message(), finding.hint().unwrap());
    let underlined = &page[finding.location().unwrap().span()];
    if underlined != marked || !said.contains(words) {
        return Some(format!("{page}: `{underlined}`: {said}"));
    }
    let fixed = fix.map(|fix| [&page[..fix.span.start], &fix.text, &page[fix.span.end..]].concat());
    let mut sound = fixed.into_iter().chain([sound.into()]);
    sound.find_map(|page| all(&page).first().map(|it| format!("{page}: {it}")))
}

fn assert_found_in(name: &str, cases: &[Case]) {
    let faults =
        Vec::from_iter(cases.iter().filter_map(|case| faults(*case, &|page| check(name, page))));
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn assert_found(cases: &[Case]) {
    assert_found_in("page.mhtml", cases);
}

fn assert_sound(pages: &[&str]) {
    let found = pages.iter().flat_map(|page| {
        check("page.mhtml", page).findings().first().map(|it| format!("{page}: {it}"))
    });
    assert_eq!(Vec::from_iter(found), [""; 0]);
}

#[test]
fn a_variable_that_nothing_sets() {
    assert_found(&[
        [
            "<set-var total=3><get-var totl>",
            "totl",
            "did you mean `total`?",
            "<get-var total><set-var total=3>",
        ],
        ["<$ fare * 2><$ fare>", "fare", "nothing sets", "<$ (fare ?? 0) * 2><$ fare>"],
        ["<add count 1>", "count", "nothing sets", "<increment count><add count 1>"],
        [
            "<set-var a[]=x><get-var a[at]>",
            "at",
            "nothing sets",
            "<foreach x a iter=at><get-var a[at]></foreach><set-var a[]=x>",
        ],
        ["<set-var n=2><calc n*rate>", "rate", "nothing sets", "<set-var n=2 rate=1><calc n*rate>"],
        [
            "<set-var admin=1><when <$ admn>>a</when>",
            "admn",
            "`admin`",
            "<when <$ verbose>><$ verbose></when>",
        ],
        ["<set-var title=a><$ titel ?? 'b'>", "titel", "`title`", "<set-var tag=a><$ tags ?? 'b'>"],
        [
            "<set-var app::user=a><$ app::usr>",
            "usr",
            "`user`",
            "<set-var app::user=a><$ shop::usr><$ posted::usr>",
        ],
        [
            "<set-var app::user=a><when <$ user>>a</when>",
            "user",
            "`app::user`",
            "<in-package app><set-var user=a></in-package><$ app::user>",
        ],
        [
            "<input name=\"q\"><when <get-var q>>a</when>",
            "q",
            "`posted::q`",
            "<copy-package posted default><input name=\"q\"><get-var q>",
        ],
        [
            "<defun f><set-var sum=1></defun><f><$ sum>",
            "sum",
            "gone after the call",
            "<defsubst f><set-var sum=1></defsubst><f><$ sum>",
        ],
        [
            "<defun f><when <$ debug>>a</when></defun>",
            "debug",
            "nothing sets",
            "<defun f debug><when <$ debug>>a</when></defun>",
        ],
        [
            "<defsubst m a><$ a></defsubst><m 1><$ a>",
            "a",
            "nothing sets",
            "<defmacro m a>%body</defmacro><m 1><$ a></m>",
        ],
        [
            "<set-var sum-<random>=1><$ count>",
            "count",
            "nothing sets",
            "<set-var sum-<random>=1><$ sum-1>",
        ],
        ["<load-data port.json><$ nmae>", "nmae", "`name`", "<load-data port.json><$ name>"],
        [
            "<set-var names[]=a><sort nmaes>",
            "nmaes",
            "`names`",
            "<array-append a names><sort names>",
        ],
    ]);
}

#[test]
fn a_variable_that_a_function_does_not_see() {
    assert_found(&[
        [
            "<set-var unit=km><defun f><$ unit></defun>",
            "unit",
            "`default::unit`",
            "<set-var unit=km><defsubst f><$ unit></defsubst><f>",
        ],
        [
            "<set-var is-admin=1><defun f><if <get-var is-admin> a></defun>",
            "is-admin",
            "only the page",
            "<set-var is-admin=1><defun f><if <get-var ^::is-admin> a></defun>",
        ],
        [
            "<set-var unit=km><defun f><$ unit ?? 'm'></defun>",
            "unit",
            "only the page",
            "<set-var unit=km><defun f package=\"\"><$ unit></defun><f>",
        ],
        [
            "<set-var unit=km><defsubst m><$ unit></defsubst><defun f><m></defun>",
            "unit",
            "only the page",
            "<defsubst m><$ unit></defsubst><defun f unit><m></defun>",
        ],
    ]);
}

#[test]
fn nothing_is_said_where_a_name_is_computed_or_comes_from_outside() {
    assert_sound(&[
        "<set-var <get-var posted::k>=1><$ any>",
        "<include <get-var env::part>><$ any>",
        "<%%eval <get-var env::code>><$ any>",
        "<apply set-var x=1><$ x>",
        "<if <parse-json <$ posted::body>>><$ any>",
        "<cgi-decode <$ env::query_string>><$ any>",
        "<set-var m::a=1><match abc b package=m><$ m::start>",
        "<$ route::id><$ mhttpd::method><$ sid><$ program-arguments><$ posted['a' ~ 1]><$ posted.card>",
        "<defun f><set-var ^::out=1></defun><f><$ out>",
        "<defsubst store><set-var %attributes></defsubst><store x=1><$ x>",
        "<defsubst rows><sql::query %attributes></defsubst><rows \"select 1\" into=found><$ found[0].any>",
        "<defmacro each><foreach row env::rows>%body</foreach></defmacro><each><$ row.any></each>",
        "<defmacro box package=local><set-var inner=1>%body</defmacro><box><$ inner></box>",
        "<defmacro frame &key kind>%body</defmacro><defmacro page><frame kind=a>%body</frame></defmacro><page><$ kind></page>",
        "<defsubst unused><$ any></defsubst>",
        "<include vars.mhtml><defun f><include vars.mhtml><$ colour></defun><$ colour>",
        "<include layout.mhtml><layout title=a>b</layout>",
        "<set-var-verbatim later=<get-var any>><defun f any><get-var default::later></defun>",
        "<with-open-database db a.db><database-query db <gt years 5> format=<get-var key>></with-open-database>",
        "<cgi-exec true output=out errors=why><$ out ~ why><dir::read-file a errors=e><$ e>",
        "<when <var-exists opt>><$ opt></when><or <get-var lang> en><defvar size 3><$ size>",
        "<set-var mhtml::prologue-document=p.mhtml><$ any><any-tag>",
        "<div x-cloak x-transition></div><$ [n * 2 for n in [1] if n]>",
    ]);
    for part in ["_row.mhtml", "_parts/row.mhtml", "templates/row.mhtml"] {
        assert!(check(part, "<$ row.any><own-tag>").findings().is_empty(), "{part}");
    }
}

#[test]
fn a_field_that_a_record_cannot_have() {
    assert_found(&[
        [
            "<load-data ships.csv ships><foreach s ships><$ s.mats></foreach>",
            "mats",
            "`Masts`",
            "<load-data ships.csv ships><foreach s ships><$ s.masts ~ s['Part No.']><get-var \"s.part no\"></foreach>",
        ],
        [
            "<load-data semi.csv ships skip=2><get-var ships[0].rig>",
            "rig",
            "it has `Name`, `Masts`",
            "<load-data <$ env::file> ships><get-var ships[0].rig>",
        ],
        [
            "<load-data port.json p><$ p.piers[0].deep>",
            "deep",
            "`p.piers[...]` has no field",
            "<load-data port.json p><$ p.piers[0].crane><when <$ p.closed>></when>",
        ],
        [
            "<load-data ships.csv ships><sort-by ships -mats>",
            "mats",
            "`Masts`",
            "<load-data ships.csv ships><set-var ships[0].mats=1><sort-by ships -mats>",
        ],
        [
            "<load-data ships.csv all><$ [s.nmae for s in sort(all)]>",
            "nmae",
            "`Name`",
            "<load-data ships.csv all><$ [s.note ?? '' for s in all]>",
        ],
        [
            "<load-data ships.csv all><array-filter s all <gt s.masts 1> into=big><$ big[0].rig>",
            "rig",
            "no field",
            "<load-data ships.csv all><array-map s all <$ {rig: s.name}> into=big><$ big[0].rig>",
        ],
        [
            "<set-var r=<$ {port: 1}>><$ r.prot>",
            "prot",
            "`port`",
            "<set-var r=<$ {port: 1}>><record-set r <$ env::k> 2><$ r.prot>",
        ],
        [
            "<set-var r=<make-record a=1>><when <get-var r.b>></when>",
            "b",
            "it has `a`",
            "<set-var r=<make-record a=1>><record-set r b 2><get-var r.b>",
        ],
        [
            "<defun f s><$ s.rig></defun><f <$ {name: 1}>>",
            "rig",
            "no field",
            "<defun f s><get-var s.rig></defun><f <$ {name: 1}>><f <$ {rig: 1}>>",
        ],
        [
            "<array-append <$ {a: 1}> rs><foreach r rs><$ r.b></foreach>",
            "b",
            "no field",
            "<set-var n=<$ {next: {b: 1}}>><while <$ n>><set-var n=<$ n.next ?? ''>><get-var n.b></while>",
        ],
        [
            "<foreach r <$ [{a: 1}]>></foreach><foreach r <$ [{b: 1}]>><$ r.a></foreach>",
            "a",
            "it has `b`",
            "<foreach r <$ [{a: 1}]>></foreach><$ r.a>",
        ],
    ]);
}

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
fn a_status_that_is_printed() {
    assert_found(&[
        [
            "<parse-json [] xs>",
            "parse-json",
            "printed here",
            "<when <parse-json [] xs>></when><set-var ok=<parse-json [] xs>>",
        ],
        [
            "<if <$ env::a> <dir::delete-file a>>",
            "dir::delete-file",
            "printed here",
            "<%%after-page-return><dir::delete-file a></%%after-page-return>",
        ],
        [
            "<defun f><parse-json [] xs><$ xs></defun>",
            "parse-json",
            "printed here",
            "<defun f><when <$ env::a>><dir::delete-file a></when></defun>",
        ],
    ]);
}

#[test]
fn logic_that_leaves_empty_rows() {
    assert_found_in(
        "list.csv.mhtml",
        &[
            [
                "<load-data ships.csv ships>\nname\n",
                ">",
                "<tidy-lines>",
                "<load-data ships.csv ships>;;;\nname\n\n<$ ships[0].name>\n",
            ],
            [
                "<csv-row a>\n<csv-row b>\n",
                ">",
                "empty row",
                "<csv-row a><foreach x env::xs>\n<csv-row <$ x>>\n</foreach>\n",
            ],
            [
                "a\n<foreach x env::xs>\n<set-var y=1>\n<$ x>\n\n</foreach>",
                ">",
                "empty row",
                "a\n<foreach x env::xs>\n<$ x><set-var y=1>\n\n</foreach>",
            ],
        ],
    );
    assert_found(&[[
        "<set-header Content-Type text/csv>\na\n",
        ">",
        "empty row",
        "<set-header Content-Type text/html>\na\n",
    ]]);
}

#[test]
fn what_a_shell_and_a_query_string_do_to_words() {
    assert_found(&[
        [
            "<cgi-exec grep \"two words\" log>",
            "two words",
            "do not reach the shell",
            "<cgi-exec \"ls -l\" \"'a b'\" \"| head -1\" \"a=b\" \"<$ env::a>\">",
        ],
        [
            "<ifeq <cgi-exec whoami> root a>",
            "root",
            "line break",
            "<ifeq <cgi-exec whoami> \"root\\n\" a><ifeq <cgi-exec printf a> a b>",
        ],
        [
            "<cgi-exec id -un output=who><$ who == 'root'>",
            "'root'",
            "line break",
            "<cgi-exec id -un output=who><strings::trim who><$ who == 'root'>",
        ],
        [
            "<cgi-encode posted::q>",
            "posted::q",
            "`POSTED::`",
            "<set-var q=1><cgi-encode q><$ cgi-encode({q: posted::q})>",
        ],
    ]);
}

#[test]
fn a_tag_that_is_not_the_one_meant() {
    assert_found(&[
        [
            "<require-admin>",
            "require-admin",
            "copied as text",
            "<my-card></my-card><my-icon /><!-- <old-tag> --><script>a<b-c>d</script><if <$ env::a> \"usage: <file-name>\">",
        ],
        [
            "<auth::check role=a>",
            "auth::check",
            "copied as text",
            "<atom:link-to href=a> <a-b@example.org>",
        ],
        [
            "<go-home><defun go-home></defun>",
            "go-home",
            "define it before",
            "<defun f><go-home></defun><defun go-home></defun>",
        ],
        [
            "<defmacro button><button class=a>%body</button></defmacro>",
            "button",
            "calls the definition itself",
            "<defmacro my-button><button class=a>%body</button></defmacro>",
        ],
        [
            "<defun img src><img src=<$ src>></defun>",
            "img",
            "hides the element",
            "<defun menu n><when <$ n>><menu <$ n - 1>></when></defun>",
        ],
        [
            "<defun title>a</defun><title>b</title>",
            "title",
            "hides the element",
            "<title>b</title><defun title>a</defun><title>",
        ],
        [
            "<defun fare from to><$ from ~ to></defun><fare a>",
            "fare",
            "for `to`",
            "<defun fare from &optional to><$ from ~ to></defun><fare a>",
        ],
        [
            "<defun twice n><add n n></defun><$ twice()>",
            "twice",
            "for `n`",
            "<defun f a b c><$ a ?? 1><if <$ b> <$ b>><set-var d=<$ c>></defun><f>",
        ],
    ]);
}

#[test]
fn a_comment_silences_one_warning() {
    let marked = |page: &str| {
        let report = check("page.mhtml", page);
        Vec::from_iter(
            report.findings().iter().map(|it| it.location().unwrap().line_parts()[1].to_owned()),
        )
    };
    assert_eq!(marked(";;; mhtml-ignore\n<$ a><$ b>\n<$ c>"), ["b", "c"]);
    assert_eq!(marked(";;; mhtml-ignore b since it is given\r\n<$ a><$ b>"), ["a"]);
    assert_eq!(marked(";;; mhtml-ignore a\n;;; mhtml-ignore b\n<add a\n  b>"), [""; 0]);
    assert_eq!(marked("<$ a> ;;; mhtml-ignore\n<$ b>"), ["b"]);
    assert_eq!(marked(";;; mhtml-ignore a\n\n<$ a>"), ["a"]);
    assert_eq!(marked(";;; mhtml-ignore\n<when true>"), ["when"]);
}
