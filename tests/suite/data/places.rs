//! Whatever the data, a real HTML parser finds the same elements and attributes.

use html5ever::tendril::TendrilSink;
use markup5ever_rcdom::{Handle, NodeData, RcDom};
use mhtml_eval::ErrorKind;
use proptest::prelude::*;
use proptest::sample::select;

use super::fill;
use crate::support::seeded;

/// Places where the parser must give the data back as it was.
const FAITHFUL: &[&str] = &[
    "<p>[@]</p>",
    "<p title=\"[@]\" id=a>",
    "<p title='[@]' id=a>",
    "<p title=[@] id=a>",
    "<title>[@]</title>",
    "<textarea>[@]</textarea>",
    "<svg><text x=\"[@]\"/></svg>",
    "<svg><![CDATA[[@]]]></svg>",
    "<p online=\"[@]\" once='[@]' id=a>",
    "<meta name=description content=\"[@]\">",
    "<p>[<html-escape @>]</p>",
    "<p title=[<html-escape @>] id=a>",
];

const OTHERS: &[&str] = &[
    "<p title=@ id=a>",
    "<p title=@@ id=a>",
    "<p title=<to-json v> id=a>",
    "<p title=<url-encode @> id=a>",
    "<p>&@ &#@ &am@</p>",
    "<!--@-->",
    "<!--@><b>-->",
    "<!-- -@-><b>-->",
    "<!DOCTYPE html @>",
    "<title><@></@></tit@><b></title>",
    "<textarea></textarea@><b></textarea>",
    "<xmp></@><b></xmp>",
    "<iframe>@</iframe>",
    "<noscript><a href=@ id=a></a></noscript>",
    "<a href=\"@\" id=a>",
    "<a href=@ id=a>",
    "<a href='@:@' id=a>",
    "<a href='java@' id=a>",
    "<a href='@&#58;go()' id=a>",
    "<a href='<html-escape @>' id=a>",
    "<a href=\"/find?q=@&@#@\" id=a>",
    "<img srcset=\"@ 1x, @ 2x\" id=a>",
    "<p onclick=\"f(@, '@', `@`, /@/)\" id=a>",
    "<p onclick=@ id=a>",
    "<p style=\"color: @\" id=a>",
    "<p style=@ id=a>",
    "<script>f(@, \"@\", '@', `@`, /@/, <to-json v>) /* @ */ // @</script>",
    "<script>'<@', '</@><b>', '<!@<script>'</script>",
    "<script><!-- '@><script>' </script><b></script>",
    "<style>a { color: @ } /* </@><b> */</style>",
    "<svg><a xlink:href=\"@\"><title>@</title></a><style>@</style></svg>",
    "<svg><script>f(@, '@')</script><![CDATA[@><a>]]></svg>",
    "<p {at}click=\"f('@')\" x-data=\"{ a: @ }\" :class=@ v-if='@' hx-on:click=\"f(`@`)\" id=a>",
    "<p onsomethingnew=\"f('@')\" hx-trigger=\"@[f('@')] @\" id=a>",
    "<p hx-get=\"@\" hx-post=@ data-src='@:@' data-hx-put=\"/f?q=@\" id=a>",
    "<meta http-equiv=refresh content=\"0; url=@\">",
    "<meta content='0;URL=@:@' http-equiv=refresh>",
    "<meta http-equiv=refresh content=\"0; url='@'\">",
    "<img srcset=\"@\" src=\"@\" id=a>",
    "<p style=\"background: url(@), url('/f?q=@'); color: @\" id=a>",
    "<script type=text/template><a href=\"@\" title=\"</scr@>\">@</a></script>",
    "<script type=text/x-template><!--@<script>--><textarea>@</script>",
    "<math><mi><textarea>@</textarea></mi></math>",
];

/// Places where anything but digits is an error.
const FORBIDDEN: &[&str] = &["<h@>", "<p @>", "<p a@=b>", "<iframe srcdoc=\"@\"></iframe>"];

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<", ">", "\"", "'", "`", "&", "=", "/", "\\", " ", "\t", "\n", "\r", "\u{c}", "\u{1}", "-",
    "--", "!", "]]", ":", ";", ",", "#", "?", "%", "7", "é", "<b>", "</p>", "-->", "<!--", "lt;",
    "&quot;", " onfocus=go() ", "script", "/script", "</script>", "style", "title", "le", "xmp",
    "java", "javascript", "javascript:", "script:", "data:", "https:",
];

/// What each place may hold, with the shortest texts first, since those join source most easily.
pub(super) fn data() -> impl Strategy<Value = String> {
    let pieces = |count| prop::collection::vec(select(PIECES), count).prop_map(|it| it.concat());
    prop_oneof![pieces(0..3), pieces(3..9), "[^\0]{0,8}"]
}

#[derive(Default)]
pub(super) struct Parsed {
    /// The elements, attributes and comments, without their text.
    shape: String,
    pub(super) texts: Vec<String>,
    links: Vec<String>,
}

impl Parsed {
    pub(super) fn new(place: &str, data: &str) -> Self {
        let html = fill(&format!("{place}<hr id=end>"), data).unwrap();
        let dom = html5ever::parse_document(RcDom::default(), Default::default()).one(html);
        let mut parsed = Self::default();
        parsed.visit(&dom.document);
        parsed
    }

    fn visit(&mut self, node: &Handle) {
        match &node.data {
            NodeData::Text { contents } => return self.texts.push(contents.borrow().to_string()),
            NodeData::Element { name, attrs, .. } => {
                self.shape += &name.local;
                for attribute in attrs.borrow().iter() {
                    self.shape += &format!(" {}", &*attribute.name.local);
                    let value = attribute.value.to_string();
                    match &*attribute.name.local {
                        "href" | "hx-get" | "hx-post" | "data-src" => self.links.push(value),
                        "content"
                            if let Some((_, url)) =
                                value.split_once('=').filter(|_| value.starts_with("0;")) =>
                        {
                            self.links.push(url.trim_start_matches(['\'', '"']).into());
                        }
                        _ => self.texts.push(value),
                    }
                }
            }
            _ => self.shape += "#",
        }
        self.shape += "(";
        node.children.borrow().iter().for_each(|child| self.visit(child));
        self.shape += ")";
    }
}

/// The scheme of a URL as a browser reads it, in lower case.
fn scheme(url: &str) -> Option<String> {
    let url = url.trim_start_matches(|it| it <= ' ').replace(['\t', '\n', '\r'], "");
    let (scheme, _) = url.split_once(':')?;
    let is_scheme = scheme.starts_with(|it: char| it.is_ascii_alphabetic())
        && scheme.chars().all(|it| it.is_ascii_alphanumeric() || "+-.".contains(it));
    is_scheme.then(|| scheme.to_ascii_lowercase())
}

fn keeps_shape(data: &str) -> Result<(), TestCaseError> {
    for place in FAITHFUL.iter().chain(OTHERS) {
        // With nothing there, the source alone spells a closer.
        if data.is_empty() && place.contains("</textarea@") {
            continue;
        }
        let parsed = Parsed::new(place, data);
        prop_assert_eq!(&parsed.shape, &Parsed::new(place, "x").shape, "{} with {:?}", place, data);
        for scheme in parsed.links.iter().filter_map(|link| scheme(link)) {
            let is_safe = ["http", "https", "mailto", "tel"].contains(&scheme.as_str());
            prop_assert!(is_safe, "{place} with {data:?}");
        }
    }
    Ok(())
}

#[test]
fn no_single_piece_changes_the_elements() {
    PIECES.iter().chain(&[""]).try_for_each(|piece| keeps_shape(piece)).unwrap();
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_data_changes_the_elements(data in data()) {
        keeps_shape(&data)?;
    }

    #[test]
    fn the_parser_reads_back_what_was_written(place in select(FAITHFUL), data in data()) {
        // A parser reads a carriage return as a newline.
        let data = data.replace('\r', "");
        let expected = format!("[{data}]");
        prop_assert!(Parsed::new(place, &data).texts.contains(&expected));
    }

    #[test]
    fn a_template_is_the_markup_that_it_would_be_in_the_page(place in select(&FAITHFUL[..6]), data in data()) {
        let template = Parsed::new(&format!("<script type=text/template>{place}</script>"), &data);
        let markup = fill(place, &data).unwrap().replace("\r\n", "\n").replace('\r', "\n");
        prop_assert_eq!(&template.texts[1], &markup);
    }

    #[test]
    fn markup_takes_only_digits(place in select(FORBIDDEN), data in data()) {
        let is_digits = data.bytes().all(|byte| byte.is_ascii_digit());
        let failure = fill(place, &data).err().map(|error| error.kind());
        prop_assert_eq!(failure, (!is_digits).then_some(ErrorKind::UnsafeData));
    }
}
