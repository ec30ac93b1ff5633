//! Emitted pages are made once for many requests, and are never stale or meant for another.

use std::collections::BTreeMap;
use std::sync::Mutex;

use mhtml_eval::{Section, Tag, Value};
use mhtml_serve::Server;
use mhtml_site::Website;

use crate::client::eventually;
use crate::site::{Site, serve};

const POSTS: &str = "<run <get-var mhtml::document-root>><load-data _posts posts><foreach p posts>\
                     <emit-page <get-var p.slug>/><get-var p.summary></emit-page></foreach>";

/// How often the page of each root has run.
static RUNS: Mutex<BTreeMap<String, usize>> = Mutex::new(BTreeMap::new());

const RUN: Tag = Tag::simple("run", "ROOT", |call| {
    *RUNS.lock().unwrap().entry(call.text(0)?.to_string()).or_default() += 1;
    Ok(Value::EMPTY)
});

fn blog(posts: usize) -> Site {
    let mut site = serve(&[("index.mhtml", POSTS)]);
    (0..posts).for_each(|it| site.write(&format!("_posts/p{it}.md"), format!("Post {it}")));
    let engine = mhtml_stdlib::builder().section(Section::new("counting", &[RUN]));
    site.running =
        Server::new(Website::new(engine, site.path("")).unwrap()).start("127.0.0.1:0").unwrap();
    site
}

fn runs(site: &Site) -> Option<usize> {
    RUNS.lock().unwrap().get(site.path("").to_str()?).copied()
}

/// Waits until the files are old enough for what is made of them to be kept.
fn await_kept(site: &Site) -> Option<usize> {
    eventually(|| {
        let before = runs(site);
        site.get("/missing").status == 404 && before.is_some() && runs(site) == before
    });
    runs(site)
}

#[test]
fn neither_an_emitted_page_nor_a_404_runs_the_page_again() {
    let site = blog(5);
    let before = await_kept(&site);
    assert_eq!(site.get("/p3/?utm_source=feed").ok(), "Post 3");
    assert_eq!(site.ask("GET /p4/", &["Cookie: a=b"], "").ok(), "Post 4");
    assert_eq!(site.get("/p9/").status, 404);
    assert_eq!(site.get("/p3?a=b").location(), "http://h.example:8080/p3/?a=b");
    assert_eq!(runs(&site), before);
}

#[test]
fn a_change_shows_in_the_next_request() {
    let site = blog(5);
    await_kept(&site);
    for text in ["Post A", "Post B"] {
        site.write("_posts/p3.md", text);
        assert_eq!(site.get("/p3/").ok(), text);
    }
    await_kept(&site);
    site.write("index.mhtml", "<emit-page p3/>other</emit-page>");
    assert_eq!(site.get("/p3/").ok(), "other");
}

#[test]
fn a_change_among_many_files_is_reported_by_the_system() {
    let site = blog(100);
    let replace_folder = || {
        std::fs::rename(site.path("_posts"), site.path("_old")).unwrap();
        site.write("_posts/new.md", "Other");
    };
    let changes: [(&dyn Fn(), _, _); 4] = [
        (&|| site.write("_posts/p3.md", "Edited"), "/p3/", (200, "Edited")),
        (&|| site.write("_posts/new.md", "New"), "/new/", (200, "New")),
        (&|| std::fs::remove_file(site.path("_posts/p4.md")).unwrap(), "/p4/", (404, "")),
        (&replace_folder, "/new/", (200, "Other")),
    ];
    for (change, target, (status, text)) in changes {
        await_kept(&site);
        change();
        eventually(|| {
            Some(site.get(target)).is_some_and(|it| it.status == status && it.text().contains(text))
        });
    }
}

#[test]
fn a_page_that_reads_the_request_runs_for_each_that_differs() {
    for (read, target, header, expected) in [
        ("<get-var posted::who>", "/a.html?who=Ann", "X: y", "Ann"),
        ("<copy-package posted default><get-var who>", "/a.html?who=Ann", "X: y", "Ann"),
        ("<get-var posted::a.b>", "/a.html?a.b=Ann", "X: y", "Ann"),
        ("<add posted::n 1>", "/a.html?n=2", "X: y", "3"),
        ("<in-package posted><get-var who></in-package>", "/a.html?who=Ann", "X: y", "Ann"),
        ("<package-vars posted strip=true>", "/a.html?who=Ann", "X: y", "WHO"),
        ("<get-cookie who>", "/a.html", "Cookie: who=Ann", "Ann"),
        ("<get-var env::http_user_agent>", "/a.html", "User-Agent: Ann", "Ann"),
        ("<get-var mhttpd-received-headers::x>", "/a.html", "X: Ann", "Ann"),
        ("<get-var mhtml::referer>", "/a.html", "Referer: Ann", "Ann"),
    ] {
        let site = serve(&[("index.mhtml", &format!("<emit-page a.html>{read}</emit-page>"))]);
        for _ in 0..2 {
            assert_ne!(site.get("/a.html").ok().trim(), expected, "{read}");
            assert_eq!(
                site.ask(&format!("GET {target}"), &[header], "").ok().trim(),
                expected,
                "{read}"
            );
        }
    }
}

#[test]
fn a_page_that_varies_or_writes_runs_for_each_request() {
    let site =
        serve(&[("index.mhtml", "<emit-page a/><randomize><random 1000000000></emit-page>")]);
    assert_ne!(site.get("/a/").ok(), site.get("/a/").ok());
    assert_eq!(site.get("/a").status, 302);

    let log = "<with-open-stream s _saved/log mode=append><stream-put s x></with-open-stream>";
    let site = serve(&[(
        "index.mhtml",
        &format!("<emit-page a.html>{log}</emit-page><emit-page b.html>{log}</emit-page>"),
    )]);
    (0..3).for_each(|_| assert_eq!(site.get("/a.html").status, 200));
    assert_eq!(std::fs::read(site.path("_saved/log")).unwrap(), b"xxx");
}
