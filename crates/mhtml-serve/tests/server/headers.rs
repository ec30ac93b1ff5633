//! No header is dropped or misread, in either direction.

use crate::client::eventually;
use crate::site::{reply_of, serve};

#[test]
fn a_value_with_an_accent_is_sent() {
    for page in ["<set-header X-Name José>", "X-Name: José\n\n"] {
        assert_eq!(reply_of(page, "").headers("x-name"), ["José"], "{page}");
    }
}

#[test]
fn a_download_is_an_attachment_with_its_whole_name() {
    let expected = "attachment; filename=\"r_sum_.csv\"; filename*=UTF-8''r%C3%A9sum%C3%A9.csv";
    for page in [
        "<set-var rows=a><http::write-download-file rows filename=<get-var posted::x>>",
        "<set-header Content-Disposition \"attachment; filename=résumé.csv\">",
    ] {
        let reply = reply_of(page, "x=r%C3%A9sum%C3%A9.csv");
        assert_eq!(reply.headers("content-disposition"), [expected], "{page}");
    }
}

#[test]
fn a_url_in_a_refresh_or_a_link_is_encoded() {
    let url = "/%C3%A9?q=R%26D%3E";
    for (name, value) in [
        ("refresh", "5; url=@"),
        ("refresh", "0;URL = '@'"),
        ("refresh", "1, @"),
        ("link", "<@>; rel=next, <@>; title=é"),
    ] {
        let page = format!("{name}: {}\n\n", value.replace('@', "/é?q=<get-var posted::x>"));
        assert_eq!(reply_of(&page, "x=R%26D%3E").headers(name), [value.replace('@', url)]);
    }
    assert_eq!(reply_of("<set-header Refresh 30>", "").headers("refresh"), ["30"]);
    assert_eq!(
        reply_of("<set-header Refresh 0;<get-var posted::x>>", "x=javascript:go()").status,
        500
    );
}

#[test]
fn a_page_is_told_that_it_cannot_frame_the_body() {
    let site = serve(&[("a.mhtml", "<set-header Content-Length <get-var posted::x>>café")]);
    site.write("b.mhtml", "<set-header Transfer-Encoding chunked>café");
    for target in ["/a?x=5", "/a?x=4", "/b"] {
        assert_eq!(site.get(target).ok(), "café");
    }
    let is_logged = |words| site.log().iter().any(|it| it.contains(words));
    eventually(|| is_logged("sent as 5, not \"4\"") && is_logged("Transfer-Encoding is left out"));
    assert_eq!(site.log().len(), 2);
}

#[test]
fn a_printed_name_may_have_a_digit() {
    let reply = reply_of("P3P: CP=\"NOI\"\n\nbody", "");
    assert_eq!((reply.headers("p3p"), reply.text()), (vec!["CP=\"NOI\""], "body"));
}

#[test]
fn a_status_without_a_body_has_no_length() {
    let reply = serve(&[("a.mhtml", "<set-status 204>text")]).ask("HEAD /a", &[], "");
    assert_eq!((reply.status, reply.headers("content-length")), (204, vec![]));
}

#[test]
fn a_header_that_a_request_repeats_is_joined() {
    let site = serve(&[(
        "a.mhtml",
        "<get-var mhttpd-received-headers::x-hop>|<get-cookie a><get-cookie b>",
    )]);
    let headers = ["X-Hop: one", "Cookie: a=1", "X-Hop: two", "Cookie: b=2"];
    assert_eq!(site.ask("GET /a", &headers, "").ok(), "one, two|12");
}

#[test]
fn data_is_escaped_for_the_type_of_the_response() {
    for kind in ["application/json", "application/ld+json", "text/javascript"] {
        let page = format!(
            "<set-header Content-Type {kind}>[\"<get-var posted::x>\", <get-var posted::x>]"
        );
        let reply = reply_of(&page, "x=a%22%5C%0A%26");
        let read: [String; 2] = serde_json::from_str(reply.ok()).unwrap();
        assert_eq!(read, ["a\"\\\n&"; 2], "{kind}");
    }
}

#[test]
fn a_range_of_another_version_gets_the_whole_file() {
    let site = serve(&[("a.txt", "0123456789")]);
    let modified = format!("If-Range: {}", site.get("/a.txt").headers("last-modified")[0]);
    let ask = |headers: &[&str]| site.ask("GET /a.txt", headers, "");
    assert_eq!(ask(&["Range: bytes=8-", &modified]).outcome(), (206, "89"));
    for stale in ["If-Range: Thu, 01 Jan 2015 00:00:00 GMT", "If-Range: \"other\""] {
        assert_eq!(ask(&["Range: bytes=8-", stale]).outcome(), (200, "0123456789"));
    }
    assert_eq!(ask(&["Range: bytes=-100"]).text(), "0123456789");
    assert_eq!(ask(&["Range: bytes=-3"]).outcome(), (206, "789"));
}

#[test]
fn text_that_only_looks_like_a_header_is_the_body() {
    let plain = "<set-header Content-Type text/plain>";
    assert_eq!(reply_of(&format!("{plain}Total: 12\n"), "").ok(), "Total: 12\n");
    assert_eq!(reply_of(&format!("{plain}X-A: 1\n\nbody"), "").ok(), "body");
    assert_eq!(reply_of("https://h.example/a", "").ok(), "https://h.example/a");
}

#[test]
fn a_head_starts_with_a_standard_header_or_an_x_one() {
    for text in [
        "Total: 25.50",
        "Note: closed\n\nSorry.",
        "Opening-Hours: 9 to 5\nX-A: 1\n\n",
        "Status: open\n\n",
        "Date: 9 April\n\nDear Ines,",
        "Age: 42\n",
        "Expires: tomorrow\n",
        "Link: see below\n",
        "HTTP/2 is quick\n",
    ] {
        assert_eq!(reply_of(text, "").ok(), text);
    }
    for (name, value) in [
        ("Content-Language", "gd"),
        ("Access-Control-Allow-Origin", "*"),
        ("Expires", "Wed, 09 Apr 2031 17:05:00 GMT"),
        ("Allow", "GET, HEAD"),
        ("X-Tide", "high"),
    ] {
        let reply = reply_of(&format!("{name}: {value}\n\nbody"), "");
        assert_eq!((reply.headers(name), reply.ok()), (vec![value], "body"));
    }
}

#[test]
fn another_name_is_a_header_only_before_an_empty_line() {
    let reply = reply_of("X-A: 1\nHX-Trigger: saved\n\nbody", "");
    assert_eq!((reply.headers("hx-trigger"), reply.ok()), (vec!["saved"], "body"));
    assert_eq!(reply_of("Content-Type: text/plain\nTotal: 25.50\n", "").ok(), "Total: 25.50\n");
}

#[test]
fn nothing_stands_before_an_xml_declaration() {
    let site = serve(&[("a.xml.mhtml", "<set-var a=1>\n<?xml version='1.0'?><a/>")]);
    assert_eq!(site.get("/a.xml").ok(), "<?xml version='1.0'?><a/>");
}
