//! Types each example, and asks everything at the cursor on the way.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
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

/// Types `page`, `stride` characters at a time. Gives the number of prefixes that were tried.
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
    let prefixes =
        text.char_indices().rev().step_by(stride).map(|(at, it)| &text[..at + it.len_utf8()]);
    let prefixes = Vec::from_iter(prefixes);
    for (version, prefix) in (2..).zip(prefixes.iter().rev()) {
        editor.change(name, version, json!([{ "text": prefix }]));
        editor.wait_until(|it| it.published.get(name).is_some_and(|it| it["version"] == version));
        params["position"] = end_of(prefix);
        params["range"] = json!({ "start": end_of(""), "end": end_of(prefix) });
        for method in METHODS {
            let answer = editor.request(&format!("textDocument/{method}"), params.clone());
            let may_refuse = method.to_lowercase().ends_with("rename");
            assert!(answer.is_ok() || may_refuse, "{method} after {prefix}: {answer:?}");
        }
    }
    prefixes.len()
}

fn type_examples(stride: usize) {
    let pages = mhtml_host::pages_below(&Path::new(EXAMPLES).canonicalize().unwrap()).unwrap();
    let threads = thread::available_parallelism().unwrap().get();
    let (pages, count) = (Mutex::new(pages), AtomicUsize::new(0));
    let next = || pages.lock().unwrap().pop();
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                while let Some(page) = next() {
                    count.fetch_add(type_out(&page, stride), Ordering::Relaxed);
                }
            });
        }
    });
    assert!(count.into_inner() > 20_000 / stride);
}

#[test]
fn a_sample_of_the_examples_prefixes_is_answered() {
    type_examples(151);
}

#[test]
#[ignore = "it takes minutes even in an optimised build"]
fn every_prefix_of_every_example_is_answered() {
    type_examples(1);
}
