//! Kept steps, nodes and expansions never change a result.

use std::cell::Cell;
use std::sync::Arc;

use mhtml_eval::{Engine, ErrorKind, Limits, MemoryHost, Page};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::seeded;

fn pick(choices: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(choices).prop_map(String::from)
}

fn variable() -> impl Strategy<Value = String> + Clone {
    pick(&[
        "a",
        "b",
        "n",
        "xs[1]",
        "xs[a]",
        "xs[<sub a 1>]",
        "p::a",
        "^::a",
        "default::b",
        "a-rather-long-name",
        "a-rather-long-number",
        "<get-var name>",
        "p::v<get-var a>",
        "v<add b 1>",
        "a.b",
    ])
}

/// Calculations, over integers and over what only looks like one.
fn expression() -> impl Strategy<Value = String> + Clone {
    let constant = pick(&["0", "1", "2", "-3", "007", "1.5", "9223372036854775807", "x", "\"\""]);
    let fetch = (pick(&["get-var", "get-var-once"]), variable())
        .prop_map(|(tag, name)| format!("<{tag} {name}>"));
    // As an operand, a name that is put together is a word, and so an error.
    let name = variable().prop_filter("computed", |it| !it.contains('<') || it.ends_with(']'));
    prop_oneof![constant, name, fetch].prop_recursive(3, 12, 3, |inner| {
        let tags = pick(&["add", "sub", "mul", "div", "mod", "max", "min", "and", "or", "g"]);
        // Their `true` is no number, so it is seldom left to be an operand.
        let comparisons = pick(&["eq", "neq", "lt", "le", "gt", "ge"]);
        prop_oneof![
            3 => (tags, inner.clone(), inner.clone()).prop_map(|(tag, a, b)| format!("<{tag} {a} {b}>")),
            3 => (comparisons, inner.clone(), inner.clone()).prop_map(|(tag, a, b)| format!("<if <{tag} {a} {b}> 1 2>")),
            1 => (pick(&["not", "f", "t"]), inner.clone()).prop_map(|(tag, a)| format!("<{tag} {a}>")),
            1 => [inner.clone(), inner.clone(), inner].prop_map(|[test, a, b]| format!("<if <lt {test} 2> {a} {b}>")),
        ]
    })
}

/// One call that meets another definition in each round.
fn turns() -> impl Strategy<Value = String> + Clone {
    let definer = pick(&["defun", "defsubst", "defsubst", "defmacro", "defweakmacro"]);
    let parameters = pick(&["a", "a &key k", "&rest a"]);
    let text = pick(&["(%0)", "(%1)", "[%body]", "{%attributes}", "<get-var a>/<get-var k>"]);
    let definition = (definer, parameters, text).prop_map(|(definer, parameters, text)| {
        format!("<{definer} t {parameters}>{text}</{definer}>")
    });
    prop::array::uniform3(definition).prop_map(|definitions| {
        let turn = |(round, it)| format!("<when <eq default::round {round}>>{it}</when>");
        String::from_iter(definitions.iter().enumerate().map(turn)) + "<t k=1 two>x</t>"
    })
}

fn statements() -> impl Strategy<Value = String> + Clone {
    let name = || pick(&["t", "t", "f", "g", "add", "lt", "when"]);
    let simple = prop_oneof![
        3 => expression().prop_map(|it| format!("[{it}]")),
        3 => (variable(), expression()).prop_map(|(name, value)| format!("<set-var {name}={value} b=<add b 1>>")),
        1 => (pick(&["increment", "decrement", "unset-var"]), variable()).prop_map(|(tag, name)| format!("<{tag} {name}>")),
        1 => (pick(&["<defun f n>", "<defun g a b>"]), expression()).prop_map(|(opener, text)| format!("{opener}{text}</defun>")),
        1 => turns(),
        1 => name().prop_map(|name| format!("<undef {name}>")),
        3 => pick(&[
            "<t>", "<t k=1 two>", "</t>", "%0", "%body", "%xbody", "%attributes", ";;; note\n", "<include part>", "<break>", "<return a>",
            "<set-var-verbatim a=<t>x</t>>", "<set-var s=\"<get-var-once s><pad x 70>\"><string-length <get-var s>>",
            "<set-var mhtml::decimal-places=1>", "<set-var mhtml::inhibit-comment-parsing=1>", "<package-delete mhtml>",
            "<copy-var *meta-html*::mul *meta-html*::add>", "<copy-var *user-functions*::f *user-functions*::t>",
            "<array-add-unique <get-var a> xs tellme=true>", "<set-var-readonly a=2>",
            "<set-var name=p::a>", "<set-var name=b>", "<set-var s=<concat <get-var-once s> <pad y 70>>>", "<set-var s=<get-var-once s a s>>",
        ]),
    ];
    let join = |parts: Vec<String>| parts.concat();
    prop::collection::vec(simple, 1..4).prop_map(join).prop_recursive(3, 24, 3, move |inner| {
        let definer = pick(&["defun", "defsubst", "defmacro", "defweakmacro"]);
        let parameters = pick(&["", "a", "a &key k", "&rest a", "&body a"]);
        let container = pick(&[
            "foreach n rounds",
            "foreach n rounds",
            "when a",
            "t",
            "with a=1",
            "in-package p",
        ]);
        let compound = prop_oneof![
            1 => inner.clone(),
            2 => (container, inner.clone()).prop_map(|(opener, body)| {
                format!("<{opener}>{body}</{}>", opener.split(' ').next().unwrap())
            }),
            2 => (definer, name(), parameters, inner).prop_map(|(definer, name, parameters, text)| {
                format!("<{definer} {name} {parameters}>{text}</{definer}>")
            }),
        ];
        prop::collection::vec(compound, 1..4).prop_map(join)
    })
}

const START: &str = "<set-var a=1 b=2 xs[]=\"4\\n5\\n6\" rounds[]=\"0\\n1\\n2\" p::a=3>\
                     <defun f n><if <lt n 1> 1 <mul n <f <sub n 1>>>></defun><defun g a b><sub a b></defun>";

fn engine(caching: bool) -> Engine {
    let limits = Limits::default().depth(12).steps(20_000).memory(16 << 20);
    mhtml_stdlib::builder().caching(caching).limits(limits).build()
}

/// The output, or the error with its place. The budgets are not meant to run out at the same spot.
fn outcome(engine: &Engine, page: &Page, part: &str) -> Option<Result<String, String>> {
    let host = MemoryHost::default().file("/part", part);
    match engine.session().with_host(Arc::new(host)).render(page) {
        Err(error) if matches!(error.kind(), ErrorKind::StepLimit | ErrorKind::MemoryLimit) => None,
        result => Some(result.map_err(|error| error.to_string())),
    }
}

#[test]
fn results_are_the_same_with_everything_off() {
    let (plain, finished) = (engine(false), Cell::new(0));
    let text = |body| {
        format!("{START}<foreach round rounds>{body}<include part></foreach><get-var a b s xs[]>")
    };
    let mut runner = TestRunner::new(seeded());
    let property = |[first, second, part, edited]: [String; 4]| {
        let (cached, pages) = (engine(true), [first, second].map(|it| Page::new("page", text(it))));
        // The pages share the included file, which is edited in the end, and each render meets
        // what those before it kept.
        for (page, part) in pages.iter().cycle().zip([&part, &part, &part, &part, &edited]) {
            let expected = outcome(&plain, &Page::new("page", page.text()), part);
            if let (Some(expected), Some(found)) = (expected, outcome(&cached, page, part)) {
                finished.update(|count| count + u32::from(found.is_ok()));
                prop_assert_eq!(found, expected);
            }
        }
        Ok(())
    };
    runner.run(&prop::array::uniform4(statements()), property).unwrap();
    assert!(finished.get() > 2 * runner.config().cases, "only {} ran to the end", finished.get());
}

/// Each was found by `fuzz/run.py evaluate`.
#[test]
fn pages_that_once_differed() {
    for (page, expected) in [("<set-var a=1>[<get-var a[>]", "[]")] {
        for caching in [true, false] {
            assert_eq!(engine(caching).render_str(page).unwrap(), expected, "{page}");
        }
    }
}

#[test]
fn markup_without_a_call_meets_the_depth_limit_in_the_same_place() {
    for fetch in ["<set-var s=</i>><get-var s>", "<array-of a </i> into=s><get-var s[]>"] {
        let page = format!("<defun f>{fetch}<f></defun><f>");
        let [quick, plain] = [true, false].map(|it| engine(it).render_str(&page).unwrap_err());
        assert_eq!(quick.to_string(), plain.to_string());
    }
}

#[test]
fn misplaced_data_is_blamed_on_the_same_call() {
    let loops = "<set-var xs[0]=<html-escape 1> xs[1]=<html-escape e>><foreach x xs>";
    for (page, place) in [
        (" <and <<html-escape e>>>".into(), "page:1:2:"),
        (format!("{loops}\n<h<if true <get-var x>>></foreach>"), "page:2:12:"),
        (format!("{loops}\n<h<if true <get-var <concat x>>>></foreach>"), "page:2:12:"),
    ] {
        for caching in [true, false] {
            let error = outcome(&engine(caching), &Page::new("page", &*page), "").unwrap();
            assert!(error.as_ref().is_err_and(|it| it.starts_with(place)), "{page}: {error:?}");
        }
    }
}

#[test]
fn a_text_that_grows_is_rescanned_once_it_has_a_comment() {
    let grow = "<set-var s=\"<get-var s>;\">";
    let page = format!("<set-var s=<pad x 200>>{}<string-length <get-var s>>", grow.repeat(3));
    assert_eq!(crate::support::render(&page), "200");
}
