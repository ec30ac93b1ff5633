//! Types each example, and asks everything at the cursor on the way.

use std::path::Path;
use std::{fs, thread};

use serde_json::json;

use crate::support::{Editor, end_of};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");

const METHODS: [&str; 12] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "semanticTokens/full",
    "signatureHelp",
];

/// Asks at each `stride`th character, and gives the number of prefixes.
fn type_out(page: &Path, stride: usize) -> usize {
    let mut editor = Editor::uninitialized(&[]);
    editor.root = page.parent().unwrap().into();
    editor.initialize(json!({ "capabilities": {} }));
    let (name, text) =
        (page.file_name().unwrap().to_str().unwrap(), fs::read_to_string(page).unwrap());
    let mut params = editor.open(name, "");
    params["context"] = json!({
        "diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false,
    });
    params["newName"] = "renamed".into();
    let prefixes = Vec::from_iter(text.char_indices().map(|(at, it)| &text[..at + it.len_utf8()]));
    for (count, prefix) in prefixes.iter().enumerate() {
        editor.change(name, count + 2, json!([{ "text": prefix }]));
        editor.wait_until(|it| it.published.get(name).is_some_and(|it| it["version"] == count + 2));
        params["position"] = end_of(prefix);
        params["range"] = json!({ "start": end_of(""), "end": end_of(prefix) });
        for method in METHODS.iter().filter(|_| count % stride == 0) {
            let answer = editor.request(&format!("textDocument/{method}"), params.clone());
            let may_refuse = method.to_lowercase().ends_with("rename");
            assert!(answer.is_ok() || may_refuse, "{method} after {prefix}: {answer:?}");
        }
    }
    prefixes.len()
}

fn type_examples(stride: usize) {
    let pages = mhtml_host::pages_below(&Path::new(EXAMPLES).canonicalize().unwrap()).unwrap();
    let prefixes: usize = thread::scope(|scope| {
        let typists =
            Vec::from_iter(pages.iter().map(|it| scope.spawn(move || type_out(it, stride))));
        typists.into_iter().map(|it| it.join().unwrap()).sum()
    });
    assert!(prefixes > 30_000, "{prefixes}");
}

#[test]
fn no_prefix_of_an_example_ends_the_server() {
    type_examples(1000);
}
