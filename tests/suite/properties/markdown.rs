//! What a browser makes of Markdown that a visitor wrote.

use std::sync::Arc;

use html5ever::tendril::TendrilSink;
use markup5ever_rcdom::{Handle, NodeData, RcDom};
use mhtml_eval::{MemoryHost, Page};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, render_with_data, seeded};

const ELEMENTS: &str = "html head body main footer p h1 h2 h3 h4 h5 h6 a img em strong del code pre \
    span blockquote ul ol li hr br table thead tbody tr th td section sup input";
const ATTRIBUTES: &str = "href src alt title id class start type checked disabled style aria-label";

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<script>go()</script>", "<img src=x onerror=go()>", "</main>", "<!--", "-->", "<svg>", "<style>",
    "<![CDATA[", "<?x", "\" onload=\"go()", "' x='", "&lt;", "&#x3c;", "&colon;", "<add 1 2>", ";;;",
    "javascript:go()", "JaVa&#9;Script&colon;go()", "\u{1}javascript:go()", "data:text/html,x", "vbscript:x",
    "[a](javascript:go())", "[a](<java\tscript:go()>)", "![a](data:text/html,x)", "<javascript:go()>",
    "[r]: javascript:go()\n", "[r]", "[a](", "![", "](", ")", "[", "]", "<", ">", "\"", "\\", "`", "*", "~~",
    "\n", "\n\n", "\r\n", " ", "    ", "# ", "> ", "- [x] ", "1. ", "```", "```html\n", "```js\" x=\"\n",
    "[^\"><b>]", "[^\"><b>]: ", "|a|b|\n|-|:-:|\n", "|", "a{at}b.example", "\0", "word",
    "http://a.example/", "www.a", "_", "&amp;", "é", "{#a}", "{#a onclick=go()}", "[^a]", "\n[^a]: ", "<!--more-->",
];

#[rustfmt::skip]
const SHORTCODES: &[&str] = &[
    "{{", "}}", "{%", "%}", "{{<", ">}}", "{:", "}", "{:toc}", "{: .a}", "-", "/*", "*/", "{{</* é */>}}",
    "{% raw %}", "{% endraw %}", "{% comment %}", "{% endcomment %}", "{% highlight é %}", "{% endhighlight %}",
    "{{ site.url }}", "{% post_url 2021-01-01-a %}", "{{< ref é >}}", "[a](2021-01-01-a.md", " figure src=",
    "{{< figure src=javascript:go() link=javascript:go() caption='<script>' >}}", "{{< youtube a><b >}}",
];

fn parse(html: &str) -> RcDom {
    html5ever::parse_document(RcDom::default(), Default::default()).one(html)
}

fn descendants(node: &Handle) -> Vec<Handle> {
    let children = node.children.borrow();
    children.iter().flat_map(|child| [vec![child.clone()], descendants(child)].concat()).collect()
}

fn name(node: &Handle) -> Option<&str> {
    if let NodeData::Element { name, .. } = &node.data { Some(&name.local) } else { None }
}

fn text(node: &Handle) -> String {
    let parts = descendants(node).into_iter().filter_map(|it| match &it.data {
        NodeData::Text { contents } => Some(contents.borrow().to_string()),
        _ => None,
    });
    parts.collect()
}

/// What in a page could run, or has got out of the element that it was written into.
fn harm(html: &str) -> Option<String> {
    let dom = parse(html);
    let nodes = descendants(&dom.document);
    let body = nodes.iter().find(|it| name(it) == Some("body")).unwrap().children.borrow();
    if !body.iter().map(name).eq([Some("main"), Some("footer")]) {
        return Some("the page has lost its frame".into());
    }
    nodes.iter().find_map(|node| match &node.data {
        NodeData::Element { name, .. } if !ELEMENTS.split(' ').any(|it| it == &*name.local) => {
            Some(format!("<{}>", &*name.local))
        }
        NodeData::Element { attrs, .. } => attrs.borrow().iter().find_map(|attribute| {
            let value = attribute.value.replace(|it: char| it <= ' ', "").to_lowercase();
            let is_harmful = match &*attribute.name.local {
                "href" | "src" => {
                    ["javascript:", "vbscript:", "data:"].iter().any(|it| value.starts_with(it))
                }
                "style" => {
                    !["text-align:left", "text-align:center", "text-align:right"].contains(&&*value)
                }
                name => !ATTRIBUTES.split(' ').any(|it| it == name),
            };
            is_harmful.then(|| format!("{}={value}", &*attribute.name.local))
        }),
        NodeData::Comment { .. } => Some("a comment".into()),
        _ => None,
    })
}

fn page(markdown: &str, keywords: &str) -> String {
    let page = format!("<main><markdown <get-var text> {keywords}></main><footer></footer>");
    render_with_data(&page, &[("text", &markdown.replace("{at}", "@"))])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4 * seeded().cases, ..seeded() })]

    #[test]
    fn hostile_markdown_makes_only_harmless_html(pieces in vec(select(PIECES), 0..14)) {
        let html = page(&pieces.concat(), "");
        prop_assert_eq!(harm(&html), None, "{}", html);
    }

    #[test]
    fn so_does_a_post_with_shortcodes(
        pieces in vec(prop_oneof![select(PIECES), select(SHORTCODES)], 0..14),
    ) {
        let post = format!("---\n---\n{}", pieces.concat());
        let host = Arc::new(MemoryHost::default().file("p/2021-01-01-a.md", post));
        let page = "<load-posts p all><main><get-var all[0].html></main><footer></footer>";
        match ENGINE.session().with_host(host).render(&Page::new("page", page)) {
            Ok(html) => prop_assert_eq!(harm(&html), None, "{}", html),
            Err(error) => {
                let refusals = ["is for another generator", "`highlight` is never ended"];
                prop_assert!(refusals.iter().any(|it| error.message().ends_with(it)), "{}", error);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn highlighting_keeps_the_text_of_the_code(
        language in select(&["html", "js", "rust", "sh", "php", "yaml", "md"]),
        pieces in vec(select(PIECES), 0..14),
    ) {
        let code = format!("é{}\n", pieces.concat().replace(['\0', '\r'], ""));
        let html = page(&format!("~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~{language}\n{code}"), "");
        prop_assert_eq!(harm(&html), None);
        let dom = parse(&html);
        let block = descendants(&dom.document).into_iter().find(|it| name(it) == Some("code"));
        prop_assert_eq!(text(&block.unwrap()), code.replace("{at}", "@"));
    }
}

#[test]
fn markdown_is_markup_only_between_tags() {
    let show = |page: &str| {
        render_with_data(&page.replace('@', "<markdown <get-var text>>"), &[("text", "[a](/b)")])
    };
    assert_eq!(
        show("<p title=\"@\">"),
        "<p title=\"&lt;p&gt;&lt;a href=&quot;/b&quot;&gt;a&lt;/a&gt;&lt;/p&gt;\n\">"
    );
    assert!(show("<script>show(@)</script>").starts_with(r#"<script>show("\u003Cp\u003E"#));
    assert_eq!(show("<subst-in-string @ /b /blog/b>"), "<p><a href=\"/blog/b\">a</a></p>\n");
}

#[test]
fn with_html_let_through_the_same_pieces_do_harm() {
    for piece in
        ["<script>go()</script>", "<img src=x onerror=go()>", "[a](javascript:go())", "</main>x"]
    {
        assert_ne!(harm(&page(piece, "html=true")), None, "{piece}");
    }
}
