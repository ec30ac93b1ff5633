//! Compiled loops and functions over integers give what a plain reading does, also when an operand
//! turns out to be something else.

use mhtml_eval::{Engine, ErrorKind, Limits, Page};
use once_cell::sync::Lazy;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::seeded;

static ENGINES: Lazy<[Engine; 2]> = Lazy::new(|| {
    let limits = Limits::default().depth(12).memory(1 << 20);
    [true, false].map(|caching| mhtml_stdlib::builder().caching(caching).limits(limits).build())
});

const START: &str = "<set-var a=1 b=2 c=3 p::a=4 v0=5 v1=6 word=text i=0>\
    <array-range 0 11 into=xs><array-range 5 9 into=p::ys><set-var xs[9]=007 xs[10]=x>\
    <defun twice n><add n n></defun><defun peek n><add n default::a></defun>";

const END: &str = "|<get-var-once a b c p::a v0 v1 v2 word fresh i k xs[] p::ys[]>";

/// Mostly integers, some under two names.
#[rustfmt::skip]
const PLACES: &[&str] = &[
    "a", "a", "b", "b", "c", "i", "k", "xs[i]", "xs[i]", "xs[a]", "xs[<add i 3>]", "xs[2]", "xs",
    "p::a", "p::ys[i]", "default::a", "default::xs[i]", "v<mod i 3>", "word", "fresh", "row.n",
];

fn place() -> impl Strategy<Value = String> + Clone {
    // The rare ones are no integers, and most pages should keep to integers.
    prop_oneof![6 => select(&PLACES[..15]), 1 => select(PLACES)].prop_map(String::from)
}

fn number() -> impl Strategy<Value = String> + Clone {
    let constant = select(&["0", "1", "2", "7", "-1", "3037000500"][..]).prop_map(String::from);
    let fetch = place().prop_map(|name| format!("<get-var {name}>"));
    prop_oneof![constant, fetch].prop_recursive(2, 4, 2, |inner| {
        let operator = select(&["add", "sub", "mul", "div", "mod", "max"][..]);
        prop_oneof![
            8 => (operator, inner.clone(), inner.clone()).prop_map(|(tag, a, b)| format!("<{tag} {a} {b}>")),
            1 => (select(&["twice", "peek"][..]), inner).prop_map(|(tag, a)| format!("<{tag} {a}>")),
        ]
    })
}

fn body() -> impl Strategy<Value = String> + Clone {
    let value = prop_oneof![8 => number(), 1 => Just("\"\"".to_owned())];
    let simple = prop_oneof![
        2 => number().prop_map(|it| format!("<b>{it}</b>")),
        3 => (place(), value).prop_map(|(name, value)| format!(" <set-var {name}={value}>")),
        1 => place().prop_map(|name| format!("<increment {name}>;;; counted\n")),
    ];
    let test = prop_oneof![
        (number(), number()).prop_map(|(a, b)| format!("<lt {a} {b}>")),
        place().prop_map(|name| format!("<not <get-var {name}>>")),
    ];
    let several = prop::collection::vec(simple, 1..3).prop_map(|parts| parts.concat());
    let statement = prop_oneof![
        several.clone(),
        (test.clone(), several.clone())
            .prop_map(|(test, body)| format!("<when {test}>{body}</when>")),
        (test, several, number())
            .prop_map(|(test, a, b)| format!("<if {test} \"{}\" {b}>", a.replace('"', "\\\""))),
    ];
    prop::collection::vec(statement, 1..4).prop_map(|parts| parts.concat())
}

/// The text of a function of `n` and `m` that may call itself or the other one.
fn recursion() -> impl Strategy<Value = String> {
    let call = || {
        let rest = select(&["m", "m", "<add <get-var m> 1>", "3037000500", ""][..]);
        (select(&["up", "down"][..]), select(&[1, 1, 2, 0][..]), rest).prop_map(
            |(tag, less, rest)| {
                format!("<{tag} <sub n {less}> {}>", if rest == "m" { "<get-var m>" } else { rest })
            },
        )
    };
    (select(&["add", "sub", "mul", "div"][..]), call(), call(), 1..9)
        .prop_map(|(tag, a, b, base)| format!("<if <lt n 1> <add m {base}> <{tag} {a} {b}>>"))
}

fn outcome(engine: &Engine, page: &str) -> Result<String, String> {
    let mut session = engine.session();
    session.set_data("row", &std::collections::BTreeMap::from([("n", "<8")])).unwrap();
    session.render(&Page::new("page", page)).map_err(|error| match error.kind() {
        // The budget is not meant to run out at the same spot.
        ErrorKind::MemoryLimit => String::new(),
        _ => error.to_string(),
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_loop_gives_the_same(body in body()) {
        for looping in [
            format!("<set-var k=0 n=0><while <lt n 14>><set-var i=<get-var n>>{body}<increment n></while>"),
            format!("<foreach k xs iter=i>{body}</foreach>"),
            format!("<foreach word xs iter=i no-copy=true end=8>{body}</foreach>"),
        ] {
            // The second time round, the loop is compiled from the start.
            let page = format!("{START}<array-of 1 2 into=twice><foreach time twice>{looping}</foreach>{END}");
            let [quick, plain] = ENGINES.each_ref().map(|engine| outcome(engine, &page));
            prop_assert_eq!(quick, plain, "{}", page);
        }
    }

    #[test]
    fn a_recursion_gives_the_same(up in recursion(), down in recursion()) {
        let page = format!(
            "<defun up n m>{up}</defun><defun down n m>{down}</defun>\
             <array-range 0 6 into=sizes><foreach size sizes><add <up <get-var size> 2> 0>,</foreach>"
        );
        let [quick, plain] = ENGINES.each_ref().map(|engine| outcome(engine, &page));
        prop_assert_eq!(quick, plain, "{}", page);
    }
}

#[test]
fn a_decimal_among_integers_repeats_nothing() {
    let page = "<array-range 0 8 into=xs><array-range 0 8 into=ys><set-var xs[9]=1.5>\
        <set-var i=0><while <lt i 10>>\
        <if <get-var ys[<add i 20>]> again><set-var ys[<add i 20>]=1 sum=<add xs[i] 1>><increment i>\
        </while><array-size ys>";
    assert_eq!(outcome(&ENGINES[0], page).unwrap(), "30");
}

#[test]
fn a_recursion_that_drops_an_argument_leaves_it_unset() {
    let page = "<defun last n m><if <lt n 1> <get-var m> <last <sub n 1>>></defun>\
        <array-range 0 5 into=sizes><foreach n sizes><if <lt 0 1> <last <get-var n> 7> 0>,</foreach>";
    assert_eq!(outcome(&ENGINES[0], page).unwrap(), "7,,,,,,");
}
