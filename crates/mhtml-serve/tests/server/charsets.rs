//! A label names the charset that the bytes are in.

use crate::site::{reply_of, serve};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";

#[test]
fn a_text_file_is_labelled_as_utf_8() {
    let site = serve(&[]);
    for (name, content, label) in [
        ("a.txt", &b"caf\xC3\xA9"[..], "text/plain; charset=utf-8"),
        ("b.js", b"f()", "text/javascript; charset=utf-8"),
        ("e.png", b"\x89PNG", "image/png"),
    ] {
        site.write(name, content);
        let reply = site.get(&format!("/{name}"));
        assert_eq!((reply.headers("content-type"), &reply.body[..]), (vec![label], content));
    }
}

#[test]
fn a_page_is_sent_in_the_charset_that_it_names() {
    let latin = "<set-header Content-Type \"text/html; charset=latin1\">";
    for (page, label, body) in [
        ("<set-header Content-Type text/plain>é", "text/plain; charset=utf-8", &b"\xC3\xA9"[..]),
        (
            &format!("{latin}é→<script>a='<get-var x>'</script>"),
            "text/html; charset=latin1",
            b"\xE9&#8594;<script>a='\\u2192'</script>",
        ),
        (
            "<set-header Content-Type text/xml><?xml version='1.0' encoding='latin1'?><a>é</a>",
            "text/xml; charset=windows-1252",
            b"<?xml version='1.0' encoding='latin1'?><a>\xE9</a>",
        ),
    ] {
        let reply = reply_of(page, "x=%E2%86%92");
        assert_eq!((reply.headers("content-type"), &reply.body[..]), (vec![label], body));
    }
}

#[test]
fn a_form_is_read_in_the_charset_of_its_page() {
    let site = serve(&[(
        "a.mhtml",
        "<set-header Content-Type \"text/html; charset=koi8-r\"><string-eq <get-var x> да>",
    )]);
    assert_eq!(site.ask("POST /a", &[FORM], "x=%C4%C1").ok(), "true");
    assert_eq!(site.get("/a?x=%C4%C1").ok(), "true");
}
