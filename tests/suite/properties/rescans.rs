//! A text or an array that is known to hold nothing to evaluate is read again once that may have
//! changed.

use mhtml_eval::{Page, Value};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::seeded;

/// What is added, which may complete a call or a comment that an earlier piece began.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<li>a row that is long enough to be kept in a buffer of its own</li>", "<li>", "<box>", "</box>",
    "<", "<bo", "x", "x>", ">", ";", ";;", "\n", " ", "<add 1 ", "2>", "<upcase é>",
];

#[rustfmt::skip]
const STEPS: &[&str] = &[
    "<set-var s=\"<get-var s><get-var-once @>\">", "<set-var s=<get-var-once s @>>",
    "<set-var s=<get-var-once s @>>", "[<get-var s>]", "<set-var t=<get-var-once s>>[<get-var t>]",
    "<array-append <get-var-once @> xs>", "<set-var xs[1]=<get-var-once @>>", "<array-reverse xs>",
    "(<get-var xs[]>)", "<show <get-var xs[]>>", "<show <get-var-once xs[]>>",
    "<defsubst box>boxed</defsubst>", "<defmacro li>item</defmacro>", "<undef box li>",
    "<set-var mhtml::inhibit-comment-parsing=1>", "<unset-var mhtml::inhibit-comment-parsing>",
];

fn page() -> impl Strategy<Value = String> {
    let step = (select(STEPS), 0..PIECES.len())
        .prop_map(|(step, piece)| step.replace('@', &format!("pieces[{piece}]")));
    prop::collection::vec(step, 1..12).prop_map(|steps| {
        format!(
            "<defun show rows[]><array-size rows>:<get-var rows[1]></defun>\
             <set-var s=<get-var-once pieces pieces>><array-range 0 2 into=rounds>\
             <foreach round rounds>{}</foreach><get-var s xs[]>",
            steps.concat()
        )
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_value_that_grows_reads_as_if_it_were_new(page in page()) {
        let [quick, plain] = [true, false].map(|caching| {
            let mut session = mhtml_stdlib::builder().caching(caching).build().session();
            let pieces = PIECES.iter().map(|piece| Value::from(*piece)).collect();
            session.set("pieces", Value::list(pieces)).unwrap();
            session.render(&Page::new("page", &*page)).map_err(|it| it.to_string())
        });
        prop_assert_eq!(quick, plain);
    }
}
