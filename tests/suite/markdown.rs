//! What Markdown has beyond CommonMark, and what is read of a file.

use std::sync::Arc;

use mhtml_eval::{MemoryHost, Page, Result};

use crate::support::{ENGINE, render_with_data};

fn html(text: &str, keywords: &str) -> String {
    let page = format!("<set-var mhtml::base-url=/log/><markdown <get-var text> {keywords}>");
    render_with_data(&page, &[("text", text)]).replace('\n', "").replace('"', "'")
}

fn field(text: &str, name: &str) -> Result<String> {
    let host = Arc::new(MemoryHost::default().file("a.md", text));
    let page = format!("<load-data a.md a><raw <get-var a.{name}>>");
    ENGINE.session().with_host(host).render(&Page::new("page", page))
}

/// The value of each `attribute` in `html`.
fn values<'h>(html: &'h str, attribute: &str) -> Vec<&'h str> {
    let start = format!(" {attribute}='");
    html.split(&start).skip(1).map(|rest| rest.split('\'').next().unwrap()).collect()
}

#[test]
fn footnotes_follow_the_text_in_the_order_of_their_first_use() {
    let text = "[^a]: Ash[^d]\n\n[^unused]: Never[^e]\n\nOne[^b] two[^C]\n\n[^c]: Cedar\n\n\
                three[^a] four[^b]\n\n[^b]: Birch\n\n[^d]: Damson\n\n[^e]: Elm";
    let html = html(text, "");
    let (body, notes) = html.split_once("<section class='footnotes'>").unwrap();
    let reference = |id: &str, own: &str, number: u8| {
        format!(
            "<sup class='footnote-reference'><a href='#fn:{id}' id='{own}:{id}'>{number}</a></sup>"
        )
    };
    let [b, c, a, again] =
        [("b", "fnref", 1), ("c", "fnref", 2), ("a", "fnref", 3), ("b", "fnref2", 1)]
            .map(|(id, own, number)| reference(id, own, number));
    assert_eq!(body, format!("<p>One{b} two{c}</p><p>three{a} four{again}</p>"));
    assert_eq!(values(notes, "id"), ["fn:b", "fn:c", "fn:a", "fnref:d", "fn:d"]);
    let links = ["#fnref:b", "#fnref2:b", "#fnref:c", "#fn:d", "#fnref:a", "#fnref:d"];
    assert_eq!(values(notes, "href"), links);
    assert!(
        notes.contains("<li id='fn:c'><p>Cedar <a ") && notes.ends_with("</li></ol></section>")
    );
    assert!(!html.contains("Never") && !html.contains("Elm"));
}

#[test]
fn odd_footnotes() {
    assert_eq!(html("a\n\n[^b]: Unused", ""), "<p>a</p>");
    let html = html("[^*] [^†] [^straße]\n\n[^*]: A[^*]\n\n[^†]: B\n\n[^STRASSE]: C", "");
    let ids = ["fnref:", "fnref:-1", "fnref:straße", "fn:", "fnref2:", "fn:-1", "fn:straße"];
    assert_eq!(values(&html, "id"), ids);
    assert!(html.contains("<p>C <a"), "{html}");
}

#[test]
fn a_bare_url_is_a_link_without_the_punctuation_around_it() {
    for (text, before, url, after) in [
        ("See https://a.example/b.", "See ", "https://a.example/b", "."),
        ("(http://a.example/b_(c)), d", "(", "http://a.example/b_(c)", "), d"),
        ("https://a.example/__init__.py!", "", "https://a.example/__init__.py", "!"),
        ("https://a.example/a\\_b*c*d~e", "", "https://a.example/a_b*c*d~e", ""),
        ("https://a.example/?b=1&c=2&amp;d", "", "https://a.example/?b=1&amp;c=2&amp;d", ""),
        ("**https://a.example/b**, c", "<strong>", "https://a.example/b", "</strong>, c"),
        ("*https://a.example/b*c", "<em>", "https://a.example/b", "</em>c"),
        ("見てhttps://a.example/b。次", "見て", "https://a.example/b", "。次"),
        ("https://a.example/b&hellip; c", "", "https://a.example/b", "… c"),
    ] {
        assert_eq!(html(text, ""), format!("<p>{before}<a href='{url}'>{url}</a>{after}</p>"));
    }
    let two = html("www.a.example and HTTP://b.example", "");
    assert_eq!(values(&two, "href"), ["http://www.a.example", "HTTP://b.example"]);
    for text in ["`http://a.example`", "    http://a.example", "xhttp://a", "http:// a", "awww.no"]
    {
        assert_eq!(values(&html(text, ""), "href"), [""; 0], "{text}");
    }
    assert_eq!(values(&html("[http://a.example](b)", ""), "href"), ["b"]);
    assert_eq!(values(&html("<a href='b'>http://a.example</a>", "html=true"), "href"), ["b"]);
}

#[test]
fn a_heading_has_the_id_that_it_is_given_or_else_that_of_github() {
    let text = "# हिन्दी\n# น้ำ\n# Привет, мир!\n# x² ‿ y\n# Install\n## Setup {#install}\n\
                Two_ *words* { .wide #Two_2 }\n---\n# A {#install} #\n# Set {a, b}\n# B \\{#if}\n# C {.d}";
    let html = html(text, "");
    let ids = "हिन्दी น้ำ привет-мир x-‿-y install-1 install Two_2 install-2 set-a-b b-if c";
    assert_eq!(values(&html, "id").join(" "), ids);
    assert!(html.contains(">Setup</h2>") && html.contains(">Set {a, b}</h1>"), "{html}");
    assert_eq!(field("## Setup {#install}", "headings[0].text").unwrap(), "Setup");
}

#[test]
fn a_comment_is_not_shown() {
    for (text, shown) in [
        ("a\n\n<!-- b\n\nc -->\n\nd", "<p>a</p><p>d</p>"),
        ("a <!-- b\nc -->d", "<p>a d</p>"),
        ("<div><!-- a --></div>", "<p>&lt;div&gt;&lt;/div&gt;</p>"),
        ("> <!-- a\n> b -->", "<blockquote></blockquote>"),
        ("`<!-- a -->`", "<p><code>&lt;!-- a --&gt;</code></p>"),
    ] {
        assert_eq!(html(text, ""), shown);
    }
}

#[test]
fn the_summary_ends_at_more_or_with_the_first_paragraph() {
    for (text, summary) in [
        ("# T\n\nA *b*.\n\n- c\n\n```\nd\n```\n<!--more-->\ne", "A b. c"),
        ("A <!-- more --> b\n\nc", "A"),
        ("<!--more-->\n\nA\nb\n\nc", "A b"),
        ("<!-- x -->\n\n<img src=a>\n\nA[^n]\n\nb `<!--more-->`\n\n[^n]: N", "A"),
    ] {
        assert_eq!(field(text, "summary").unwrap(), summary);
    }
}

#[test]
fn a_link_from_the_root_gets_the_path_of_the_site() {
    let text = "![](/a.jpg) [b](/) [c](//c.example/) [d](d/) [e][f] <i src='/g'>\n\n[f]: /f#x";
    let [plain, trusted] = ["", "html=true"].map(|keywords| html(text, keywords));
    assert_eq!(values(&plain, "href"), ["/log/", "//c.example/", "d/", "/log/f#x"]);
    assert_eq!(values(&plain, "src"), ["/log/a.jpg", "/g"]);
    assert_eq!(values(&trusted, "src"), ["/log/a.jpg", "/log/g"]);
    assert_eq!(
        html("<p\n data-src=/a HREF=/b> src=/c", "html=true"),
        "<p data-src=/a HREF=/log/b> src=/c"
    );
}

#[test]
fn words_are_counted_in_any_script() {
    let long = "ab ".repeat(1000);
    for (text, count) in [
        ("Sp**ring** tides, twice\na month.", 5),
        ("Привет, мир\u{a0}и हिन्दी भाषा", 5),
        ("안녕 하세요", 2),
        ("今天天气很好。", 6),
        ("「Rust」は**速い**、とても!", 7),
        ("น้ำ ไทย", 5),
        ("abcdefgh ijklmnop  qrstuvwxyz!\tabcdefg é abcdefghijk漢字 abcdefghi", 9),
        (&long, 1000),
    ] {
        assert_eq!(field(text, "words").unwrap(), count.to_string(), "{text}");
    }
}

#[test]
fn front_matter_may_be_json() {
    for text in ["{\n\"a\": \"}\"\n}\nText", "\u{feff}\r\n{ \"a\": \"}\" }\r\n\r\nText"] {
        assert_eq!([field(text, "a").unwrap(), field(text, "summary").unwrap()], ["}", "Text"]);
    }
    for text in ["{\"a\": 1} is JSON", "{{ a }}", "{a}"] {
        assert_eq!(field(text, "summary").unwrap(), text);
    }
    let error = field("{\n  \"a\": 1,\n  draft: true\n}\nText", "a").unwrap_err();
    assert_eq!(error.location().unwrap().to_string(), "/a.md:3:3");
}
