use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{render, seeded};

/// Source that stores `text` in `t`.
fn stored(text: &str) -> String {
    format!("<set-var t=\"{}\">", text.replace('\\', "\\\\").replace('"', "\\\""))
}

const TEXT: &str = "[aé][aé =\"\\\\\n]{0,8}";

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_quoted_text_is_one_argument(text in TEXT) {
        let call = "<defun first a><get-var-once a></defun>\
                    <apply first <%%quote-for-set-var <get-var-once t>> second>";
        prop_assert_eq!(render(&(stored(&text) + call)), text);
    }

    #[test]
    fn a_keyword_passes_through_apply(text in TEXT) {
        let call = "<defun show &key k><get-var-once k></defun><apply show k=<get-var-once t>>";
        prop_assert_eq!(render(&(stored(&text) + call)), text);
    }

    #[test]
    fn reading_items_gives_the_words(words in prop::collection::vec("[aé海=]{1,4}", 1..5)) {
        let page = stored(&words.join(" \n ")) + &"<%%read-sexp t at>|".repeat(words.len() + 1);
        prop_assert_eq!(render(&page), words.join("|") + "||");
    }

    #[test]
    fn a_definition_that_is_read_back_does_the_same(
        definer in select(&["defun", "defsubst", "defmacro", "defweakmacro"][..]),
        options in select(&["", "whitespace=keep", "whitespace=delete", "package=p", "package=\"\""][..]),
        body in prop::collection::vec(select(&["x", " ", "\n", "%0", "<get-var a k v>", ";;; c\n"][..]), 0..6),
    ) {
        let define = format!("<set-var v=3><{definer} f a &key k {options}>[{}]</{definer}>", body.concat());
        let again = "<set-var source=<function-def f>><undef f><get-var source>";
        let call = "<f 1 k=2>body</f>";
        prop_assert_eq!(render(&[&define, again, call].concat()), render(&(define + call)));
    }
}
