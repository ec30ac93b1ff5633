//! The cookie of a session.

use crate::client::Reply;
use crate::site::{CONFIG, Site, serve};

const PAGES: [(&str, &str); 4] = [
    (
        "in.mhtml",
        "<require session><session::initialize><set-cookie a b><session::renew><set-session-var user=ines>",
    ),
    ("who.mhtml", "[<get-session-var user>]"),
    ("out.mhtml", "<delete-session>"),
    ("keep.mhtml", "<set-session-var a=1>"),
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
    let copies = "<defun copy><copy-package posted default><package-delete posted></defun>\
                  <set-var mhtml::per-page-function=copy>";
    let site = serve(&[PAGES[0], PAGES[1], PAGES[2], (CONFIG, copies)]);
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
    site.write("field.mhtml", "<get-var sid>");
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
fn ours_is_found_among_cookies_of_the_same_name() {
    let site = serve(&PAGES);
    let ours = log_in(&site).replace("Cookie: b=c; ", "");
    for other in ["SID=other".into(), "SID=".into(), format!("SID={}", "a".repeat(32))] {
        for header in [format!("Cookie: {other}; {ours}"), format!("Cookie: {ours}; {other}")] {
            assert_eq!(site.ask("GET /who", &[&header], "").ok(), "[ines]", "{header}");
        }
    }
}

#[test]
fn the_cookie_lasts_as_long_as_a_lifetime_that_the_site_chooses() {
    let site = serve(&PAGES);
    let given = |page: &str, headers: &[&str]| {
        site.write("a.mhtml", page);
        cookie(&site.ask("GET /a", headers, "")).unwrap_or_default()
    };
    let month = "; Max-Age=2592000;";
    assert!(given("<session::initialize 43200>", &[]).contains(month));
    assert!(given("<set-var mhtml::session-timeout=43200><create-session>", &[]).contains(month));
    let header = log_in(&site);
    assert!(given("<set-session-timeout 43200>", &[&header]).contains(month));
    assert_eq!(given("<session::initialize 43200>", &[&header]), "");
    // A use puts off the end of the session, and so of the cookie, but not of somebody else's.
    let age = "<sql::query \"update mhtml_sessions set expires = expires - 600000\">";
    assert!(given(&format!("{age}<get-session-var user>"), &[&header]).contains(month));
    let id = header.rsplit('=').next().unwrap();
    assert_eq!(given(&format!("{age}<set-var sid={id}><get-session-var user>"), &[]), "");
    assert!(given("<session::renew>", &[&header]).contains(month));
}

#[test]
fn a_cookie_that_has_run_out_still_leads_to_the_timeout_page() {
    let site = serve(&[
        ("a.mhtml", "<session::initialize 30 /late>"),
        ("b.mhtml", "<require-session missing=new timeout=late>"),
        PAGES[2],
    ]);
    let mark = "had-session=1; Path=/; HttpOnly; SameSite=Lax";
    assert!(site.get("/a").headers("set-cookie").contains(&mark));
    let ask = |request| site.ask(request, &["Cookie: had-session=1"], "");
    assert!(ask("GET /a").location().ends_with("/late"));
    assert_eq!([ask("GET /b").ok(), site.get("/b").ok()], ["late", "new"]);
    assert!(ask("POST /out").head.contains("had-session=; Max-Age=0"));
}

#[test]
fn storing_without_a_session_fails() {
    let site = serve(&PAGES);
    site.write("export.mhtml", "<session-export env>");
    site.write("all.mhtml", "<set-session-data <make-alist a=1>>");
    let header = log_in(&site);
    for request in ["GET /keep", "GET /export", "GET /all"] {
        assert_eq!([&[][..], &[&*header]].map(|it| site.ask(request, it, "").status), [500, 200]);
        assert!(site.log().last().unwrap().contains("has no session"), "{:?}", site.log());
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
