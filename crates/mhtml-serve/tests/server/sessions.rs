//! The cookie of a session, and forms from other origins.

use crate::client::Reply;
use crate::site::{CONFIG, HOST, Site, serve};

const PAGES: [(&str, &str); 4] = [
    (
        "in.mhtml",
        "<require session><session::initialize><set-cookie a b><session::renew><set-session-var user=ines>",
    ),
    ("who.mhtml", "[<get-session-var user>]"),
    ("out.mhtml", "<delete-session>"),
    ("field.mhtml", "<get-var sid>"),
];

fn cookie(reply: &Reply) -> Option<String> {
    let own =
        Vec::from_iter(reply.headers("set-cookie").into_iter().filter(|it| it.starts_with("SID=")));
    assert!(own.len() < 2, "{own:?}");
    own.first().map(ToString::to_string)
}

/// The header that names a new session.
fn log_in(site: &Site) -> String {
    format!("Cookie: b=c; {}", cookie(&site.get("/in")).unwrap().split(';').next().unwrap())
}

#[test]
fn a_new_session_sets_a_guarded_cookie() {
    let site = serve(&PAGES);
    let reply = site.get("/in");
    assert_eq!(reply.headers("set-cookie").len(), 2);
    let given = cookie(&reply).unwrap();
    let (id, attributes) = given["SID=".len()..].split_once(';').unwrap();
    assert_eq!((id.len(), attributes), (32, " Path=/; HttpOnly; SameSite=Lax"));
    assert_eq!(site.ask("GET /who", &[&format!("Cookie: SID={id}")], "").ok(), "[ines]");
    assert_eq!((cookie(&site.get("/who")), site.log()), (None, vec![]));
}

#[test]
fn the_cookie_is_secure_under_https_and_keeps_to_the_site() {
    let is_secure = |reply| cookie(&reply).unwrap().contains("; Secure;");
    assert!(is_secure(serve(&PAGES).ask("GET /in", &["X-Forwarded-Proto: https"], "")));
    assert!(is_secure(
        serve(&[PAGES[0], (CONFIG, "<set-var mhtml::forced-protocol=https>")]).get("/in")
    ));
    let below =
        serve(&[PAGES[0], (CONFIG, "<set-var mhtml::base-url=https://isles.example/log/>")]);
    assert!(cookie(&below.get("/log/in")).unwrap().contains("; Path=/log; Secure;"));
}

#[test]
fn an_id_counts_only_in_the_cookie_and_only_if_it_is_ours() {
    let site = serve(&PAGES);
    let (header, other) = (log_in(&site), log_in(&site));
    let id = header.rsplit('=').next().unwrap();
    for request in
        [format!("GET /who?sid={id}"), format!("GET /who.mhtml/SID={id}"), "POST /who".into()]
    {
        assert_eq!(site.ask(&request, &[], format!("sid={id}")).ok(), "[]", "{request}");
    }
    site.ask(&format!("GET /out?sid={id}"), &[&other], "");
    assert_eq!(
        [&header, &other].map(|it| site.ask("GET /who", &[it], "").ok().to_owned()),
        ["[ines]", "[]"]
    );

    let chosen = format!("SID={}", "a".repeat(32));
    site.write("start.mhtml", "<session::initialize>");
    let given = cookie(&site.ask("GET /start", &[&format!("Cookie: {chosen}")], "")).unwrap();
    assert!(!given.starts_with(&chosen));
    // A page that has no sessions may go on using a field of that name.
    assert_eq!(site.get("/field?sid=7").ok(), "7");
}

#[test]
fn logging_out_ends_the_session_and_its_cookie() {
    let site = serve(&PAGES);
    let header = log_in(&site);
    assert!(
        cookie(&site.ask("POST /out", &[&header], "")).unwrap().starts_with("SID=; Max-Age=0;")
    );
    assert_eq!(site.ask("GET /who", &[&header], "").ok(), "[]");
}

#[test]
fn a_change_from_another_origin_has_no_session_and_gets_none() {
    let site = serve(&PAGES);
    let (header, own) = (log_in(&site), format!("Origin: http://{HOST}"));
    let ask =
        |request: &str, headers: &[&str]| site.ask(request, &[headers, &[&header]].concat(), "");
    for foreign in [
        &["Sec-Fetch-Site: cross-site"][..],
        &["Sec-Fetch-Site: same-site", &own],
        &["Origin: http://h.example:8081"],
        &["Origin: null"],
    ] {
        for method in ["POST", "PUT", "PATCH", "DELETE"] {
            assert_eq!(ask(&format!("{method} /who"), foreign).ok(), "[]", "{foreign:?}");
        }
        assert_eq!(["POST /in", "POST /out"].map(|it| cookie(&ask(it, foreign))), [None, None]);
        assert_eq!(ask("GET /who", foreign).ok(), "[ines]");
    }
    for trusted in [
        &[][..],
        &[&*own],
        &["Sec-Fetch-Site: none"],
        &["Sec-Fetch-Site: same-origin", "Origin: null"],
    ] {
        assert_eq!(ask("POST /who", trusted).ok(), "[ines]", "{trusted:?}");
    }
}

#[test]
fn the_configuration_may_name_a_file_and_ask_for_a_session_first() {
    let config = "<set-session-db _saved/visits.db><defun greet><session::initialize></defun>\
                  <set-var mhttpd::per-request-function=greet>";
    let site = serve(&[PAGES[0], PAGES[1], (CONFIG, config)]);
    let header = log_in(&site);
    let id = header.rsplit('=').next().unwrap();
    assert_eq!(
        (site.ask("GET /who", &[&header], "").ok(), site.get(&format!("/who?sid={id}")).ok()),
        ("[ines]", "[]")
    );
    assert!(site.path("_saved/visits.db").exists() && !site.path("site.db").exists());
}
