//! What an expression gives keeps its type wherever it is sent.

use mhtml_eval::Page;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::support::{ENGINE, seeded};

const DEFINITIONS: &str = "<defun show x><to-json <$ x>></defun>\
    <defun show-key &key x><to-json <$ x>></defun><defun same x><$ x></defun>\
    <defun back x><return <$ x>></defun><defun last &rest xs[]><$ xs[-1]></defun>";

/// Each takes the value of the expression `@` somewhere, and writes it as JSON.
const ROUTES: &[&str] = &[
    "<to-json <$ @>>",
    "<$ to-json(@)>",
    "<set-var x=<$ @>><to-json x>",
    "<set-var x=<$ @> y=<$ x>><to-json <$ y>>",
    "<array-of 1 2 3 into=x><set-var x=<$ @>><to-json <$ x>>",
    "<set-var x=<$ [1, 2]>><set-var x[1]=<$ @>><to-json <$ x[1]>>",
    "<set-var x=<$ {k: 1}>><set-var x.k=<$ @>><to-json <$ x.k>>",
    "<set-var x=<if true <$ @>>><to-json <$ x>>",
    "<set-var x=<$ @>><copy-var x y><to-json <$ y>>",
    "<defun f><$ @></defun><to-json <$ f()>>",
    "<defun f>\n  <return <$ @>>\n</defun><set-var x=<f>><to-json <$ x>>",
    "<show <$ @>>",
    "<show-key x=<$ @>>",
    "<$ show(@)>",
    "<$ show-key(x=@)>",
    "<to-json <$ same(back(@))>>",
    "<to-json <$ last(1, @)>>",
    "<array-of 1 2 into=x><set-var x=<back <$ @>>><to-json <$ x>>",
    "<set-var r=<make-record k=<$ @>>><to-json r.k>",
    "<to-json <$ make-record(k=@).k>>",
    "<to-json <$ record-set({}, 'k', @).k>>",
    "<to-json <$ array-append(@, [1])[1]>>",
    "<to-json <$ array-reverse([@, 1])[1]>>",
    "<to-json <$ parse-json(to-json(@))>>",
    "<to-json <$ [x for x in [@]][0]>>",
    "<array-of 1 2 into=x><with x=<$ @>><to-json <$ x>></with>",
    "<foreach x <$ [@]>><to-json <$ x>></foreach>",
    "<foreach x <$ [[1, 2], @]> start=1><to-json x></foreach>",
    "<foreach n <$ [[1, 2], 3, 4, @]>><set-var x=<$ n>></foreach><to-json <$ x>>",
];

/// Texts that could pass for something else.
#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", " ", "0", "7", "007", "1.50", "-1", "true", "false", "null", "x", " a ", "a\nb", "\n", "[1]",
    "a=b", "it's", "\"", "<b>", "é",
];

fn values() -> impl Strategy<Value = Value> {
    let single = prop_oneof![
        select(vec![json!(null), json!(true), json!(false), json!(0), json!(-2.5), json!(0.125)]),
        any::<i64>().prop_map(Value::from),
        select(TEXTS).prop_map(Value::from),
    ];
    single.prop_recursive(3, 6, 3, |inner| {
        let names = select(&["a", "b", "Two words", "7"][..]);
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            prop::collection::btree_map(names, inner, 0..3).prop_map(Value::from_iter),
        ]
    })
}

fn keeps_its_type(value: &Value, expression: &str) -> Result<(), TestCaseError> {
    for route in ROUTES {
        let page = format!("{DEFINITIONS}{}", route.replace('@', expression));
        let mut session = ENGINE.session();
        session.set_data("given", &json!({ "value": value })).unwrap();
        let output = session.render(&Page::new("page", &*page)).map_err(|it| it.to_string());
        // Outside a script, the quotes of JSON are escaped as any others are.
        let read = output.clone().map(|it| serde_json::from_str(&it.replace("&quot;", "\"")).ok());
        prop_assert_eq!(read, Ok(Some(value.clone())), "{:?}\nin: {}", output, route);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, ..seeded() })]

    #[test]
    fn a_constant_keeps_its_type(value in values()) {
        // JSON without `\u` is an expression.
        keeps_its_type(&value, &value.to_string())?;
    }

    #[test]
    fn data_keeps_its_type(value in values()) {
        keeps_its_type(&value, "default::given.value")?;
    }
}

#[test]
fn so_does_each_text_that_could_pass_for_something_else() {
    for text in TEXTS.iter().map(|it| json!(it)) {
        keeps_its_type(&text, &text.to_string()).unwrap();
    }
}

#[test]
fn a_text_with_an_exponent_stays_a_text() {
    keeps_its_type(&json!("12e4"), "'12e4'").unwrap();
}

/// A long one is written in its parts, so that a variable can grow in place.
#[test]
fn a_joined_text_stays_the_same_text_however_long_it_is() {
    for (unit, end) in [("x", " \n"), (" ", "x"), ("\n", ""), ("7", "0"), ("<add 1 2>", "")] {
        for start in [unit.into(), unit.repeat(300)] {
            let expression = format!("{} ~ {}", json!(start), json!(end));
            keeps_its_type(&json!(start + end), &expression).unwrap();
        }
    }
}
