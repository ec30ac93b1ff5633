use serde_json::json;

use crate::support::{Editor, HARBOUR, items, shown};

fn definitions(text: &str) -> Vec<String> {
    let mut editor = Editor::new(HARBOUR);
    let cursor = editor.open("page.mhtml", &format!("<include /_parts/library.mhtml>\n{text}"));
    let found = editor.ask("definition", &cursor);
    editor.places(&found)
}

#[test]
fn a_name_leads_to_its_definition() {
    for (text, place) in [
        ("<ship-na‸me a>", "_parts/library.mhtml 1:7-1:16"),
        ("<$ ship-na‸me(1)>", "_parts/library.mhtml 1:7-1:16"),
        ("<ship-name a to‸ne=b>", "_parts/library.mhtml 1:27-1:31"),
        ("<$ app::us‸er>", "_parts/library.mhtml 5:14-5:18"),
        ("<set-var n=1><$ ‸n>", "page.mhtml 1:9-1:10"),
        ("<load-data ti‸des.csv t>", "tides.csv 0:0-0:0"),
        ("<load-data tides.csv t><$ t[0].d‸ay>", "tides.csv 0:0-0:0"),
    ] {
        assert_eq!(definitions(text), [place], "{text}");
    }
    assert_eq!(definitions("<upc‸ase a>"), [""; 0]);
}

#[test]
fn references_are_found_in_pages_that_are_not_open() {
    let mut editor = Editor::new(HARBOUR);
    editor.save("ships/[id].mhtml", "<include /_parts/library.mhtml>\n<card></card>");
    editor.save("other.mhtml", "<defun card></defun><card>");
    let mut cursor = editor.open("page.mhtml", "<include /_parts/library.mhtml>\n<c‸ard></card>");
    let all = [
        "_parts/library.mhtml 4:18-4:22",
        "page.mhtml 1:1-1:5",
        "page.mhtml 1:8-1:12",
        "ships/[id].mhtml 1:1-1:5",
        "ships/[id].mhtml 1:8-1:12",
    ];
    for (with_definitions, expected) in [(true, &all[..]), (false, &all[1..])] {
        cursor["context"] = json!({ "includeDeclaration": with_definitions });
        let found = editor.ask("references", &cursor);
        assert_eq!(editor.places(&found), expected);
    }
}

#[test]
fn a_highlight_leaves_out_another_variable_of_the_name() {
    let mut editor = Editor::new(HARBOUR);
    let text = "<set-var n=1>\n<defun f n><$ n></defun>\n<$ ‸N> <$ posted::n>";
    let cursor = editor.open("page.mhtml", text);
    let found = editor.ask("documentHighlight", &cursor);
    let found = items(&found).map(|it| format!("{} {}", shown(&it["range"]), it["kind"]));
    assert_eq!(Vec::from_iter(found), ["0:9-0:10 3", "2:3-2:4 2"]);
}
