//! What still works while the server is overloaded or wrongly configured.

use std::io::Write;

use mhtml_eval::Limits;

use crate::client::{Client, LONG, eventually};
use crate::site::{CONFIG, Site, serve};

/// As many as the server renders at once.
const PAGES: usize = 64;

#[test]
fn a_file_is_answered_while_every_worker_waits() {
    let page = "<set-var done=<dir::write-file _saved/<get-var posted::n> posted::n>>\
                <with-file-lock _saved/gate><while <not <file-exists _saved/go>>></while>\
                </with-file-lock>ended";
    let files = [("waits.mhtml", page), ("b.txt", "file")];
    let site = Site::new(&files, |server| server.limits(Limits::default().timeout(LONG)));
    let waiting =
        Vec::from_iter((0..PAGES).map(|n| site.begin(&format!("GET /waits?n={n}"), &[], b"")));
    eventually(|| (0..PAGES).all(|n| site.path(&format!("_saved/{n}")).exists()));
    assert_eq!(site.get("/b.txt").ok(), "file");
    site.write("_saved/go", "");
    waiting.into_iter().for_each(|client| assert_eq!(client.reply().ok(), "ended"));
}

#[test]
fn a_mistake_in_the_configuration_leaves_the_last_good_one() {
    let site = serve(&[
        (CONFIG, "<load-data _site.json><defun name><get-var default::title></defun>"),
        ("_site.json", r#"{"title": "Tern"}"#),
        ("a.mhtml", "<name>"),
        ("b.txt", "file"),
    ]);
    for (name, text) in [("_site.json", "{"), (CONFIG, "<defun name>")] {
        site.write(name, text);
        let replies = Vec::from_iter((0..8).map(|_| site.begin("GET /a", &[], b"")));
        replies.into_iter().for_each(|client| assert_eq!(client.reply().ok(), "Tern"));
        assert_eq!(site.get("/b.txt").ok(), "file");
        assert!(site.log().last().unwrap().contains(name), "{:?}", site.log());
    }
    site.write(CONFIG, "<defun name>Gull</defun>");
    assert_eq!(site.get("/a").ok(), "Gull");
}

#[test]
fn unfinished_uploads_share_one_bound_and_leave_room_for_forms() {
    const LARGEST: usize = 2 << 20;
    let site = Site::new(&[("a.mhtml", "page")], |server| server.max_body(LARGEST));
    let head = format!("POST /a HTTP/1.1\r\nHost: h\r\nContent-Length: {LARGEST}\r\n\r\n");
    let unfinished = [(); 9].map(|()| {
        let mut client = site.send(&head);
        client.0.write_all(&vec![b'a'; LARGEST - 1]).unwrap();
        client.0.set_nonblocking(true).unwrap();
        client
    });
    let is_refused = |client: &Client| {
        let mut start = [0; 12];
        client.0.peek(&mut start).is_ok() && start == *b"HTTP/1.1 503"
    };
    eventually(|| unfinished.iter().any(is_refused));
    assert_eq!(site.ask("POST /a", &[], "x=1").ok(), "page");
    drop(unfinished);
    eventually(|| site.ask("POST /a", &[], vec![b'a'; LARGEST]).status == 200);
}
