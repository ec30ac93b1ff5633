//! Choosing between two branches.

use mhtml_eval::{ArgumentRole, Block, Node, Shape, Site, Tag, Value};

use crate::shared::compare::same;

pub(super) const IF: Tag = Tag::compiled("if", Shape::Simple, "TEST [THEN] [ELSE]", if_)
    .argument_roles(&[("THEN ELSE", ArgumentRole::Branch)])
    .doc(
        "Chooses THEN if TEST is true, and otherwise ELSE. A branch with spaces or an `=` in \
         it needs quotes or a `group`: a bare `a=b` is a keyword, and so no branch.",
    )
    .examples(&[
        ("<set-var stock=3><if <get-var stock> \"In stock\" \"Sold out\">", "In stock"),
        ("<input<if <get-var locked> \" disabled\">>", "<input>"),
    ]);

fn if_(site: Site) -> Node {
    let [test, then, otherwise] = [0, 1, 2].map(|position| site.block(position));
    site.run(move |call| {
        let branch = if call.test(&test)? { &then } else { &otherwise };
        call.choose(branch)
    })
}

pub(super) const IFEQ: Tag =
    Tag::compiled("ifeq", Shape::Simple, "THIS THAT [THEN] [ELSE] caseless", ifeq)
        .argument_roles(&[
            ("THIS THAT", ArgumentRole::Compared),
            ("THEN ELSE", ArgumentRole::Branch),
        ])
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

fn ifeq(site: Site) -> Node {
    choose_by_sameness(site, true)
}

pub(super) const IFNEQ: Tag =
    Tag::compiled("ifneq", Shape::Simple, "THIS THAT [THEN] [ELSE] caseless", ifneq)
        .argument_roles(&[
            ("THIS THAT", ArgumentRole::Compared),
            ("THEN ELSE", ArgumentRole::Branch),
        ])
        .doc(
            "Chooses THEN if THIS and THAT differ, and otherwise ELSE. It compares as `ifeq` does.",
        )
        .examples(&[("<set-var n=2>boat<ifneq <get-var n> 1 s>", "boats")]);

fn ifneq(site: Site) -> Node {
    choose_by_sameness(site, false)
}

fn choose_by_sameness(site: Site, wanted: bool) -> Node {
    let is_flag = |word: &&Block| word.is_word("caseless");
    let words = site.args().get(2..).unwrap_or_default();
    let has_flag = words.iter().any(|word| is_flag(&word));
    let mut branches = words.iter().filter(|word| !is_flag(word));
    let [then, otherwise] = [branches.next(), branches.next()].map(|it| site.block(it));
    let (this, that, keyword) = (site.block(0), site.block(1), site.arg("caseless").cloned());
    site.run(move |call| {
        let (this, that) = (call.tested_value(&this)?, call.tested_value(&that)?);
        let caseless = call.test(keyword.as_ref())? || has_flag;
        call.choose(if same(&this, &that, caseless)? == wanted { &then } else { &otherwise })
    })
}

pub(super) const WHEN: Tag = Tag::compiled("when", Shape::Container, "TEST", when)
    .doc(
        "Chooses the body if TEST is true. Unlike a branch of `if`, it needs no quoting. For a \
         second branch, use `cif`.",
    )
    .examples(&[(
        "<set-var gale=yes><when <get-var gale>><p class=\"alert\">No sailings</p></when>",
        "<p class=\"alert\">No sailings</p>",
    )]);

fn when(site: Site) -> Node {
    let (test, body) = (site.block(0), site.block(site.body()));
    site.run(move |call| if call.test(&test)? { call.choose(&body) } else { Ok(Value::EMPTY) })
}
