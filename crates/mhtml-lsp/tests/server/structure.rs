use serde_json::{Value, json};

use crate::support::{Editor, HARBOUR, LIBRARY, items, shown};

fn outline(symbols: &Value) -> String {
    let each = items(symbols).map(|it| {
        let name = it["name"].as_str().unwrap();
        format!("{name} {} [{}]", shown(&it["range"]), outline(&it["children"])).replace(" []", "")
    });
    Vec::from_iter(each).join(", ")
}

#[test]
fn a_definition_holds_its_variables() {
    let mut editor = Editor::new(HARBOUR);
    let text = "<defun f a>\n<set-var b=1 b=2>\n</defun>\n<set-var my::c=1>";
    let document = editor.open("page.mhtml", text);
    assert_eq!(
        outline(&editor.ask("documentSymbol", &document)),
        "f 0:0-2:8 [a 0:9-0:10, b 1:9-1:10], my::c 3:13-3:14"
    );
}

#[test]
fn the_sites_tags_are_found_by_some_of_their_letters() {
    let mut editor = Editor::new(HARBOUR);
    editor.open("page.mhtml", "<DEFUN shanty></DEFUN>");
    for (query, expected) in [("ShN", &["ship-name", "shanty"][..]), ("rd", &["card"]), ("z", &[])]
    {
        let found = editor.request("workspace/symbol", json!({ "query": query })).unwrap();
        assert_eq!(Vec::from_iter(items(&found).map(|it| &it["name"])), expected);
    }
    let found = editor.request("workspace/symbol", json!({ "query": "card" })).unwrap();
    assert_eq!(editor.places(&json!([found[0]["location"]])), ["_parts/library.mhtml 4:18-4:22"]);
}

#[test]
fn comments_containers_elements_and_long_calls_fold() {
    let mut editor = Editor::new(HARBOUR);
    let text =
        ";;; a\n;;; b\n<when c>\n<ul>\n<li>d\n</ul>\n</when>\n<moor e\n  f>\n<when g>h</when>";
    let document = editor.open("page.mhtml", text);
    let expected = json!([
        { "startLine": 0, "endLine": 1, "kind": "comment" },
        { "startLine": 2, "endLine": 5 },
        { "startLine": 3, "endLine": 4 },
        { "startLine": 7, "endLine": 8 },
    ]);
    assert_eq!(editor.ask("foldingRange", &document), expected);
}

/// Each token's text, type and modifiers.
fn tokens(text: &str) -> Vec<String> {
    let mut editor = Editor::new(HARBOUR);
    let document = editor.open("page.mhtml", text);
    let data = editor.ask("semanticTokens/full", &document);
    let data = Vec::from_iter(items(&data["data"]).map(|it| it.as_u64().unwrap() as usize));
    let legend = &editor.capabilities["semanticTokensProvider"]["legend"];
    let (mut line, mut start) = (0, 0);
    let each = data.as_chunks().0.iter().map(|&[lines, columns, length, kind, modifiers]| {
        (line, start) = (line + lines, if lines == 0 { start + columns } else { columns });
        let modifiers = (0..2).filter(|it| modifiers >> it & 1 == 1);
        let names = modifiers.map(|it| &legend["tokenModifiers"][it]);
        let names = [&legend["tokenTypes"][kind]].into_iter().chain(names);
        let names = Vec::from_iter(names.map(|it| it.as_str().unwrap())).join(".");
        format!("{} {names}", &text.lines().nth(line).unwrap()[start..start + length])
    });
    each.collect()
}

#[test]
fn tags_are_told_from_elements() {
    let expected = [
        ";;; Names a ship. comment",
        "defun macro.defaultLibrary",
        "ship-name function.definition",
        "ship parameter.definition",
        "tone parameter.definition",
        "$ function.defaultLibrary",
        "ship variable",
        "name property",
    ];
    assert_eq!(tokens(LIBRARY)[..8], expected);
    assert_eq!(
        tokens("<p><get-var app::user></p>"),
        ["get-var function.defaultLibrary", "app namespace", "user variable"]
    );
    assert_eq!(tokens("<comment>a\n\nb</comment>"), ["<comment>a comment", "b</comment> comment"]);
}
