//! The examples that need a request or a build's record.

use std::fs;

use serde_json::Value;

use super::document::Document;
use crate::serve::Server;
use crate::support::{Folder, Run, assert_has};

fn document(name: &str) -> Document {
    Document::new(name, &super::read(name).unwrap())
}

fn with_files_of(document: &Document) -> Folder {
    let files = document.blocks.iter().filter_map(|it| Some((it.attribute("file")?, &it.text)));
    files.fold(Folder::new(), |folder, (name, text)| folder.file(name, text))
}

#[test]
fn the_served_pages_do_what_is_said() {
    let folder = with_files_of(&document("docs/web.md")).file("site/_uploads/.keep", "");
    let options = ["site", "--config", "setup.mhtml", "--allow-write=site/_uploads"];
    let server = Server::start(&folder, &options);
    assert_has(&server.ask("/tides", "port=<b>").1, &["value=\"&lt;b&gt;\"", "for &lt;b&gt;."]);
    let json = |body| server.ask_with("/api", "Content-Type: application/json\r\n", body);
    assert_eq!((json(r#"{"name": "Tern"}"#).1, json("{").0), ("Saved Tern.\n".into(), 400));
    assert_eq!(server.ask("/offer", ""), (410, "That offer has ended.\n".into()));
    assert_eq!(server.ask("/settings", "theme=dark").0, 303);
    assert_has(&server.ask_with("/settings", "Cookie: theme=dark\r\n", "").1, &["class=\"dark\""]);
    assert_eq!(server.ask("/absent", ""), (404, "<h1>Nothing at /absent</h1>".into()));

    let multipart = "Content-Type: multipart/form-data; boundary=b\r\n";
    let body =
        "--b\r\nContent-Disposition: form-data; name=chart; filename=a\r\n\r\nsoundings\r\n--b--";
    assert_has(&server.ask_with("/upload", multipart, body).1, &["Saved."]);
    let mut saved = fs::read_dir(folder.path("site/_uploads")).unwrap().flatten();
    assert!(saved.any(|file| fs::read(file.path()).unwrap() == b"soundings"));
}

#[test]
fn the_cgi_script_does_what_is_said() {
    let folder = with_files_of(&document("docs/web.md"));
    let mut command = folder.command(&["cgi-bin/tides"]);
    command.env("GATEWAY_INTERFACE", "CGI/1.1").env("QUERY_STRING", "port=Oban");
    let expected = "Content-type: text/html; charset=utf-8\n\n<p>No tides are known for Oban.\n";
    assert_eq!(Run::of(&mut command).output(), expected);
}

#[test]
fn the_record_is_as_it_is_shown() {
    let folder =
        Folder::new().file("site/index.mhtml", "<include _part>").file("site/_part", "Hello");
    folder.run(&["build", "site", "-o", "out"]).failure(0);
    let record = folder.read("out/.mhtml-build/record");
    assert!(record.starts_with("mhtml-build 1 "));
    let without_digest = |json: &str| {
        let mut record: Value = serde_json::from_str(json).unwrap();
        assert!(record["sources"]["index.mhtml"]["inputs"]["digest"].take().is_u64());
        record
    };
    let shown = document("docs/build.md").blocks.into_iter().find(|it| it.language == "json");
    assert_eq!(
        without_digest(record.lines().nth(1).unwrap()),
        without_digest(&shown.unwrap().text)
    );
}
