use std::fs;
use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::{Editor, HARBOUR};

const FAULTY: &str = "<upcose a>";
const QUERY: &str = "<sql::query \"select flag from ships\" into=flags>";

#[test]
fn a_nested_site_is_not_part_of_the_outer_one() {
    let mut editor = Editor::new(&[
        ("page.mhtml", FAULTY),
        ("inner/_config.mhtml", "<defun upcose a></defun>"),
        ("inner/page.mhtml", "<upcose a><downcose b>"),
    ]);
    editor.open("new.mhtml", "");
    editor.settle();
    editor.diagnostics("page.mhtml", 1);
    assert!(!editor.published.contains_key("inner/page.mhtml"));

    editor.open("inner/new.mhtml", "");
    editor.diagnostics("inner/page.mhtml", 1);
    fs::remove_file(editor.root.join("inner/_config.mhtml")).unwrap();
    editor.diagnostics("inner/page.mhtml", 2);
}

#[test]
fn outside_a_workspace_only_open_files_are_checked() {
    let mut editor = Editor::uninitialized(&[("other.mhtml", FAULTY)]);
    editor.initialize(json!({ "capabilities": {} }));
    editor.open("page.mhtml", "<include parts/head.mhtml>");
    editor.diagnostics("page.mhtml", 1);
    editor.save("parts/head.mhtml", FAULTY);
    editor.diagnostics("page.mhtml", 0);
    editor.diagnostics("parts/head.mhtml", 1);
    editor.close("page.mhtml");
    editor.diagnostics("parts/head.mhtml", 0);
    assert!(!editor.published.contains_key("other.mhtml"));
}

#[test]
fn a_new_workspace_folder_is_a_site() {
    let mut editor = Editor::uninitialized(&[("other.mhtml", FAULTY)]);
    editor.initialize(json!({ "capabilities": {} }));
    editor.open("page.mhtml", "");
    let folders = json!([{ "uri": editor.uri(""), "name": "site" }]);
    for (added, removed, count) in [(&folders, &json!([]), 1), (&json!([]), &folders, 0)] {
        let event = json!({ "event": { "added": added, "removed": removed } });
        editor.notify("workspace/didChangeWorkspaceFolders", event);
        editor.diagnostics("other.mhtml", count);
    }
}

#[test]
fn files_keep_the_link_that_the_editor_reaches_them_by() {
    let mut editor = Editor::uninitialized(HARBOUR);
    editor.save("other.mhtml", FAULTY);
    let link = editor.root.with_file_name("link");
    symlink(&editor.root, &link).unwrap();
    editor.root = link;
    editor.initialize(json!({ "capabilities": {}, "rootUri": editor.uri("") }));
    let cursor = editor.open("page.mhtml", "<include /_parts/library.mhtml><ca‸rd></card>");
    let found = editor.ask("definition", &cursor);
    assert_eq!(editor.places(&found), ["_parts/library.mhtml 4:18-4:22"]);
    editor.diagnostics("other.mhtml", 1);
}

#[test]
fn changes_on_disk_are_noticed_without_the_editor() {
    let mut editor = Editor::new(HARBOUR);
    editor.open("page.mhtml", QUERY);
    editor.diagnostics("page.mhtml", 1);
    editor.save("_migrations/002.sql", "alter table ships add column flag text;");
    editor.diagnostics("page.mhtml", 0);

    editor.save("new/folder/page.mhtml", FAULTY);
    editor.diagnostics("new/folder/page.mhtml", 1);
    fs::rename(editor.root.join("new"), editor.root.join("moved")).unwrap();
    editor.diagnostics("new/folder/page.mhtml", 0);
    editor.diagnostics("moved/folder/page.mhtml", 1);
}

#[test]
fn an_editor_that_can_watch_is_asked_to() {
    let able = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = Editor::able_to(able, HARBOUR);
    editor.open("page.mhtml", QUERY);
    editor.diagnostics("page.mhtml", 1);
    assert_eq!(editor.received[0].0, "client/registerCapability");

    editor.save("_migrations/002.sql", "alter table ships add column flag text;");
    editor.save("page.mhtml", FAULTY);
    let changes =
        ["page.mhtml", "_migrations/002.sql"].map(|it| json!({ "uri": editor.uri(it), "type": 1 }));
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    editor.diagnostics("page.mhtml", 0);
}

#[test]
fn a_site_that_cannot_be_opened_is_reported_until_it_is_mended() {
    let mut editor = Editor::new(&[]);
    fs::write(editor.root.join("_config.mhtml"), b"\xFF").unwrap();
    editor.open("page.mhtml", FAULTY);
    editor.wait_until(|it| !it.received.is_empty());
    assert!(editor.received[0].1["message"].as_str().unwrap().starts_with("cannot check /"));
    editor.save("_config.mhtml", "");
    editor.diagnostics("page.mhtml", 1);
}
