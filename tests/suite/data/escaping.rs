//! What data becomes in each place. In a page, `@` stands for the data.

use std::sync::Arc;

use mhtml_eval::{ErrorKind, Kind, Limits, Page, Result, Text};

use super::{Printer, fill};
use crate::support::ENGINE;

/// Checks rows of a page, its data and its output.
#[track_caller]
fn check(rows: &[(&str, &str, &str)]) {
    for (page, data, output) in rows {
        assert_eq!(fill(page, data).unwrap(), *output, "{page} with {data:?}");
    }
}

/// Checks rows of a script, its data and what it becomes.
#[track_caller]
fn check_scripts(rows: &[(&str, &str, &str)]) {
    for (script, data, output) in rows {
        let wrap = |script| format!("<script>{script}</script>");
        check(&[(&wrap(script), data, &wrap(output))]);
    }
}

#[test]
fn text_and_attributes() {
    check(&[
        ("<p>@", "&<>\"' =`é", "<p>&amp;&lt;&gt;&quot;&#39; =`é"),
        ("<p title='@'>", "'a b'", "<p title='&#39;a b&#39;'>"),
        ("<p id=@>", "a b=`\n", "<p id=a&#32;b&#61;&#96;&#10;>"),
        ("<p id=@ hidden>", "", "<p id=\"\" hidden>"),
        ("<p id=@@ hidden>", "", "<p id=\"\" hidden>"),
        ("<p id=@a hidden>", "", "<p id=a hidden>"),
        ("<p id=<raw @> hidden>", "", "<p id=\"\" hidden>"),
        ("<h@ data-@=a>", "2", "<h2 data-2=a>"),
        ("<p @>", "", "<p >"),
    ]);
}

#[test]
fn data_in_markup_is_a_located_error() {
    for page in ["<b@>", "</@>", "<p @>", "<p a@=b>", "<p a=''@>", "<iframe srcdoc='<b>@'>"] {
        let error = fill(page, "x").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnsafeData, "{page}");
        assert_eq!(error.location().map(|it| it.span().start), page.find('@'), "{page}");
    }
}

#[test]
fn data_finishes_nothing_that_source_began() {
    check(&[
        ("&@", "lt;", "&amp;lt;"),
        ("&#@;", "60", "&#&#54;0;"),
        ("<!-- @> -->", "--", "<!-- -- > -->"),
        ("<!--@> -->", "", "<!-- > -->"),
        ("<!-- @ -->", "a--b", "<!-- a--b -->"),
        ("<!--><p id=@>", " ", "<!--><p id=&#32;>"),
        ("<title></t@></title>", "itle", "<title></t&#105;tle></title>"),
        ("<style></s@></style>", "tyle", "<style></s\\74 yle></style>"),
        ("<script>'</s@>'</script>", "cript", "<script>'</s\\u0063ript>'</script>"),
        ("<svg><![CDATA[@>]]>", "]]", "<svg><![CDATA[]]]]><![CDATA[>]]>"),
    ]);
}

#[test]
fn only_some_elements_hold_markup() {
    check(&[
        ("<textarea><a href=@>", "x:y z", "<textarea><a href=x:y z>"),
        ("<TITLE></TITLE ><a href=@>", "x:y", "<TITLE></TITLE ><a href=#>"),
        ("<svg><title><a href=@>", "x:y", "<svg><title><a href=#>"),
        ("<svg><script/>@", "a", "<svg><script/>a"),
        ("<svg></svg><script/>@", "a", "<svg></svg><script/>\"a\""),
        ("<svg><script>&quot;@", "a", "<svg><script>&quot;a"),
        ("<script><!--<script></script>\n@", "a", "<script><!--<script></script>\n\"a\""),
        (
            "<?xml ?><s:script>@</s:script>@",
            "\u{1}",
            "<?xml ?><s:script>\"\\u0001\"</s:script>\u{fffd}",
        ),
    ]);
}

#[test]
fn urls() {
    check(&[
        ("<a href='/@?q=@#@'>", "a b&é", "<a href='/a b&amp;é?q=a%20b%26%C3%A9#a%20b%26%C3%A9'>"),
        ("<a href='@'>", "MailTo:a?b=c d", "<a href='MailTo:a?b=c d'>"),
        ("<a href='sms:@'>", "+44", "<a href='sms:+44'>"),
        ("<a href='/@'>", "a:b", "<a href='/a:b'>"),
        ("<a href='javascript:go(@)'>", "12", "<a href='javascript:go(12)'>"),
        ("<img src='data:image/png;base64,@'>", "AA==", "<img src='data:image/png;base64,AA=='>"),
        ("<img srcset='/@ 2x'>", "a, b", "<img srcset='/a%2C%20b 2x'>"),
        ("<img srcset='@'>", "a 1x, b 2x", "<img srcset='a 1x, b 2x'>"),
    ]);
}

#[test]
fn a_url_with_a_harmful_scheme_is_replaced_whole() {
    let values = [
        ("@", " \u{1}jAva\tscript:go()"),
        ("@:go()", "javascript"),
        ("java@", "script:go()"),
        ("javascript@", ":go()"),
        ("@&colon;go()", "javascript"),
        ("&#x6a;@&#58", "avascript"),
        ("@script:go()", "java"),
        ("javascript:go('@')", "a"),
        ("data:text/html,@", "a"),
        ("data:image/@,a", "svg+xml"),
        ("<html-escape @>", "javascript:go()"),
        ("<url-encode @>:go()", "javascript"),
    ];
    for (value, data) in values {
        check(&[(&format!("<a href=\"{value}\" id=a>"), data, "<a href=\"#\" id=a>")]);
    }
    check(&[
        ("<a XLINK:HREF=@ id=a>", "x:y", "<a XLINK:HREF=# id=a>"),
        ("<img srcset='@'>", "a 1x,x:y", "<img srcset='#'>"),
        ("<svg><animate values='a;@'>", "x:y", "<svg><animate values='#'>"),
    ]);
}

#[test]
fn data_in_code_is_a_string_or_a_number() {
    check_scripts(&[
        ("f(@)", "</script>'\n", r#"f("\u003C\/script\u003E\u0027\n")"#),
        ("f(@)", "-1.50", "f(-1.50)"),
        ("f(@)", "007", "f(\"007\")"),
        ("f(@)", "", "f(\"\")"),
        ("f(@@)", "a", "f(\"aa\")"),
        ("a -@", "-1", "a - -1"),
    ]);
    check(&[
        ("<p onclick=\"f(@)\">", "a", "<p onclick=\"f(&quot;a&quot;)\">"),
        (
            "<p onclick=\"f(&apos;@&#39;, @)\">",
            "a",
            "<p onclick=\"f(&apos;a&#39;, &quot;a&quot;)\">",
        ),
        ("<p onclick=@ id=a>", "", "<p onclick=&quot;&quot; id=a>"),
    ]);
}

#[test]
fn data_stays_inside_a_literal_or_a_comment() {
    check_scripts(&[
        ("'@'", "\\'\u{2028}", r"'\\\u0027\u2028'"),
        (r"'\@'", "\\", r"'\\\\'"),
        ("`@ ${@}`", "${a}", r#"`\u0024\u007Ba\u007D ${"${a}"}`"#),
        ("/@/", "a.*/", r"/a\u002E\u002A\//"),
        ("/@/", "", "/(?:)/"),
        ("/* @/ */", "*", r"/* \u002A/ */"),
        ("// @", "\nf", r"// \nf"),
    ]);
}

#[test]
fn quotes_elsewhere_in_a_script_do_not_mislead() {
    let starts = [
        "// it's\n",
        "/* ' */",
        "/*/ ' */",
        "<!-- it's\n",
        "\n--> it's\n",
        r"'\'';",
        "/'/;",
        "/[/']/;",
        "return /'/;",
        "if (a) /'/;",
        "{} /'/;",
        "a = b / 2;",
        "a = (b) / 2;",
        "a = b[0] / 2;",
        "a = b++ / 2;",
        "a = b.return / 2;",
        "a = 1. / 2;",
        "a = {} / 2;",
        "a-->0;",
        "`${{a: `'`}}`;",
    ];
    for start in starts {
        check_scripts(&[(&format!("{start} @"), "a", &format!("{start} \"a\""))]);
    }
}

#[test]
fn styles() {
    check(&[
        ("<p style='color:@'>", "#0a0", "<p style='color:#0a0'>"),
        ("<p style='width:@'>", "1.5%;a:b(", r"<p style='width:1.5%\3B a\3A b\28 '>"),
        ("<style>a{b:'@'}</style>", "'}<", r"<style>a{b:'\27 \7D \3C '}</style>"),
    ]);
}

#[test]
fn a_style_takes_harmless_functions_and_whole_urls() {
    check(&[
        ("<p style='color:@'>", "hsl(1 2% 3% / 50%)", "<p style='color:hsl(1 2% 3% / 50%)'>"),
        ("<style>a{width:@}", "calc((1px + 2em) * 3)", "<style>a{width:calc((1px + 2em) * 3)}"),
        ("<p style='a:@'>", "url(b)", r"<p style='a:url\28 b\29 '>"),
        ("<p style='a:@'>", "rgb(1/*)", r"<p style='a:rgb\28 1\2F \2A \29 '>"),
        ("<p style='a:url@'>", "(b)", r"<p style='a:url\28 b\29 '>"),
        ("<p style='a:URL(@) @'>", "a b.png", "<p style='a:URL(a%20b.png) a b.png'>"),
        ("<style>a{b:url('/f?q=@')}", "R&D", "<style>a{b:url('/f?q=R%26D')}"),
    ]);
}

#[test]
fn urls_outside_links() {
    check(&[
        ("<p data-src='/f?q=@' data-note='?@'>", "&", "<p data-src='/f?q=%26' data-note='?&amp;'>"),
        (
            "<meta content='5; URL=/f?q=@' http-equiv=refresh>",
            "&",
            "<meta content='5; URL=/f?q=%26' http-equiv=refresh>",
        ),
        (
            "<meta http-equiv=Refresh content='0;url=@'>",
            "javascript:a",
            "<meta http-equiv=Refresh content='0;url=#'>",
        ),
        (
            "<meta http-equiv=refresh content='@'>",
            "0;javascript:a",
            "<meta http-equiv=refresh content='#'>",
        ),
        (
            "<meta name=description content='@'>",
            "5, note: a",
            "<meta name=description content='5, note: a'>",
        ),
        (
            "<img srcset='@'>",
            "my photo.png 1x, a b.png 2x",
            "<img srcset='my%20photo.png 1x, a%20b.png 2x'>",
        ),
        ("<a href='@'>", "data:image/png;base64,AA", "<a href='#'>"),
        ("<img src='@'>", "data:text/html,a", "<img src='#'>"),
    ]);
    for url in ["sms:1", "ftp://h.example/a", "webcal://h.example/a", "geo:56.4,-5.5"] {
        check(&[("<a href='@'>", url, &format!("<a href='{url}'>"))]);
    }
}

#[test]
fn a_template_ends_wherever_its_script_does() {
    check(&[
        (
            "<script type=text/template><b title='</script><script>@",
            "a",
            "<script type=text/template><b title='</script><script>\"a\"",
        ),
        ("<script type=module type=text/html>@", "a", "<script type=module type=text/html>\"a\""),
        ("<script type=text/plain>@", "a", "<script type=text/plain>\"a\""),
    ]);
}

#[test]
fn what_was_escaped_by_hand_is_not_escaped_twice_and_is_safe_elsewhere() {
    check(&[
        ("<p title='<html-escape @>'>", "a&'", "<p title='a&amp;&#39;'>"),
        ("<p title=<html-escape @>>", "a& b", "<p title=a&amp;&#32;b>"),
        ("<a href='?<html-escape @>'>", "&", "<a href='?%26'>"),
        ("<p onclick=\"'<html-escape @>'\">", "'", r#"<p onclick="'\u0026#39;'">"#),
        ("<a href='?<url-encode @>'>", "a b", "<a href='?a%20b'>"),
        ("<script>f(<url-encode @>)</script>", "a b", "<script>f(\"a%20b\")</script>"),
        ("<script>f(<to-json v>)</script>", "<", r#"<script>f("\u003c")</script>"#),
        ("<script>\"<to-json v>\"</script>", "a", r#"<script>"\u0022a\u0022"</script>"#),
        ("<p title=\"<to-json v>\">", "a", "<p title=\"&quot;a&quot;\">"),
        ("<raw \"<script>\">@", "a", "<script>\"a\""),
    ]);
}

/// What is printed when pieces of source, and `data` for each `@`, are printed one by one.
fn print(pieces: &[&'static str], data: &str) -> Result<String> {
    let printer = Arc::new(Printer::default());
    let text = |piece| if piece == "@" { Text::data(data) } else { Text::from(piece) };
    let mut session = ENGINE.session().with_host(printer.clone());
    session.act(|call| pieces.iter().try_for_each(|piece| call.print(&text(*piece))))?;
    Ok(printer.printed())
}

#[test]
fn printing_remembers_its_place() {
    assert_eq!(print(&["<scr", "ipt>f(", "@"], "a").unwrap(), "<script>f(\"a\"");
    assert_eq!(print(&["<p id=", "@", " b>"], "").unwrap(), "<p id=\"\" b>");
    assert_eq!(print(&["<a href='", "@", "/b'>"], "x:y").unwrap(), "<a href='#'>");
    let too_late = print(&["<a href='", "@", ":go()'>"], "javascript").unwrap_err();
    assert_eq!(too_late.kind(), ErrorKind::UnsafeData);
}

#[test]
fn escaping_counts_against_the_memory_limit() {
    let engine = mhtml_stdlib::builder().limits(Limits::default().memory(1 << 20)).build();
    let render = |character: &str| {
        let mut session = engine.session();
        session.set("v", Text::of(Kind::Data, character.repeat(200_000)))?;
        session.render(&Page::new("page", "<get-var v>"))
    };
    assert!(render("a").is_ok());
    assert_eq!(render("\"").unwrap_err().kind(), ErrorKind::MemoryLimit);
}
