use mhtml_eval::ErrorKind;
use proptest::prelude::*;

use crate::support::{ENGINE, render, render_with_data, seeded};

/// Texts on both sides of the lengths at which the tags change their method.
const TEXT: &str = "[a-cA-C1 \n]{0,80}|[a-cA-CéÉßİ字😀1 \n]{0,30}";

/// Calls that pass on all or some of `s`.
const RESHAPERS: &[&str] = &[
    "<upcase <get-var s>>",
    "<downcase <get-var s>>",
    "<capitalize <get-var s>>",
    "<substring <get-var s> 1 30>",
    "<pad <get-var s> 30 align=center truncate>",
    "<pad x 40 pad-char=<get-var s>>",
    "<word-wrap <get-var s> width=5 indent=1 indentation-character=<get-var s>>",
    "<pluralize <get-var s> <get-var s>>",
    "<match <get-var s> \"[^a]+\" action=extract>",
    "<match <get-var s> a action=delete>",
    r#"<subst-in-string <get-var s> "(.)(.)" "\\2\\1">"#,
    "<subst-in-string abc b <get-var s>>",
    "<strings::trim s collapse=true><get-var s>",
    "<strings::collapse s \"&a\"><get-var s>",
    "<string-to-array <get-var s> all><get-var all[]>",
    "<base64decode <base64encode s>>",
];

fn on(text: &str, page: &str) -> String {
    render_with_data(page, &[("s", text)])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn case_follows_unicode(text in TEXT) {
        prop_assert_eq!(on(&text, "<upcase <get-var s>>"), text.to_uppercase());
        prop_assert_eq!(on(&text, "<downcase <get-var s>>"), text.to_lowercase());
    }

    #[test]
    fn capitals_do_not_depend_on_where_data_starts(source in "[a-cA-CÉ1 ]{0,9}", data in TEXT) {
        let joined = on(&data, &format!("<capitalize \"{source}<get-var s>\">"));
        prop_assert_eq!(joined, on(&(source + &data), "<capitalize <get-var s>>"));
    }

    #[test]
    fn a_substring_is_the_characters_between_two_offsets(text in TEXT, a in -3..40_i64, b in -3..40_i64) {
        let wanted = (0..).zip(text.chars()).filter(|(at, _)| (a.min(b)..a.max(b)).contains(at));
        let output = on(&text, &format!("<substring <get-var s> {a} {b}>"));
        prop_assert_eq!(output, String::from_iter(wanted.map(|(_, character)| character)));
    }

    #[test]
    fn padding_is_as_rust_formats(text in TEXT, width in 0..120_usize) {
        let pad = |how| on(&text, &format!("<pad <get-var s> {width} pad-char=· {how}>"));
        let text = text.trim();
        prop_assert_eq!(pad(""), format!("{text:·>width$}"));
        prop_assert_eq!(pad("align=center"), format!("{text:·^width$}"));
        prop_assert_eq!(pad("align=left truncate"), format!("{text:·<width$.width$}"));
    }

    #[test]
    fn wrapping_keeps_the_words_and_fills_each_line(
        words in prop::collection::vec("[aé]{1,9}", 1..20),
        width in 1..25_usize,
    ) {
        let output = on(&words.join(" "), &format!("<word-wrap <get-var s> width={width}>"));
        prop_assert_eq!(output.replace('\n', " "), words.join(" ") + " ");
        let (lines, length) = (Vec::from_iter(output.trim_end().lines()), |it: &str| it.chars().count());
        prop_assert!(lines.iter().all(|line| length(line) < width || !line.contains(' ')));
        for pair in lines.windows(2) {
            prop_assert!(length(pair[0]) + 1 + length(pair[1].split(' ').next().unwrap()) >= width);
        }
    }

    #[test]
    fn collapsing_leaves_the_words_one_space_apart(text in TEXT) {
        let output = on(&text, "<strings::trim s collapse=true><get-var s>");
        prop_assert_eq!(output, Vec::from_iter(text.split_whitespace()).join(" "));
    }

    #[test]
    fn base64_decodes_to_what_was_encoded(text in TEXT, length in -1..20) {
        prop_assert_eq!(on(&text, &format!("<base64decode <base64encode s shortlines={length}>>")), text);
    }

    #[test]
    fn data_stays_data(text in "[<<>&a \né]{0,40}", page in prop::sample::select(RESHAPERS)) {
        let output = on(&text, page).replace("&lt;", "").replace("&gt;", "").replace("&amp;", "");
        prop_assert!(!output.contains(['<', '>', '&']), "{}", output);
    }
}

#[test]
fn source_beside_data_stays_markup() {
    assert_eq!(on("<i>", "<upcase \"<b><get-var s></b>\">"), "<B>&lt;I&gt;</B>");
    assert_eq!(on("<\n>", "<subst-in-string <get-var s> \"\\n\" \"<br>\">"), "&lt;<br>&gt;");
}

#[test]
fn data_refers_to_no_group_and_names_no_position() {
    assert_eq!(on(r"\0", "<subst-in-string abc b <get-var s>>"), r"a\0c");
    let page = "<set-var n=2><substring abc <name>>";
    let engine = mhtml_stdlib::builder().function("name", |_| Ok(mhtml_eval::Value::data("n")));
    assert_eq!(engine.build().render_str(page).unwrap_err().message(), "`n` is no whole number");
}

#[test]
fn one_call_may_be_given_many_patterns() {
    let page = "<set-var i=0><while <lt i 200>>\
                <match x<mod i 70>y \"x<mod i 70>y\" action=length><increment i></while>";
    assert_eq!(
        render(page),
        String::from_iter((0..200).map(|i| if i % 70 < 10 { '3' } else { '4' }))
    );
}

#[test]
fn a_huge_width_reaches_the_memory_limit() {
    let huge = i64::MAX;
    for page in [format!("<pad x {huge}>"), format!("<word-wrap x width={huge} indent={huge}>")] {
        assert_eq!(ENGINE.render_str(&page).unwrap_err().kind(), ErrorKind::MemoryLimit);
    }
}
