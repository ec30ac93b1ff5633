use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{render, render_with_data, seeded};

fn markup() -> impl Strategy<Value = String> {
    let fragments = [" ", "  ", "\n", "\r ", "\t", "é", "&", "\"", "<b >", "<pre>", "</pre>"];
    prop::collection::vec(select(fragments.to_vec()), 0..20).prop_map(|it| it.concat())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn cleaning_changes_only_white_space_and_only_once(text in markup(), beautify in "|true") {
        let clean = |text: &str| render(&format!("{text}<cleanup-whitespace beautify=\"{beautify}\">"));
        let cleaned = clean(&text);
        prop_assert_eq!(String::from_iter(cleaned.split_whitespace()), String::from_iter(text.split_whitespace()));
        prop_assert_eq!(clean(&cleaned), cleaned);
    }

    #[test]
    fn cleaning_reaches_into_a_chosen_body(before in markup(), inside in "[a \t]{0,9}") {
        let nested = render(&format!("{before}<when true>{inside}<cleanup-whitespace></when>  <add 1 2>"));
        prop_assert_eq!(nested, render(&format!("{before}{inside}<cleanup-whitespace>  <add 1 2>")));
    }

    #[test]
    fn verbatim_gives_its_body(text in markup()) {
        let body = format!("[{text}<add 1 2>;;;\n]");
        let quoted = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        prop_assert_eq!(render(&format!("<verbatim quote>{body}</verbatim>")), quoted);
        prop_assert_eq!(render(&format!("<verbatim>{body}</verbatim>")), body);
    }

    #[test]
    fn each_paragraph_gets_one_marker(paragraphs in prop::collection::vec("[a-z]( |\n)?[é<]", 1..6)) {
        let page = "<plain-text><get-var s></plain-text>";
        let wanted = paragraphs.iter().map(|it| format!("\n<p>\n{}", it.replace('<', "&lt;")));
        prop_assert_eq!(render_with_data(page, &[("s", &paragraphs.join("\n \t\n"))]), String::from_iter(wanted));
    }

    #[test]
    fn data_in_a_form_is_escaped_once(text in "x[<>&\"; a]{0,12}") {
        let escaped = render_with_data("<get-var s>", &[("s", &text)]);
        let page = "<select-option s <get-var s> <get-var s>><input::checkboxes s \"<get-var s>;<get-var s>\">";
        prop_assert_eq!(
            render_with_data(page, &[("s", &text)]),
            format!(
                "<option SELECTED value=\"{escaped}\">{escaped}</option>\
                 <input type=checkbox name=\"s\" value=\"{escaped}\" CHECKED>&nbsp;{escaped}<br>"
            )
        );
    }
}

#[test]
fn cleaning_inside_an_argument_leaves_the_argument_whole() {
    let page = "a   b<set-var x=\"c   d<cleanup-whitespace>e\">[<get-var x>]";
    assert_eq!(render(page), "a b[c   de]");
}

#[test]
fn data_protects_no_white_space() {
    let page = "<get-var s>   c<cleanup-whitespace>";
    assert_eq!(render_with_data(page, &[("s", "<pre>\"a   b")]), "&lt;pre&gt;&quot;a b c");
}
