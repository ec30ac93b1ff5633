//! What a page is told of its request.

use crate::client::Reply;
use crate::site::{CONFIG, Site, serve};

const UNSET: &str = "(unset)";

/// Checks the variables that the page `name` has when `ask` asks for it.
#[track_caller]
fn check(site: &Site, name: &str, ask: impl Fn() -> Reply, expected: &[(&str, &str)]) {
    let show = |it| format!("({it}) <if <var-exists {it}> <raw <get-var-once {it}[]>> {UNSET}>;");
    site.write(name, String::from_iter(expected.iter().map(|(name, _)| show(name))));
    let expected = expected.iter().map(|(name, value)| format!("({name}) {value}"));
    assert_eq!(Vec::from_iter(ask().ok().split_terminator(';')), Vec::from_iter(expected));
}

#[test]
fn the_page_is_told_where_it_is() {
    let site = serve(&[]);
    let root = site.path("").display().to_string();
    let (prefix, location) = ("http://h.example:8080", "/shop/cart.mhtml/x?n=1/2");
    let (full, folder) = (format!("{prefix}{location}"), format!("{prefix}/shop"));
    let expected = [
        ("mhtml::include-prefix", &*root),
        ("mhtml::document-root", &root),
        ("mhtml::relative-prefix", "/shop"),
        ("mhtml::current-doc", "cart.mhtml"),
        ("mhtml::path-info", "/x"),
        ("mhtml::server-name", "h.example"),
        ("mhtml::server-port", "8080"),
        ("mhtml::http-to-host", prefix),
        ("mhtml::http-prefix", prefix),
        ("mhtml::http-prefix-sans-sid", prefix),
        ("mhtml::location", location),
        ("mhtml::location-sans-sid", location),
        ("mhtml::current-url", location),
        ("mhtml::current-url-sans-sid", location),
        ("mhtml::full-url", &full),
        ("mhtml::full-url-sans-sid", &full),
        ("mhtml::url-to-dir", &folder),
        ("mhtml::url-to-dir-sans-sid", &folder),
        ("mhtml::cookie-compatible", "true"),
        ("mhtml::unparsed-headers", "true"),
        ("env::request_method", "GET"),
        ("env::server_protocol", "HTTP/1.1"),
        ("env::query_string", "n=1/2"),
        ("env::path_info", "/x"),
        ("env::script_name", "cart.mhtml"),
        ("env::path_translated", &format!("{root}/shop/cart.mhtml")),
        ("env::webbasedir", &root),
        ("env::server_name", "h.example"),
        ("env::server_port", "8080"),
        ("env::server_software", concat!("mhtml ", env!("CARGO_PKG_VERSION"))),
        ("env::remote_addr", "127.0.0.1"),
        ("env::remote_host", "127.0.0.1"),
        ("env::http_host", "h.example:8080"),
        ("mhttpd::method", "GET"),
        ("mhttpd::location", location),
        ("mhttpd::protocol", "HTTP"),
        ("mhttpd::protocol-version", "1.1"),
        ("mhttpd::requester", "127.0.0.1"),
        ("mhttpd::requester-addr", "127.0.0.1"),
    ];
    check(&site, "shop/cart.mhtml", || site.get(location), &expected);
}

#[test]
fn the_page_is_told_the_headers() {
    let site = serve(&[(CONFIG, "<set-var mhtml::exec-path=/opt/bin>")]);
    let headers = [
        "Referer: /from",
        "Cookie: a=%41",
        "Cookie: b=\"q\"",
        "User-Agent: tester",
        "Authorization: Basic eA==",
        "Content-Type: text/plain",
        "Accept-Language: gd",
        "Accept-Language: cy",
    ];
    let expected = [
        ("mhtml::referer", "/from"),
        ("mhtml::cookies", "a=%41\nb=\"q\""),
        ("env::http_referer", "/from"),
        ("env::http_user_agent", "tester"),
        ("env::http_authorization", "Basic eA=="),
        ("env::content_type", "text/plain"),
        ("env::content_length", "3"),
        ("env::request_method", "POST"),
        ("env::path", "/opt/bin"),
        ("mhttpd-received-headers::accept-language", "gd, cy"),
    ];
    check(&site, "a.mhtml", || site.ask("POST /a.mhtml", &headers, "x=1"), &expected);
    let cookie = [("env::http_cookie", "a=1")];
    check(&site, "a.mhtml", || site.ask("GET /a.mhtml", &["Cookie: a=1"], ""), &cookie);
}

#[test]
fn what_a_request_lacks_is_unset_or_empty() {
    let site = serve(&[]);
    let unset = ["path-info", "referer", "cookies", "remote-user"].map(|it| format!("mhtml::{it}"));
    let hidden = ["http_host", "http_cookie", "http_referer", "content_length", "content_type"];
    let hidden = hidden.iter().chain(&["cargo_pkg_name"]).map(|it| format!("env::{it}"));
    let empty =
        ["query_string", "path_info", "http_user_agent", "http_authorization", "remote_user"];
    let (unset, empty) =
        (Vec::from_iter(hidden.chain(unset)), empty.map(|it| format!("env::{it}")));
    let prefix = format!("http://{}", site.running.address());
    let others = [
        ("mhtml::relative-prefix", ""),
        ("mhtml::http-prefix", &prefix),
        ("env::server_protocol", "HTTP/1.0"),
    ];
    let expected = unset.iter().map(|it| (&**it, UNSET)).chain(empty.iter().map(|it| (&**it, "")));
    let ask = || site.send("GET /a.mhtml HTTP/1.0\r\n\r\n").reply();
    check(&site, "a.mhtml", ask, &Vec::from_iter(expected.chain(others)));
}

#[test]
fn the_location_names_the_file_only_if_a_folder_chose_it() {
    let site =
        serve(&[("d/index.mhtml", "<get-var mhtml::location> <get-var mhtml::current-doc>")]);
    assert_eq!(site.get("/d/?a=%41").ok(), "/d/index.mhtml?a=%41 index.mhtml");
    assert_eq!(site.get("/d/index").ok(), "/d/index index.mhtml");
}

#[test]
fn the_prefix_leaves_out_the_usual_port() {
    let site = serve(&[
        ("a.mhtml", "<get-var mhtml::server-port> <get-var mhtml::http-prefix>"),
        (CONFIG, ""),
    ]);
    let ask = |header: &str| site.send(format!("GET /a.mhtml HTTP/1.0\r\n{header}\r\n")).reply();
    assert_eq!(ask("Host: h.example:80\r\n").ok(), "80 http://h.example");
    assert_eq!(ask("Host: [::1]:443\r\n").ok(), "443 http://[::1]:443");
    let settings =
        "mhtml::forced-protocol=https mhtml::server-name=ours.example mhtml::server-port=444";
    site.write(CONFIG, format!("<set-var {settings}>"));
    assert_eq!(ask("Host: h.example\r\n").ok(), "443 https://h.example");
    assert_eq!(ask("").ok(), "444 https://ours.example:444");
    assert_eq!(ask("Host: a b/c\r\n").ok(), "444 https://ours.example:444");
}

#[test]
fn all_text_of_a_request_is_data() {
    let names = [
        "mhtml::path-info",
        "mhtml::referer",
        "mhtml::cookies",
        "env::http_user_agent",
        "env::http_authorization",
        "env::content_type",
        "mhttpd-received-headers::x-any",
    ];
    let page = names.map(|name| format!("<get-var {name}>")).concat() + "<get-cookie c>";
    let headers = ["Referer", "User-Agent", "Authorization", "Content-Type", "X-Any"];
    let headers = headers.map(|name| format!("{name}: <add 1 2>"));
    let headers = [&headers.each_ref().map(String::as_str)[..], &["Cookie: c=<add 1 2>"]].concat();
    let reply = serve(&[("a.mhtml", &page)]).ask("POST /a.mhtml/%3Cadd%201%202%3E", &headers, "x");
    assert_eq!(reply.ok().matches("&lt;add 1 2&gt;").count(), names.len() + 1);
}
