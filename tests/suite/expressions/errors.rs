//! What an author reads after a mistake.

use mhtml_eval::Page;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, seeded};

const BEFORE: &str = "<set-var n=5 word=oar blank=\"\" xs=<$ [4, 6]> row=<$ {item: 'Oar', qty: 2}>>\
    <defun fare miles &key class>1</defun>\n";

const UNREADABLE: &[&str] = &[
    "<$ n +>",
    "<$ n 1>",
    "<$ (n + 1>",
    "<$ [1, 2>",
    "<$ {item 1}>",
    "<$ {a: 1, a: 2}>",
    "<$ 1 < n < 9>",
    "<$ n = 5>",
    "<$ n && word>",
    "<$ !n>",
    "<$ n ? 1 : 2>",
    "<$ n ** 2>",
    "<$ word | upcase>",
    "<$ word.upcase()>",
    "<$ xs[0:1]>",
    "<$ $n>",
    "<$ n is null>",
    "<$ word == ‘oar’>",
    "<$ 'é' ~ é ~>",
    "<$ [x for in xs]>",
    "<$ n +\n  * 2>",
    "<p><$ n ></p>",
];

const FAILING: &[&str] = &[
    "<$ n >",
    "<if <$ n>3> a b>",
    "<$ wrod>",
    "<$ n-1>",
    "<$ none>",
    "<$ row.itme>",
    "<$ row.qty-1>",
    "<$ xs[2]>",
    "<$ xs[n / 2]>",
    "<$ xs.item>",
    "<$ n + word>",
    "<$ blank * 2>",
    "<$ null + 1>",
    "<$ xs + xs>",
    "<$ n / (n - 5)>",
    "<$ 1e37 * 10>",
    "<$ n < word>",
    "<$ xs > 1>",
    "<$ n in 5>",
    "<$ 'a' ~ xs>",
    "<$ xs>",
    "<$ row>",
    "<return <$ xs>>",
    "<defun f><return <$ [1]>></defun><f>",
    "<$ posted>",
    "<$ array-size(row)>",
    "<$ sort(row)>",
    "<foreach name <$ row>></foreach>",
    "<$ round(n, 2)>",
    "<$ sort-by([row], 'qty', reverse=true)>",
    "<$ len(xs)>",
    "<$ upcas(word)>",
    "<$ <upcas x>>",
    "<$ when(n)>",
    "<$ upcase()>",
    "<$ upcase(xs)>",
    "<$ upcase(downcase(wrod))>",
    "<$ format-number(n, place=2)>",
    "<$ fare(1, 2)>",
    "<$ fare(1, clas=2)>",
    "<when n><tidy-lines></when>",
];

fn page(mistake: &str) -> Page {
    Page::new("page", format!("{BEFORE}{mistake}"))
}

fn reports(mistakes: &[&str]) -> String {
    let report = |it: &&str| format!("{:#}\n", ENGINE.render(&page(it)).expect_err(it));
    Vec::from_iter(mistakes.iter().map(report)).join("\n")
}

#[test]
fn what_cannot_be_read() {
    insta::assert_snapshot!(reports(UNREADABLE));
}

#[test]
fn what_cannot_be_worked_out() {
    insta::assert_snapshot!(reports(FAILING));
}

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "x", "1", ".", "k", "[", "]", "(", ")", "{", "}", ",", ":", "::", "^", "-", "%", "?", "??", "=",
    " ", " if ", " for ", " in ", " not ", "'", "'é'", "\\", "é", "’", "<", " > ", "<upcase ", "sort(",
    ";;;\n", "e",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, ..seeded() })]

    #[test]
    fn any_run_of_tokens_gives_a_value_or_a_located_error(tokens in prop::collection::vec(select(TOKENS), 1..7)) {
        let page = format!("<set-var x=<$ [1, {{k: 2}}]>><$ {}>", tokens.concat());
        if let Err(error) = ENGINE.render_str(&page) {
            prop_assert!(error.location().is_some(), "{error}\nin: {page}");
        }
    }
}

#[test]
fn a_printed_list_fails_a_page_in_the_same_way_at_each_render() {
    for (rest, message) in [("", "a list cannot be printed"), ("<$ 1 / 0>", "zero")] {
        let page = page(&format!("<p><$ xs>{rest}"));
        for _ in 0..3 {
            let error = ENGINE.render(&page).unwrap_err();
            assert!(error.message().contains(message), "{error}");
        }
    }
}
