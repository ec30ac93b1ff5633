//! Warnings of unset variables and missing fields.

use mhtml_conform::{Runner, Suite};
use mhtml_eval::{Error, ErrorKind, Page};
use serde_json::json;

use crate::conformance::PATIENCE;

fn warnings(page: &str) -> Vec<String> {
    let mut session = mhtml_stdlib::builder().warn_unset(true).build().session();
    let ship = json!({ "name": "Tern", "master": null, "crew": [{ "rank": "mate" }] });
    session.spread_data(&json!({ "title": "", "total": 1, "ports": [], "ship": ship })).unwrap();
    session.render(&Page::new("page", page)).unwrap();
    let line = |it: Error| [it.message(), it.hint().unwrap_or("-")].join("; ");
    session.take_warnings().into_iter().map(line).collect()
}

#[test]
fn each_way_of_reading_warns_once_with_a_suggestion() {
    for page in [
        "<get-var totl>",
        "<get-var-once TOTL>",
        "<get-var title totl>",
        "<get-var totl[2]>",
        "<get-var ports[totl]>",
        "<get-var <concat to tl>>",
        "<set-var x=<get-var totl>>",
        "<add totl 1>",
        "<add 1 2 totl>",
        "<foreach x totl></foreach>",
        "<comma-separated totl>",
        "<sort totl>",
        "<array-ref totl 0>",
        "<to-json totl>",
        "<if true <get-var totl>>",
        "<when <get-var total>><get-var totl></when>",
        "<defsubst t><get-var totl></defsubst><if <t> a>",
        "<set-var i=0><while <lt i 9>><get-var totl><increment i></while>",
    ] {
        assert_eq!(
            warnings(page),
            ["the variable `totl` is not set; did you mean `total`?"],
            "{page}"
        );
    }
}

#[test]
fn a_warning_says_what_is_missing() {
    for (page, expected) in [
        ("<get-var ship.nmae>", "`ship` has no field `nmae`; did you mean `name`?"),
        ("<get-var ship.crew[0].age>", "`ship.crew[0]` has no field `age`; it has `rank`"),
        ("<foreach c ship.crwe></foreach>", "`ship` has no field `crwe`; did you mean `crew`?"),
        (
            "<get-var ship.master.name>",
            "`ship.master` has no field `name`; `ship.master` is empty or is no record; test it first",
        ),
        (
            "<defun f ship><get-var ship.name></defun><f ship>",
            "the variable `ship.name` is not set; `ship` is set, but is no record and so has no fields",
        ),
        ("<get-var shp.name>", "the variable `shp.name` is not set; did you mean `ship`?"),
        (
            "<set-var a::port=1><get-var a::prot>",
            "the variable `a::prot` is not set; did you mean `a::port`?",
        ),
        ("<get-var harbour>", "the variable `harbour` is not set; -"),
        (
            "<defun f><get-var title></defun><f>",
            "the variable `title` is not set; did you mean `default::title`? A function has its own variables",
        ),
    ] {
        assert_eq!(warnings(page), [expected], "{page}");
    }
}

#[test]
fn a_test_or_an_empty_value_gets_none() {
    for page in [
        "<if <get-var x> a b><when <get-var ship.x>>a</when><while <get-var x>></while>",
        "<or <get-var x> <get-var ship.y> a><and <get-var x> a><not <get-var x>>",
        "<ifeq <get-var x> a b><ifneq a <get-var x> b><var-case x=a b><match-case x=a b>",
        "<cif <get-var x>>a<else>b</cif><whenelse <get-var x>>a<elsewhen>b</whenelse>",
        "<if <gt x 1> a><if <or <upcase <get-var x>>> a>",
        "<var-exists x><array-size x><array-member a x><defvar y 1><increment z><array-append a x>",
        "<get-var title ship.master ports[3] ship.crew[4] ship.crew[0].rank><foreach p ports></foreach>",
        "<defsubst unless><if %0 \"\" %1></defsubst><unless <get-var x> a>",
        "<div class=a>b</div><sub>2</sub><div hidden>c</div>",
    ] {
        assert_eq!(warnings(page), [""; 0], "{page}");
    }
}

#[test]
fn strictness_alone_does_not_mind_and_with_the_option_fails() {
    let strict = mhtml_stdlib::builder().strict(true);
    assert_eq!(strict.clone().build().render_str("[<get-var x>]").unwrap(), "[]");
    let page = "<set-var port=1>\n <get-var prot>";
    let error = strict.warn_unset(true).build().render_str(page).unwrap_err();
    assert_eq!((error.kind(), error.hint()), (ErrorKind::Warning, Some("did you mean `port`?")));
    assert_eq!(error.location().unwrap().to_string(), "<string>:2:2");
}

#[test]
fn the_option_changes_no_output() {
    let engine = mhtml_stdlib::builder().warn_unset(true).build();
    let report = Runner::engine(&engine).timeout(PATIENCE).run(&Suite::built_in());
    assert!(report.is_success(), "{report}");
}
