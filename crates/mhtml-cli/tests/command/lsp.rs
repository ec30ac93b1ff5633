//! `lsp`, with an editor's messages on standard input.

use serde_json::{Value, json};

use crate::support::{Folder, Run, assert_has};

fn lsp(folder: &Folder, options: &[&str], messages: &[Value]) -> Run {
    let start = [
        json!({ "id": 0, "method": "initialize", "params": {} }),
        json!({ "method": "initialized" }),
    ];
    let bodies = start.iter().chain(messages).map(Value::to_string);
    let input = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    folder.run_with_input(&[&["lsp"], options].concat(), &String::from_iter(input))
}

#[test]
fn it_knows_the_options_and_the_sites_configuration() {
    let folder = Folder::new().file("site/_config.mhtml", "<set-var ferry=Tern>");
    let uri = format!("file://{}", folder.path("site/page.mhtml").display());
    let document = json!({ "uri": uri, "languageId": "mhtml", "version": 1, "text": "<$ " });
    let params = json!({ "textDocument": document, "position": { "line": 0, "character": 3 } });
    let messages = [
        json!({ "method": "textDocument/didOpen", "params": params }),
        json!({ "id": 1, "method": "textDocument/completion", "params": params }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let run = lsp(&folder, &["--stdio", "--set", "port", "Oban"], &messages);
    assert_has(run.output(), &[r#""label":"ferry""#, r#""label":"port""#]);
}

#[test]
fn it_fails_if_the_editor_just_leaves() {
    let run = lsp(&Folder::new(), &[], &[]);
    assert_eq!(run.status, 1);
    assert_has(&run.stderr, &["the editor left without a shutdown"]);
}
