//! Several servers that change one file.

use std::fs;
use std::thread;

use crate::serve::Server;
use crate::support::Folder;

/// The padding makes a file that one call to the system does not write at once.
const ADDS_ONE: &str = "<with-file-lock _count.json><load-data _count.json>\
    <set-var text=<concat {<to-json key>: <add n 1> , <to-json other>: <to-json padding> }>>\
    <dir::write-file _count.json text></with-file-lock>";

#[test]
fn no_increment_is_lost_and_no_reader_sees_half_a_file() {
    let start = format!(r#"{{"n": 0, "padding": "{}"}}"#, "x".repeat(20_000));
    let folder = Folder::new()
        .file("_count.json", start)
        .file("add.mhtml", format!("<set-var key=n other=padding>{ADDS_ONE}"))
        .file("read.mhtml", "<load-data _count.json><string-length <get-var padding>>");
    let servers = [(); 2].map(|()| Server::start(&folder, &["--allow-write", "--timeout", "60"]));
    let count = || {
        let json: serde_json::Value = serde_json::from_str(&folder.read("_count.json")).unwrap();
        json["n"].as_u64()
    };
    thread::scope(|scope| {
        let clients = Vec::from_iter((0..8).map(|client| {
            let server = &servers[client % 2];
            scope.spawn(move || {
                (0..200).for_each(|_| assert_eq!(server.ask("/add", ""), (200, "true".into())));
            })
        }));
        while !clients.iter().all(|client| client.is_finished()) {
            assert_eq!(servers[0].ask("/read", ""), (200, "20000".into()));
            assert!(count().is_some());
        }
    });
    assert_eq!(count(), Some(1600));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}
