use std::sync::Arc;

use mhtml_eval::{MemoryHost, Page};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, render, seeded};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "é", " ", "\n", "<b>", ";;; note\n", "<increment n>", "<get-var n>", "<f>",
    "<defun f>one</defun>", "<defsubst f><get-var n></defsubst>", "<when <get-var n>>set</when>",
];

fn passage() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..6).prop_map(|pieces| pieces.concat())
}

fn render_beside(part: &str, page: &str) -> String {
    let host = Arc::new(MemoryHost::default().file("part.mhtml", part));
    ENGINE.session().with_host(host).render(&Page::new("page", page)).unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_include_is_its_text_in_place(before in passage(), part in passage(), after in passage()) {
        let included = render_beside(&part, &format!("{before}<include part.mhtml>{after}"));
        prop_assert_eq!(included, render(&[before, part, after].concat()));
    }

    #[test]
    fn only_the_first_require_counts(part in passage(), between in passage()) {
        let required = render_beside(&part, &format!("<require part>{between}<require /part.mhtml>"));
        prop_assert_eq!(required, render(&(part + &between)));
    }

    #[test]
    fn a_verbatim_include_is_the_file(part in passage()) {
        prop_assert_eq!(render_beside(&part, "<include part.mhtml verbatim>"), part);
    }
}
