//! `mhtml serve`. The library's own tests cover what it answers.

use std::fs;
use std::io::{self, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;

use crate::support::{Background, Folder, MHTML, REPOSITORY, assert_has, eventually};

pub(crate) struct Server {
    pub(crate) process: Background,
    address: String,
}

impl Server {
    pub(crate) fn start(folder: &Folder, arguments: &[&str]) -> Self {
        Self::of(folder.command(&[&["serve", "--listen", "0"], arguments].concat()))
    }

    fn of(command: Command) -> Self {
        let mut process = Background::of(command);
        let line = process.await_line("http://");
        let address = line.split_once("http://").unwrap().1.trim_end_matches('/').into();
        Self { process, address }
    }

    fn send(&self, target: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let request = format!(
            "POST {target} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    pub(crate) fn ask(&self, target: &str, body: &str) -> (u16, String) {
        self.ask_with(target, "", body)
    }

    pub(crate) fn ask_with(&self, target: &str, headers: &str, body: &str) -> (u16, String) {
        read_reply(self.send(target, headers, body))
    }
}

fn read_reply(stream: TcpStream) -> (u16, String) {
    let reply = io::read_to_string(stream).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}

#[test]
fn the_options_reach_every_request() {
    let page = "<get-var x> <get-var y> <z> <get-var env::tz>|<eval-file ../../extra/part>";
    let folder = Folder::new()
        .file("site/index.mhtml", page)
        .file("y.toml", "y = 2")
        .file("setup", "<defun z><add default::x default::y></defun>")
        .file("../extra/part", "part");
    let inputs = ["site", "--set", "x", "1", "--data", "y.toml", "--config", "setup"];
    let options = ["--allow-read", "../extra", "--max-body", "1K"];
    let server = Server::start(&folder, &[&inputs[..], &options].concat());
    assert!(server.address.starts_with("127.0.0.1:"));
    assert_eq!(server.ask("/", "x=9"), (200, "1 2 3 |part".into()));
    assert_eq!(server.ask("/", &"a".repeat(1025)).0, 413);
    fs::write(folder.path("y.toml"), "y = 5").unwrap();
    assert_eq!(server.ask("/", "").1, "1 5 6 |part");
}

#[test]
fn a_page_at_its_limit_gets_500_and_a_log_line() {
    let folder = Folder::with_page("<while true></while>");
    let mut server = Server::start(&folder, &["--timeout", "0.1"]);
    assert_eq!(server.ask("/page.mhtml", "").0, 500);
    assert_has(&server.process.await_line("POST /page.mhtml"), &["page.mhtml:1:1", "time"]);
}

#[test]
fn sigterm_lets_running_requests_finish() {
    let page = "<make-directories started><while <not <file-exists go>>></while>ended";
    let folder = Folder::with_page(page);
    let mut server = Server::start(&folder, &["--allow-write", "--timeout", "60"]);
    let waiting = server.send("/page.mhtml", "", "");
    eventually(|| folder.path("started").exists());
    folder.shell(&format!("kill -TERM {}", server.process.child.id())).output();
    eventually(|| TcpStream::connect(&server.address).is_err());
    fs::write(folder.path("go"), "").unwrap();
    assert!(read_reply(waiting).1.ends_with("ended"));
    assert!(server.process.child.wait().unwrap().success());
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let folder = Folder::new().file("setup", "<when x>");
    let serve = |arguments: &[&str]| folder.run(&[&["serve", "--listen"], arguments].concat());
    serve(&["0", "absent"]).fails_with("cannot serve absent");
    serve(&["0", "--config", "setup"]).fails_with("setup:1:1");
    serve(&["0", "--config", "absent"]).fails_with("cannot read absent");
    assert_has(serve(&["nowhere"]).failure(2), &["expected a port"]);
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    serve(&[&taken.local_addr().unwrap().to_string()]).fails_with("cannot listen on 127.0.0.1:");
}

#[test]
fn the_example_site_is_the_same_served_and_built() {
    let (folder, site) = (Folder::new(), format!("{REPOSITORY}/examples/site"));
    folder.run(&["build", &site, "-o", "out"]).failure(0);
    let server = Server::start(&folder, &[&site, "--strict"]);
    for name in [
        "index.html",
        "source.html",
        "style.css",
        "pigments/index.html",
        "pigments/vine-black.html",
    ] {
        assert_eq!(server.ask(&format!("/{name}"), ""), (200, folder.read(&format!("out/{name}"))));
    }
    assert_has(&server.ask("/search.html", "q=(COPPER").1, &["2 pigments for <q>(COPPER</q>"]);
}

#[test]
fn a_page_that_runs_out_of_descriptors_gets_503_and_a_log_line() {
    let page = "<defun hold n><with-open-stream s _log mode=append>\
                <if <gt n 0> <hold <sub n 1>> <include _part>></with-open-stream></defun><hold <get-var posted::depth>>";
    let folder = Folder::with_page(page).file("_part", "part");
    let line = r#"ulimit -n 64 && exec "$0" serve --listen 0 --allow-write"#;
    let mut server = Server::of(folder.program("/bin/sh", &["-c", line, MHTML]));
    let replies = Vec::from_iter((0..64).map(|it| server.ask(&format!("/page?depth={it}"), "")));
    assert!(replies.iter().all(|it| it.0 == 503 || *it == (200, "part".into())), "{replies:?}");
    assert_eq!((replies[0].0, replies[63].0), (200, 503));
    assert_has(&server.process.await_line("POST /page"), &["too many files are open"]);
}

#[test]
fn a_mistake_in_a_data_file_leaves_the_last_good_one() {
    let folder = Folder::with_page("<get-var y>").file("y.toml", "y = 2");
    let mut server = Server::start(&folder, &["--data", "y.toml"]);
    folder.save("y.toml", "y = = 3");
    assert_eq!(server.ask("/page", ""), (200, "2".into()));
    server.process.await_line("y.toml");
}
