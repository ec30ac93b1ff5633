//! Form data.

use crate::client::Reply;
use crate::site::{CONFIG, reply_of, serve};

const EACH_X: &str = "<foreach each posted::x>[<get-var each>]</foreach>";
const MULTIPART: &str = "Content-Type: multipart/form-data; boundary=cut";

/// Posts parts, each of them the parameters of its disposition, any further headers, and a value.
fn upload(page: &str, parts: &[(&str, &[u8])]) -> Reply {
    let mut body = b"a preamble\r\n".to_vec();
    for (head, value) in parts {
        body.extend(format!("--cut\r\nContent-Disposition: form-data; {head}\r\n\r\n").bytes());
        body.extend([value, &b"\r\n"[..]].concat());
    }
    body.extend(b"--cut--\r\nan epilogue");
    serve(&[("a.mhtml", page)]).ask("POST /a.mhtml", &[MULTIPART], body)
}

#[test]
fn fields_come_from_the_query_the_path_info_and_the_body_in_turn() {
    let site = serve(&[("a.mhtml", &format!("{EACH_X} <get-var x>"))]);
    for method in ["GET", "POST"] {
        let reply = site.ask(&format!("{method} /a.mhtml/X=c&x=%2541?x=a&x=&x=b"), &[], "x=d%0Ae");
        assert_eq!(reply.ok(), "[a][][b][c][%41][d\ne] a");
    }
}

#[test]
fn url_encoded_data_is_split_and_decoded() {
    let reply = reply_of(EACH_X, "x=a=b&x&&=c&%78=1+2%2B3&x=%E9%9D%92&x=%zz%4&x=%FF&x=%26");
    assert_eq!(reply.ok(), "[a=b][][1 2+3][青][%zz%4][\u{FFFD}][&amp;]");
}

#[test]
fn any_body_that_is_not_multipart_is_url_encoded() {
    let site = serve(&[("a.mhtml", EACH_X)]);
    assert_eq!(site.ask("POST /a.mhtml", &["Content-Type: text/plain"], "x=a+b").ok(), "[a b]");
    let chunks = "POST /a.mhtml HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\
                  Transfer-Encoding: chunked\r\n\r\n3\r\nx=a\r\n1\r\nb\r\n0\r\n\r\n";
    assert_eq!(site.send(chunks).reply().ok(), "[ab]");
}

#[test]
fn a_name_reaches_no_package_and_no_index() {
    let page =
        "<get-var p::x>|<get-var x[1]>|<get-var mhtml::cacheable>|<package-vars posted strip=true>";
    let reply = reply_of(page, "p::x=1&x[1]=2&mhtml::cacheable=3");
    assert_eq!(reply.ok().trim_end(), "|||MHTML::CACHEABLE\nP::X\nX[1]");
}

#[test]
fn fields_are_copied_where_the_site_has_left_room() {
    let page = "<get-var free>|<get-var taken>|<get-var a.b>|<get-var raw-posted::taken>\
                <get-var raw-posted::a.b><get-var posted::free>";
    let site = serve(&[("a.mhtml", page), (CONFIG, "<set-var taken=ours>")]);
    assert_eq!(site.get("/a.mhtml?free=1&taken=2&a.b=3").ok(), "1|ours||231");
    site.write(CONFIG, "<set-var mhtml::posted-only=true>");
    assert_eq!(site.get("/a.mhtml?free=1&taken=2&a.b=3").ok(), "|||231");
}

#[test]
fn fields_are_never_evaluated_and_are_escaped_where_they_land() {
    let page = "<mhtml::post-secure><mhtml::non-executable posted><get-var x><%%eval <get-var x>> \
                <a href=\"?<get-var x>\"><script>f(<get-var y>)</script><a href=\"<get-var y>\">";
    assert_eq!(
        reply_of(page, "x=%3Cadd+1+2%3E&y=javascript:1").ok(),
        "&lt;add 1 2&gt; &lt;add 1 2&gt; <a href=\"?%3Cadd%201%202%3E\">\
         <script>f(\"javascript:1\")</script><a href=\"#\">"
    );
}

#[test]
fn a_part_without_a_file_name_is_a_field_and_is_not_decoded() {
    let parts: [(_, &[u8]); 3] =
        [("name=\"x\"", b"a+%41\r\n--b"), ("name=X", b""), ("NAME=\"x\"", "<青>".as_bytes())];
    assert_eq!(upload(EACH_X, &parts).ok(), "[a+%41\r\n--b][][&lt;青&gt;]");
}

#[test]
fn a_part_with_a_file_name_is_binary_and_each_is_kept() {
    let page = "<foreach name f-filename iter=i><contents-to-hex f[i]>|<get-var name>|\
                <get-var f-type[i]>|</foreach><content-length f>[<content-length f[2]>]\
                <content-length none>[<get-var none-filename>]<var-exists none-type>";
    let parts: [(_, &[u8]); 3] = [
        ("name=\"f\"; filename=\"first\"", b"first"),
        ("name=\"f\"; filename=\"../青 <b>.png\"\r\nContent-Type: Image/PNG", b"\x89\0\r\n"),
        ("name=\"none\"; filename=\"\"\r\nContent-Type: application/octet-stream", b""),
    ];
    assert_eq!(
        upload(page, &parts).ok(),
        "6669727374|first||89000D0A|../青 &lt;b&gt;.png|Image/PNG|5[]0[]true"
    );
}

#[test]
fn an_upload_comes_back_byte_for_byte() {
    let bytes = Vec::from_iter((0..=255).cycle().take(300_000));
    let reply = upload("<http::write-download-file f>", &[("name=f; filename=a", &bytes)]);
    assert!(reply.body == bytes);
}

#[test]
fn a_form_without_parts_has_no_fields() {
    assert_eq!(upload("[<package-vars posted>]", &[]).ok(), "[]");
}

#[test]
fn a_malformed_multipart_body_gets_400() {
    let site = serve(&[("a.mhtml", EACH_X)]);
    let whole = "--cut\r\nContent-Disposition: form-data; name=x\r\n\r\nvalue\r\n--cut--";
    assert_eq!(site.ask("POST /a.mhtml", &[MULTIPART], whole).ok(), "[value]");
    for length in 1..whole.len() {
        assert_eq!(
            site.ask("POST /a.mhtml", &[MULTIPART], &whole[..length]).status,
            400,
            "{length}"
        );
    }
    assert_eq!(
        site.ask("POST /a.mhtml", &["Content-Type: multipart/form-data"], whole).status,
        400
    );
}

#[test]
fn the_body_is_kept_whole_and_standard_input_is_empty() {
    let page = "<contents-to-hex mhtml::raw-content-data>\
                <with-open-stream s *standard-input*>[<stream-get s>]</with-open-stream>";
    assert_eq!(serve(&[("a.mhtml", page)]).ask("POST /a.mhtml", &[], b"{\xFF}").ok(), "7BFF7D[]");
}

#[test]
fn a_loop_over_the_bytes_of_an_upload_is_an_error() {
    let site = serve(&[("a.mhtml", "<foreach file posted::f>x</foreach>")]);
    let body = "--b\r\nContent-Disposition: form-data; name=f; filename=a\r\n\r\nabc\r\n--b--";
    let reply = site.ask("POST /a", &["Content-Type: multipart/form-data; boundary=b"], body);
    assert_eq!(reply.status, 500);
    crate::client::eventually(|| site.log().iter().any(|it| it.contains("bytes, not elements")));
}
