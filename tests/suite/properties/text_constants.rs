//! Whatever a text in an expression holds, the tags around it end where they should.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, seeded};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    ">", " >", "<", "<$ ", "<b", "<add 1 2>", "'", "\"", "\\", "\n", " ", "=", ",", "(", ")", "[",
    "]", "}", ";;;", "n", "é",
];

/// Each writes the text `@` between two bars.
const PLACES: &[&str] = &[
    "|<$ @>|",
    "|<if true <$ @> no>|",
    "|<if <$ @ != @> no <$ @>>|",
    "<if true \"|<$ @>|\" no>",
    "<concat | <$ @> |>",
    "<set-var a=| b=<$ @> c=|><get-var-once a b c>",
    "|<when <$ 1 > 0 or @>><$ @></when>|",
    "|<cif <$ @ == @>><$ @><else>no</cif>|",
    "|<$ <concat <$ @>>>|",
    "|<$ <concat \"<$ @>\">>|",
    "<$ concat('|', concat(@), '|')>",
    "<$ '|' ~ {k: [@]}.k[0] ~ '|'>",
    "<defun f>|<$ @>|</defun><f>",
    "<defun f x><$ '|' ~ x ~ '|'></defun><f <$ @>>",
    "<defsubst s>|%0|</defsubst><s <$ @> no>",
    "<defmacro m>|%body|</defmacro><m><$ @></m>",
    "<foreach x <$ ['|', @, '|']>><$ x></foreach>",
];

fn constant(text: &str, quote: char) -> String {
    let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
    format!("{quote}{}{quote}", escaped.replace(';', "\\;"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, ..seeded() })]

    #[test]
    fn a_text_comes_through_whole(
        pieces in prop::collection::vec(select(PIECES), 0..5),
        quote in select(&['\'', '"'][..]),
    ) {
        let text = pieces.concat();
        for place in PLACES {
            let page = place.replace('@', &constant(&text, quote)) + "> end";
            let output = ENGINE.render_str(&page).map_err(|it| it.to_string());
            prop_assert_eq!(output, Ok(format!("|{text}|> end")), "{}", page);
        }
    }
}
