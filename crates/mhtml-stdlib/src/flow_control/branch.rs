//! Choosing between two branches.

use mhtml_eval::{Call, Result, Tag, Value};

use crate::shared::compare::same;

pub(super) const IF: Tag = Tag::simple("if", "TEST [THEN] [ELSE]", if_)
    .doc(
        "Chooses THEN if TEST is not blank, and otherwise ELSE. A branch with spaces or an `=` in \
         it needs quotes or a `group`: a bare `a=b` is a keyword, and so no branch.",
    )
    .examples(&[
        ("<set-var stock=3><if <get-var stock> \"In stock\" \"Sold out\">", "In stock"),
        ("<input<if <get-var locked> \" disabled\">>", "<input>"),
    ]);

fn if_(call: &mut Call<'_>) -> Result<Value> {
    let branch = if call.test(0)? { 1 } else { 2 };
    call.choose(branch)
}

pub(super) const IFEQ: Tag = Tag::simple("ifeq", "THIS THAT [THEN] [ELSE] caseless", ifeq)
    .doc(
        "Chooses THEN if THIS and THAT are the same text, and otherwise ELSE. Two blank values \
         are the same. With `caseless`, bare or with a value, letter case is ignored.",
    )
    .examples(&[
        ("<set-var tide=high><ifeq <get-var tide> high Sail Wait>", "Sail"),
        (
            "<ifeq Oslo OSLO same different> <ifeq Oslo OSLO same different caseless>",
            "different same",
        ),
    ]);

fn ifeq(call: &mut Call<'_>) -> Result<Value> {
    choose_by_sameness(call, true)
}

pub(super) const IFNEQ: Tag = Tag::simple("ifneq", "THIS THAT [THEN] [ELSE] caseless", ifneq)
    .doc("Chooses THEN if THIS and THAT differ, and otherwise ELSE. It compares as `ifeq` does.")
    .examples(&[("<set-var n=2>boat<ifneq <get-var n> 1 s>", "boats")]);

fn ifneq(call: &mut Call<'_>) -> Result<Value> {
    choose_by_sameness(call, false)
}

fn choose_by_sameness(call: &mut Call<'_>, wanted: bool) -> Result<Value> {
    let (this, that) = (call.value(0)?, call.value(1)?);
    let caseless = call.test("caseless")? || call.has_word("caseless", 2);
    let branch = usize::from(same(&this, &that, caseless)? != wanted);
    let mut branches = call.args().iter().skip(2).filter(|word| !word.is_word("caseless"));
    call.choose(branches.nth(branch))
}

pub(super) const WHEN: Tag = Tag::container("when", "TEST", when)
    .doc(
        "Chooses the body if TEST is not blank. Unlike a branch of `if`, it needs no quoting. For a \
         second branch, use `cif`.",
    )
    .examples(&[(
        "<set-var gale=yes><when <get-var gale>><p class=\"alert\">No sailings</p></when>",
        "<p class=\"alert\">No sailings</p>",
    )]);

fn when(call: &mut Call<'_>) -> Result<Value> {
    if call.test(0)? { call.choose(call.body()) } else { Ok(Value::EMPTY) }
}
