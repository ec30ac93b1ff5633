use proptest::prelude::*;

use crate::support::{render, render_with_data, seeded};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn long_names_that_differ_anywhere_are_two_variables(before in "[a-zé]{0,24}", after in "[a-z]{0,24}") {
        let [one, other] = ["1", "2"].map(|digit| format!("v{before}{digit}{after}"));
        let (upper, fetch) = (one.to_uppercase(), "<get-var-once <get-var name>>");
        let page = format!("<set-var {one}=a {other}=b name={other}><get-var {upper} {other}>{fetch}");
        prop_assert_eq!(render(&page), "abb");
    }

    #[test]
    fn a_query_string_decodes_to_what_was_encoded(text in "[a &=+%é\n]{0,6}.{0,4}") {
        let page = "<cgi-decode <cgi-encode t> back><raw <get-var back::t>>";
        prop_assert_eq!(render_with_data(page, &[("t", &text)]), text);
    }

    #[test]
    fn hex_decodes_to_what_was_encoded(text in ".{1,8}") {
        let page = "<coerce-var t type=binary><hex-to-contents <contents-to-hex t> back>\
                    <coerce-var back type=string><raw <get-var back>>";
        prop_assert_eq!(render_with_data(page, &[("t", &text)]), text);
    }
}
