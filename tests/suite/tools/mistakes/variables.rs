//! Variables and fields that are not there.

use super::{assert_found, check};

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
        [
            "<add fares[<sub 1 1>] 1>",
            "fares",
            "nothing sets",
            "<set-var fares[0]=2><add fares[<sub 1 1>] 1>",
        ],
        [
            "<set-var cabin=<make-alist deck=B>><alist-get-var cabn deck>",
            "cabn",
            "`cabin`",
            "<alist-set-var cabin deck=B><alist-get-var cabin deck><alist-get-var \"((deck . B))\" deck>",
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
        ["<$ post::q ?? ''>", "q", "`posted::q`", "<set-var post::id=1><$ post::id><$ shop::q>"],
        ["<get-var Rout::ID>", "ID", "`route::ID`", "<copy-package posted rout><get-var rout::id>"],
        [
            "<set-var app::user=a><$ ap::user>",
            "user",
            "`app::user`",
            "<set-var app::a=1><$ api::b>",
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
            "<load-data port.json p><$ p.piers[0].crane><when <get-var p.closed>></when>",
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
fn a_misspelt_tag_hides_other_findings_only_if_it_might_set_something() {
    assert_eq!(check("page.mhtml", "<upcsae a><$ total>").findings().len(), 2);
    assert_eq!(check("page.mhtml", "<set-vra total=1><$ total>").findings().len(), 1);
}

#[test]
fn a_change_that_the_page_does_not_see() {
    assert_found(&[
        [
            "<set-var n=0><defun f><increment n></defun>",
            "n",
            "`default::n`",
            "<set-var n=0><defun f><increment n><$ n></defun>",
        ],
        [
            "<set-var n=0><defun f><set-var n=<add n 1>></defun>",
            "n",
            "function's own",
            "<set-var ok=1><defun f><set-var ok=<parse-json 1 x>></defun>",
        ],
    ]);
}

#[test]
fn fields_are_followed_through_groups_and_results() {
    assert_found(&[
        [
            "<load-data ships.csv all><foreach g <group-by all masts>><$ g.items[0].nmae></foreach>",
            "nmae",
            "`Name`",
            "<load-data ships.csv all><foreach p <paginate all 2>><$ p.next ~ p.count></foreach>",
        ],
        [
            "<defun user><set-var a=1><if <$ a> <return <$ {name: 1}>>></defun><$ user().nmae>",
            "nmae",
            "`name`",
            "<defun user><if <$ env::a> <return <$ {name: 1}>>><$ env::b></defun><$ user().rank>",
        ],
        [
            "<load-data ships.csv all><$ all.name>",
            "name",
            "is a list",
            "<load-data ships.csv all><get-var all.name>",
        ],
        [
            "<load-data port.json p><when <$ p.flag == 1>></when>",
            "flag",
            "no field",
            "<load-data port.json p><when <$ 'flag' in p>><$ p.flag></when>",
        ],
    ]);
    assert_sound(&[
        "<load-data port.json p><if <get-var p.sale> <get-var p.sale>><when <$ p.sign ?? false>><$ p.sign.text></when>",
        "<set-var e=<$ {}> e.name=bad><get-var e.email>",
        "<load-data ships.csv all><defun f n><set-var ^::<get-var n>[0].t=1></defun><f all><$ all[0].t>",
        "<when <file-exists local.mhtml>><include local.mhtml></when><redirect />",
    ]);
}
