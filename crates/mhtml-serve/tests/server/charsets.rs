//! A label names the charset that the bytes are in.

use crate::site::{CONFIG, reply_of, serve};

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
            &format!("{latin}é→<script>a='<get-var posted::x>'</script>"),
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
fn plain_text_fails_on_a_character_that_its_charset_lacks() {
    let site = serve(&[("a.mhtml", "Content-Type: text/csv; charset=latin1\n\nŁódź")]);
    assert_eq!(site.get("/a").status, 500);
    assert_eq!(site.log(), ["GET /a: the charset windows-1252 lacks `Ł`"]);
}

const ECHO: (&str, &str) = ("a.mhtml", "<!-- charset=koi8-r --><get-var posted::x>");
const MULTIPART: &str = "Content-Type: multipart/form-data; boundary=b";

fn part(head: &[u8], value: &[u8]) -> Vec<u8> {
    [b"--b\r\nContent-Disposition: form-data; name=x", head, b"\r\n\r\n", value, b"\r\n--b--"]
        .concat()
}

#[test]
fn a_form_is_in_the_charset_that_the_request_or_the_site_names() {
    let (plain, legacy) =
        (serve(&[ECHO]), serve(&[ECHO, (CONFIG, "<set-var mhtml::form-charset=cp1251>")]));
    let named = |charset| format!("{FORM}; charset={charset}");
    for (reply, text) in [
        (plain.ask("POST /a", &[&named("koi8-r")], "x=%C4%C1"), "да"),
        (
            plain.ask(
                "POST /a",
                &[MULTIPART],
                part(b"\r\nContent-Type: a/b; charset=koi8-r", b"\xC4"),
            ),
            "д",
        ),
        (legacy.ask("POST /a", &[MULTIPART], part(b"", b"\xE4\xE0")), "да"),
        (legacy.ask("POST /a", &[&named("utf-8")], "x=%D0%B4"), "д"),
        (legacy.get("/a.mhtml/x=%D0%B4"), "д"),
        // These bytes happen to be UTF-8 too.
        (legacy.get("/a?x=%D0%B8"), "Рё"),
    ] {
        assert_eq!(reply.ok().split_once("-->").unwrap().1, text);
    }
}

#[test]
fn a_form_that_is_not_in_its_charset_gets_400() {
    let site = serve(&[ECHO]);
    let named = |charset| format!("{FORM}; charset={charset}");
    for (request, header, body, cause) in [
        ("GET /a?x=%C4%C1", FORM, &b""[..], "the field `x` is not valid UTF-8"),
        ("GET /a?%FF=1", FORM, b"", "the name of a field is not valid UTF-8"),
        ("GET /a.mhtml/%FF", FORM, b"", "the path is not valid UTF-8"),
        ("POST /a", FORM, b"x=\xE9", "the field `x` is not valid UTF-8"),
        ("POST /a", &named("sjis"), b"x=%81", "the field `x` is not valid Shift_JIS"),
        ("POST /a", &named("runes"), b"x=1", "there is no charset `runes`"),
        ("POST /a", MULTIPART, &part(b"", b"\xE9"), "the field `x` is not valid UTF-8"),
        ("POST /a", MULTIPART, &part(b"; filename=\xE9", b""), "the header of a part is not valid"),
    ] {
        assert_eq!(site.ask(request, &[header], body).status, 400, "{cause}");
        assert!(site.log().last().unwrap().contains(cause), "{:?}", site.log());
    }
}
