use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::support::{Editor, HARBOUR};

fn code(editor: &mut Editor, method: &str, params: Value) -> i32 {
    editor.request(method, params).unwrap_err().code
}

#[test]
fn a_bad_message_is_refused_and_the_server_goes_on() {
    let mut editor = Editor::uninitialized(HARBOUR);
    assert_eq!(code(&mut editor, "shutdown", json!(null)), ErrorCode::ServerNotInitialized as i32);
    editor.initialize(json!({ "capabilities": [], "rootUri": 7 }));
    assert_eq!(code(&mut editor, "no/such", json!({})), ErrorCode::MethodNotFound as i32);
    assert_eq!(
        code(&mut editor, "textDocument/hover", json!([1])),
        ErrorCode::InvalidParams as i32
    );
    editor.notify("no/such", json!({}));
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    editor.change("never-opened.mhtml", 2, json!([{ "text": "" }]));
    editor.close("never-opened.mhtml");

    editor.open("page.mhtml", "<upcose a>");
    editor.diagnostics("page.mhtml", 1);
    assert_eq!(Vec::from_iter(editor.received.iter().map(|it| &it.0)), ["window/logMessage"]);
}

#[test]
fn it_ends_well_only_after_a_shutdown() {
    let mut editor = Editor::new(HARBOUR);
    let cursor = editor.open("page.mhtml", "");
    assert_eq!(editor.request("shutdown", json!(null)).unwrap(), json!(null));
    assert_eq!(code(&mut editor, "textDocument/hover", cursor), ErrorCode::InvalidRequest as i32);
    editor.notify("exit", json!(null));
    assert!(editor.server.join().unwrap().is_ok());

    let editor = Editor::new(HARBOUR);
    editor.notify("exit", json!(null));
    assert!(editor.server.join().unwrap().is_err());

    let editor = Editor::new(HARBOUR);
    drop(editor.connection.sender);
    assert!(editor.server.join().unwrap().is_err());
}

#[test]
fn the_first_analysis_reports_its_progress() {
    let mut editor = Editor::new(HARBOUR);
    editor.open("page.mhtml", "");
    editor.settle();
    let [(method, created), (_, begun), .., (_, ended)] = &editor.received[..] else {
        panic!("{:?}", editor.received);
    };
    assert_eq!(method, "window/workDoneProgress/create");
    assert_eq!(begun["value"]["kind"], "begin");
    assert_eq!([&begun["token"], &ended["token"]], [&created["token"]; 2]);
}

#[test]
fn an_untitled_document_is_checked_and_other_schemes_are_not() {
    let mut editor = Editor::new(HARBOUR);
    let past = editor.open("git:/page.mhtml?HEAD", "<upcose a><‸upcase a>");
    let untitled = editor.open("untitled:Untitled-1", "<upcose a><‸upcase a>");
    editor.diagnostics("untitled:Untitled-1", 1);
    assert!(editor.ask("hover", &untitled).is_object());
    assert_eq!(editor.ask("hover", &past), json!(null));
    editor.close("untitled:Untitled-1");
    editor.diagnostics("untitled:Untitled-1", 0);
    assert_eq!(editor.published.len(), 1);
}
