//! Whatever the data, a real XML parser reads it back.

use mhtml_eval::{Escape, Page, Text};
use proptest::prelude::*;
use proptest::sample::select;

use super::fill;
use super::places::data;
use crate::support::seeded;

/// In each, the element `v` has the data in brackets: as its attribute `a`, or else as its text.
const PLACES: &[&str] = &[
    "<v>[@]</v>",
    "<v a=\"[@]\"/>",
    "<v a='[@]'/>",
    "<v><![CDATA[[@]]]></v>",
    "<v>[<![CDATA[@]]>]</v>",
    "<v>[<![CDATA[@@]]>]</v><!--twice-->",
    "<!--@--><v>[@]</v>",
    "<Style><v>[@]</v></Style>",
    "<script><v a=\"[@]\"/></script>",
    "<w:style xmlns:w='urn:w'><v>[@]</v></w:style>",
    "<svg xmlns='http://www.w3.org/2000/svg'><style>a{}</style></svg><style><v>[@]</v></style>",
    "<d xmlns='http://www.w3.org/1999/xhtml'><style xmlns='urn:x'><v>[@]</v></style></d>",
    "<svg xmlns='http://www.w3.org/2000/svg'><v><![CDATA[[@]]]></v></svg>",
];

fn read_back(xml: &str) -> String {
    let document = roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{error}: {xml}"));
    let element = document.descendants().find(|it| it.tag_name().name() == "v").unwrap();
    element.attribute("a").or(element.text()).unwrap().to_owned()
}

#[test]
fn scripts_and_styles_are_those_of_xhtml_and_svg() {
    for (document, written) in [
        (
            "<r style='@' online='@'><style>@</style></r>",
            "<r style='a:b' online='a:b'><style>a:b</style></r>",
        ),
        ("<svg><style>@</style></svg>", r"<svg><style>a\3A b</style></svg>"),
        ("<html><script>@</script></html>", "<html><script>\"a:b\"</script></html>"),
        (
            "<r><h:script xmlns:h='http://www.w3.org/1999/xhtml'>@</h:script></r>",
            "<r><h:script xmlns:h='http://www.w3.org/1999/xhtml'>\"a:b\"</h:script></r>",
        ),
        // These are HTML with a drawing pasted in.
        ("<svg/><script>@</script>", "<svg/><script>\"a:b\"</script>"),
    ] {
        assert_eq!(
            fill(&format!("<?xml ?>{document}"), "a:b").unwrap(),
            format!("<?xml ?>{written}")
        );
    }
    assert!(fill("<p><?xml ?><r><script>@", "a").unwrap().ends_with("\"a\""));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_parser_reads_back_what_was_written(place in select(PLACES), data in data(), is_declared: bool) {
        let xml = if is_declared {
            fill(&format!("<?xml version=\"1.0\"?><r>{place}</r>"), &data).unwrap()
        } else {
            let mut session = mhtml_stdlib::builder().escape(Escape::Xml).build().session();
            session.set("v", Text::data(&data)).unwrap();
            session.render(&Page::new("page", format!("<r>{place}</r>").replace('@', "<get-var v>"))).unwrap()
        };
        // XML has no way to write these.
        let is_lacked = |it: char| (it < ' ' && !"\t\n\r".contains(it)) || "\u{fffe}\u{ffff}".contains(it);
        let data = data.replace(is_lacked, "\u{fffd}").repeat(1 + usize::from(place.contains("twice")));
        prop_assert_eq!(read_back(&xml), format!("[{data}]"), "{}", xml);
    }
}
