use mhtml_eval::ErrorKind;
use mhtml_syntax::{Memo, Scanner, Shape, Token};
use proptest::prelude::*;

use crate::support::{ENGINE, render, seeded};

/// Texts made mostly of what the reader reacts to.
fn soup(fragments: &'static [&'static str]) -> impl Strategy<Value = String> {
    let fragment =
        prop_oneof![9 => prop::sample::select(fragments).prop_map(String::from), 1 => "\\PC"];
    prop::collection::vec(fragment, 0..40).prop_map(|fragments| fragments.concat())
}

const SYNTAX: &[&str] = &[
    "<",
    ">",
    "\"",
    "\\",
    " ",
    "\n",
    "=",
    ";;;",
    ";",
    "é",
    "%0",
    "%body",
    "<if ",
    "<when ",
    "</when>",
    "<concat ",
    "<defmacro m>",
    "</defmacro>",
    "<m>",
    "</m>",
    "<div ",
    "<set-var ",
    "<get-var ",
    "a",
    "[",
    "]",
    "::",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn items_tile_any_text(text in soup(SYNTAX), keywords: bool) {
        let vocabulary = |name: &[u8]| match name {
            b"if" | b"concat" => Some(((), Shape::Simple)),
            b"when" => Some(((), Shape::Container)),
            b"m" => Some(((), Shape::Weak)),
            _ => None,
        };
        let (scanner, memo) = (Scanner::new(text.as_bytes()), Memo::default());
        let mut at = 0;
        while at < text.len() {
            let item = scanner.read(at, &vocabulary, &memo);
            prop_assert!(item.text.start == at && item.end > at && text.get(at..item.end).is_some());
            // What the memo has learnt on the way must change nothing.
            prop_assert_eq!(&item, &scanner.read(at, &vocabulary, &Memo::default()));
            if let Token::Call(call) = item.token {
                prop_assert!(scanner.arguments(call.arguments.clone(), keywords).count() <= call.arguments.len());
            }
            at = item.end;
        }
    }

    #[test]
    fn any_text_renders_or_has_a_located_error(text in soup(SYNTAX)) {
        if let Err(error) = ENGINE.render_str(&text) {
            prop_assert!(matches!(error.kind(), ErrorKind::Syntax | ErrorKind::DepthLimit), "{}", error);
            prop_assert!(error.location().is_some());
        }
    }

    #[test]
    fn text_without_known_tags_or_comments_is_unchanged(
        text in soup(&["<", ">", "\"", "\\", " ", "\n", "=", "; ", "%0", "&amp;", "<p>", "</if>", "<a href=", "<br/>", "<!--"])
    ) {
        prop_assume!(!text.contains(";;;"));
        prop_assert_eq!(render(&text), text);
    }
}
