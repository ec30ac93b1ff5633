use proptest::prelude::*;

use crate::support::{render_with_data, seeded};

proptest! {
    #![proptest_config(seeded())]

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
