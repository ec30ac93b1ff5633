//! The status, the headers and the body.

use crate::site::{reply_of, serve};

#[test]
fn a_page_is_uncached_html_by_default() {
    let reply = reply_of("é", "");
    assert_eq!(reply.headers("content-type"), ["text/html; charset=utf-8"]);
    assert_eq!(reply.headers("cache-control"), ["no-cache"]);
    assert_eq!(reply.headers("content-length"), ["2"]);
    assert!(reply.headers("location").is_empty() && reply.headers("last-modified").is_empty());
}

#[test]
fn tags_set_the_response_from_anywhere() {
    let reply = reply_of(
        "a<set-header X-A 1><set-status 410>b<set-header x-a <get-var posted::x>>",
        "x=2%0D%0AX-B:+3",
    );
    assert_eq!(reply.outcome(), (410, "ab"));
    assert_eq!((reply.headers("x-a"), reply.headers("x-b")), (vec!["2X-B: 3"], vec![]));
    for page in ["<set-status 99>", "<set-header <get-var posted::x> 1>", "<set-cookie \"a b\" 1>"]
    {
        assert_eq!(reply_of(page, "x=X-A").status, 500, "{page}");
    }
}

#[test]
fn a_status_without_a_body_has_none() {
    for status in [204, 304] {
        assert_eq!(reply_of(&format!("<set-status {status}>text"), "").outcome(), (status, ""));
    }
}

#[test]
fn headers_may_be_printed() {
    let page = "HTTP/1.0 201 Made\nx-a: 1\n\t2<concat \"\\r\">\nSet-Cookie: a=1\nSet-Cookie: b=2\n\
                X-Empty:\nContent-length: 99\nTransfer-Encoding: chunked\n\n\nX-B: body";
    let reply = reply_of(page, "");
    assert_eq!(reply.outcome(), (201, "\nX-B: body"));
    assert_eq!(
        (reply.headers("x-a"), reply.headers("set-cookie")),
        (vec!["1 2"], vec!["a=1", "b=2"])
    );
    assert_eq!(reply.headers("content-length"), ["10"]);
    assert!(!reply.head.contains("X-Empty") && !reply.head.contains("chunked"));
}

#[test]
fn the_first_other_line_starts_the_body() {
    for (page, status, body) in [
        ("HTTP/1.1 201 Made\nStatus: 404 Gone\n<p>", 404, "<p>"),
        (";;; a comment\nStatus: 404\n\nbody", 404, "body"),
        ("\nStatus: 404\n", 200, "\nStatus: 404\n"),
        ("HTTP 404\n", 200, "HTTP 404\n"),
        ("X2: a\n", 200, "X2: a\n"),
        ("<set-var r=\"Status: 403\\n\\nno\">a<replace-page contents=r>", 403, "no"),
    ] {
        assert_eq!(reply_of(page, "").outcome(), (status, body), "{page}");
    }
}

#[test]
fn data_makes_no_header_and_is_not_escaped_in_one() {
    let query = "line=Status:+404%0A&name=Status&value=%3Ca%3E%26%0D%0AStatus:+404";
    assert_eq!(reply_of("<get-var posted::line>", query).ok(), "Status: 404\n");
    assert_eq!(reply_of("<get-var posted::name>: 404\n", query).ok(), "Status: 404\n");
    let reply = reply_of("X-A: <get-var posted::value>\n\nbody", query);
    assert_eq!((reply.ok(), reply.headers("x-a")), ("body", vec!["<a>&Status: 404"]));
}

#[test]
fn a_location_means_302() {
    assert_eq!(reply_of("X-A: 1\nLocation: /b\n", "").location(), "http://h.example:8080/b");
    assert_eq!(reply_of("Location: b\n", "").location(), "b");
    assert_eq!(reply_of("Status: 301\nLocation: /b\n", "").status, 301);
}

#[test]
fn redirect_keeps_the_cookies_and_a_status_of_its_sort() {
    let reply = reply_of("a<set-cookie c 1><redirect b.mhtml?x=<get-var posted::x>>", "x=1%0D%0A2");
    assert_eq!((&*reply.location(), reply.text()), ("http://h.example:8080/b.mhtml?x=1%0A2", ""));
    assert_eq!(reply.headers("set-cookie").len(), 1);
    assert_eq!(reply_of("<set-status 303><redirect /b>", "").status, 303);
    assert_eq!(reply_of("<set-status 404><redirect /b>", "").status, 302);
    assert_eq!(reply_of("<redirect>", "").status, 204);
}

#[test]
fn data_is_escaped_only_in_markup() {
    for (content_type, body) in
        [("text/plain; charset=utf-8", "<b>"), ("image/svg+xml", "&lt;b&gt;")]
    {
        let printed = format!("Content-type: {content_type}\n\n<get-var posted::x>");
        let set = format!("<get-var posted::x><set-header Content-Type {content_type}>");
        for reply in [printed, set].map(|page| reply_of(&page, "x=%3Cb%3E")) {
            assert_eq!((reply.ok(), reply.headers("content-type")), (body, vec![content_type]));
        }
    }
}

#[test]
fn text_is_sent_in_the_charset_that_the_response_names() {
    assert_eq!(reply_of("Content-type: text/html; charset=latin1\n\né", "").body, b"\xE9");
    assert_eq!(reply_of("Content-type: text/html; charset=sjis\n\n¥", "").body, b"&#165;");
}

#[test]
fn log_markers_are_replaced_before_the_length_is_counted() {
    let reply = reply_of("<debugging-output><page-debug hello>", "");
    assert!(reply.ok().contains("hello") && !reply.ok().contains("DEBUGGING"), "{}", reply.ok());
    assert_eq!(reply.headers("content-length"), [reply.body.len().to_string()]);
}

#[test]
fn standard_output_replaces_the_response() {
    let page = "dropped<with-open-stream s *standard-output*>\
                <stream-put s \"Status: 202\\n\\n<get-var posted::x>\"></with-open-stream>dropped";
    assert_eq!(reply_of(page, "x=%26").outcome(), (202, "&amp;"));
}

#[test]
fn bytes_that_are_no_text_reach_the_client_whole() {
    let put = "<with-open-stream s *standard-output*><stream-put-contents s b></with-open-stream>";
    for send in [put, "<replace-page contents=b>"] {
        for hex in ["3CFF42FE", "<get-var posted::x>"] {
            let page =
                format!("<set-header Content-Type image/png><hex-to-contents {hex} b>{send}");
            assert_eq!(reply_of(&page, "x=3CFF42FE").body, b"<\xFFB\xFE", "{page}");
        }
    }
}

#[test]
fn printed_bytes_that_are_data_are_escaped_for_the_type() {
    for (kind, expected) in [("text/html", "\"&quot;\""), ("application/json", "\"\\u0022\"")] {
        let page = format!(
            "<set-header Content-Type {kind}><hex-to-contents <get-var posted::x> b><hex-to-contents 22 quote>\
             <with-open-stream s *standard-output*><stream-put-contents s quote>\
             <stream-put-contents s b><stream-put-contents s quote></with-open-stream>"
        );
        assert_eq!(reply_of(&page, "x=22").ok(), expected);
        assert_eq!(reply_of(&page, "x=22FF").status, 500);
    }
}

#[test]
fn a_download_ends_the_page() {
    let rows = "<set-status 404><set-var rows[]=\"a: b\\n<get-var posted::x>\">dropped";
    let reply = reply_of(&format!("{rows}<http::write-download-file rows>dropped"), "x=%26");
    assert_eq!(reply.ok(), "a: b\n&");
    assert_eq!(reply.headers("content-type"), ["application/data"]);
    assert_eq!(reply.headers("content-disposition"), ["attachment; filename=download.csv"]);

    let reply = reply_of(
        "<http::write-download-file posted::x filename=<get-var posted::x> type=text/csv>",
        "x=a%22b",
    );
    assert_eq!(reply.headers("content-type"), ["text/csv; charset=utf-8"]);
    assert_eq!(reply.headers("content-disposition"), [r#"attachment; filename="a\"b""#]);
}

#[test]
fn a_download_of_no_variable_fails() {
    let site = serve(&[("a.mhtml", "<http::write-download-file rows>")]);
    assert_eq!(site.get("/a").status, 500);
    assert!(site.log()[0].contains("there is no variable `rows`"));
}

#[test]
fn the_old_markers_pass_through() {
    let page = "<HEADER><FOOTER><ERROR-MESSAGE><RETURN-TO-URL>";
    assert_eq!(reply_of(page, "").ok(), page);
}
