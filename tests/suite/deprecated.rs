//! What a program written for the first release calls still does its job.

#![allow(deprecated)]

use mhtml_eval::{Call, Intrinsic, Page, Result, Section, Tag, Value};

const TAGS: &[Tag] = &[
    Tag::simple("plus", "X Y", plus).intrinsic(Intrinsic::Add, &[]),
    Tag::container("as-long-as", "TEST", |call| call.run_loop(|call| call.emit_while(0))),
    Tag::container("each", "VAR COUNTER ARRAYVAR", each),
];

fn plus(call: &mut Call<'_>) -> Result<Value> {
    Ok(call.integer(0)?.zip(call.integer(1)?).map(|(x, y)| x + y).into())
}

fn each(call: &mut Call<'_>) -> Result<Value> {
    let (variable, counter) = (call.reference(0)?, call.reference(1)?);
    let array = call.array_name(2)?.map(|name| call.array(&name)).transpose()?.unwrap_or_default();
    let elements = array.iter().enumerate();
    call.run_loop(|call| call.emit_for_each(variable.as_ref(), counter.as_ref(), elements))
}

#[test]
fn tags_and_output_work_as_they_did() {
    let engine = mhtml_stdlib::builder().section(Section::new("first", TAGS)).build();
    let page = "<set-var i=0><as-long-as <lt i 3>><set-var i=<plus <get-var i> 1>><get-var i></as-long-as>\
        <array-of a b c into=xs><each x n xs> <get-var n x><if <eq n 1> <break>></each>";
    let mut session = engine.session().with_output_in_pieces();
    session.run(&Page::new("page", page)).unwrap();
    assert_eq!(Vec::from_iter(session.finish().unwrap().pieces()).concat(), b"123 0a 1b");
}
