use serde_json::json;

use crate::support::{Editor, HARBOUR, range, shown};

#[test]
fn columns_are_in_the_unit_that_was_agreed() {
    for (offered, unit, column) in
        [(json!(["utf-16", "utf-8"]), "utf-8", 8), (json!(null), "utf-16", 5)]
    {
        let able = json!({ "general": { "positionEncodings": offered } });
        let mut editor = Editor::able_to(able, HARBOUR);
        assert_eq!(editor.capabilities["positionEncoding"], unit);
        let mut cursor = editor.open("page.mhtml", "<p>\r\n\r\né🚢 <upcose a>\r\n");
        let name = range([2, column, column + 6]);
        assert_eq!(editor.diagnostics("page.mhtml", 1)[0]["range"], name);

        let letter = range([2, column + 3, column + 4]);
        editor.change("page.mhtml", 2, json!([{ "range": letter, "text": "a" }]));
        editor.diagnostics("page.mhtml", 0);
        cursor["position"] = name["start"].clone();
        assert_eq!(editor.ask("hover", &cursor)["range"], name);
    }
}

#[test]
fn a_byte_order_mark_counts_only_if_the_editor_has_it() {
    let (mut editor, text) = (Editor::new(HARBOUR), "\u{FEFF}<upcose a>\r\n🚢<upcose b>");
    editor.save("closed.mhtml", text);
    editor.open("open.mhtml", text);
    for (name, first) in [("closed.mhtml", "0:1-0:7"), ("open.mhtml", "0:2-0:8")] {
        let found = editor.diagnostics(name, 2);
        assert_eq!([0, 1].map(|it| shown(&found[it]["range"])), [first, "1:3-1:9"]);
    }
}

#[test]
fn a_position_beyond_the_text_means_its_end() {
    let mut editor = Editor::new(HARBOUR);
    let mut cursor = editor.open("page.mhtml", "🚢\r\n<moor");
    let edits = json!([
        { "range": range([0, 99, 1]), "text": "<p>" },
        { "range": range([7, 0, 9]), "text": " " },
    ]);
    editor.change("page.mhtml", 2, edits);
    cursor["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
    assert_eq!(editor.ask("completion", &cursor)[0]["textEdit"]["range"], range([1, 6, 6]));
}
