//! A cookie that a page sets is one that a browser keeps.

use crate::site::{reply_of, serve};

#[test]
fn a_cookie_goes_there_and_back() {
    let page = "<set-cookie c <get-var posted::x>><set-cookie d 1 max-age=5 path=/p same-site=strict \
                secure=true http-only=\"\"><get-cookie c>";
    let site = serve(&[("a.mhtml", page)]);
    assert_eq!(
        site.get("/a.mhtml?x=%3Cb%3E;+%C3%A9%2B").headers("set-cookie"),
        [
            "c=%3Cb%3E%3B%20%C3%A9%2B; Path=/; HttpOnly; SameSite=Lax",
            "d=1; Max-Age=5; Path=/p; Secure; SameSite=Strict"
        ]
    );
    let reply = site.ask("GET /a.mhtml", &["Cookie: cc=1; c=%3Cb%3E%3B%20%C3%A9%2B"], "");
    assert_eq!(reply.ok(), "&lt;b&gt;; é+");
}

#[test]
fn it_is_secure_if_the_browser_has_used_https() {
    let site =
        serve(&[("a.mhtml", "<set-cookie a 1><session::initialize><set-cookie b 1 secure=false>")]);
    for (headers, is_https) in [
        (&["X-Forwarded-Proto: https, http"][..], true),
        (&["X-Forwarded-Proto: HTTPS", "X-Forwarded-Proto: http"], true),
        (&["Forwarded: proto=https"], true),
        (&["Forwarded: for=\"[::1]:80\";Proto=\"https\", for=b;proto=http"], true),
        (&["X-Forwarded-Proto: http, https"], false),
        (&["Forwarded: host=https;proto=http"], false),
    ] {
        let reply = site.ask("GET /a", headers, "");
        let secure = reply.headers("set-cookie").into_iter().map(|it| it.contains("; Secure"));
        assert_eq!(Vec::from_iter(secure), [is_https, is_https, false], "{headers:?}");
    }
}

#[test]
fn it_is_secure_where_a_browser_demands_that() {
    for page in [
        "<set-cookie __Host-a 1>",
        "<set-cookie __secure-a 1 path=/p secure=false>",
        "<set-header Set-Cookie \"a=1; SameSite=None\">",
        "Set-Cookie: __Host-a=1; Path=/\n\n",
        "Set-Cookie: __Secure-a=1; Secure\n\n",
    ] {
        assert_eq!(reply_of(page, "").head.matches("; Secure").count(), 1, "{page}");
    }
}

#[test]
fn one_that_a_browser_would_drop_fails_the_page() {
    for page in ["<set-cookie a <get-var posted::x>>", "Set-Cookie: a=<get-var posted::x>\n\n"] {
        let site = serve(&[("a.mhtml", page)]);
        let status = |length| site.get(&format!("/a?x={}", "x".repeat(length))).status;
        assert_eq!([4095, 4096].map(status), [200, 500]);
        assert!(site.log()[0].contains("the cookie `a`: it has 4097 bytes"));
    }
    assert_eq!(reply_of("<set-cookie __Host-a 1 path=/p>", "").status, 500);
}

#[test]
fn data_in_a_printed_cookie_is_no_attribute() {
    let reply = reply_of("Set-Cookie: a=<get-var posted::x>; Path=/\n\n", "x=1;Domain=example");
    assert_eq!(reply.headers("set-cookie"), ["a=1%3BDomain=example; Path=/"]);
}
