//! Laws of streams, and of data on a command line.

use std::fs;

use proptest::prelude::*;
use proptest::sample::select;

use crate::outside::Site;
use crate::support::seeded;

/// One word of a command line with `@` for the data, and the text that it stands for.
const WORDS: &[(&str, &str)] = &[
    ("@", "@"),
    ("a@b@", "a@b@"),
    ("'@'", "@"),
    ("\"@\"", "@"),
    ("'a \"@\" b'", "a \"@\" b"),
    ("\"a '@' b\"", "a '@' b"),
    ("\\'@\\\"", "'@\""),
    ("\"\\\"@\"", "\"@"),
    ("'\\'@", "\\@"),
    ("'\\@'", "\\@"),
    ("\"\\@\"", "\\@"),
    ("$@''", "$@"),
    ("\"$@\"", "$@"),
    ("${unset:-@}", "@"),
    ("\"$(printf %s. @)\"", "@."),
    ("\"$(printf %s. '@')\"", "@."),
    ("\"$(printf %s. \"it's @\")\"", "it's @."),
    ("\"`printf %s. '@'`\"", "@."),
    ("\"$( (printf %s. '@') )\"", "@."),
    ("\"$(: # it's\nprintf %s. '@')\"", "@."),
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn data_is_literal_text_within_its_word(
        data in r#"([ \t\n'"`$\\(){};&|<>*?#~=!é-]|\$\(echo\)|\$HOME|a){0,12}"#,
        words in prop::collection::vec(select(WORDS), 1..4),
    ) {
        let line: Vec<_> = words.iter().map(|(word, _)| *word).collect();
        let site = Site::new().file("line", format!("printf '[%s]' {}", line.join(" ")));
        let page = "<set-var line=<subst-in-string <include line verbatim> @ <get-var-once v>>>\
                    <cgi-exec <get-var-once line> output=out><dir::write-file out out>";
        site.render_with(&data, page)?;
        let expected = words.iter().map(|(_, text)| format!("[{}]", text.replace('@', &data)));
        prop_assert_eq!(fs::read_to_string(site.path("out"))?, expected.collect::<String>());
    }

    #[test]
    fn a_file_is_read_in_pieces_that_end_at_the_stop(
        text in "[aéĩ\r\n€]{0,3000}",
        stop in "[aé\n€]",
    ) {
        let page = "<with-open-stream s f><while <stream-readable s>>\
                    [<stream-get s stop-at=<get-var v>>]</while></with-open-stream>";
        let expected: String = text.split_inclusive(&stop).map(|it| format!("[{it}]")).collect();
        prop_assert_eq!(Site::new().file("f", &text).render_with(&stop, page)?, expected);
    }

    #[test]
    fn bytes_that_are_copied_in_chunks_are_the_same(
        bytes in prop::collection::vec(any::<u8>(), 0..9000),
        size in 50..5000_usize,
    ) {
        let site = Site::new().file("from", &bytes);
        let page = "<with-open-stream r from><with-open-stream w to mode=write-create>\
                    <while <stream-readable r>><stream-get-contents r b chunk-size=<get-var v>>\
                    <stream-put-contents w b></while></with-open-stream></with-open-stream>";
        site.render_with(&size.to_string(), page)?;
        prop_assert_eq!(fs::read(site.path("to"))?, bytes);
    }
}
