use serde_json::json;

use crate::support::{Editor, HARBOUR, LIBRARY, edited, items, range, shown};

const PAGE: &str =
    "<include /_parts/library.mhtml>\n<card title=Tides></card><ship-name <$ {name: 1}>>";

#[test]
fn a_finding_comes_and_goes_with_the_edits() {
    let mut editor = Editor::new(HARBOUR);
    editor.open("page.mhtml", "<upcase a>");
    editor.diagnostics("page.mhtml", 0);

    editor.change("page.mhtml", 2, json!([{ "range": range([0, 4, 5]), "text": "o" }]));
    let expected = json!([{
        "range": range([0, 1, 7]),
        "severity": 2,
        "source": "mhtml",
        "message": "there is no tag <upcose>\nhint: did you mean <upcase>?",
    }]);
    assert_eq!(editor.diagnostics("page.mhtml", 1), expected);
    assert_eq!(editor.published["page.mhtml"]["version"], 2);

    editor.change("page.mhtml", 3, json!([{ "text": "<when a>" }, { "text": "Mended" }]));
    editor.diagnostics("page.mhtml", 0);
    editor.change("page.mhtml", 4, json!([{ "text": "Still sound" }]));
    editor.wait_until(|it| it.published["page.mhtml"]["version"] == 4);
}

#[test]
fn a_page_that_is_not_open_learns_of_an_unsaved_edit() {
    let mut editor = Editor::new(HARBOUR);
    editor.save("ships/[id].mhtml", PAGE);
    editor.open("_parts/library.mhtml", LIBRARY);
    editor.settle();
    assert!(!editor.published.contains_key("ships/[id].mhtml"));

    let text = LIBRARY.replace("ship-name", "ship-names");
    editor.change("_parts/library.mhtml", 2, json!([{ "text": text }]));
    assert_eq!(shown(&editor.diagnostics("ships/[id].mhtml", 1)[0]["range"]), "1:26-1:35");

    editor.close("_parts/library.mhtml");
    editor.diagnostics("ships/[id].mhtml", 0);
}

#[test]
fn a_part_is_not_blamed_for_what_its_pages_define() {
    let mut editor = Editor::new(HARBOUR);
    let part = "<ship-name <$ {name: port}>>";
    editor.save("_parts/row.mhtml", part);
    editor.save("page.mhtml", &format!("{PAGE}<set-var port=Oban><include /_parts/row.mhtml>"));
    editor.open("_parts/row.mhtml", part);
    editor.wait_until(|it| it.published.contains_key("_parts/row.mhtml"));
    assert_eq!(editor.published["_parts/row.mhtml"]["diagnostics"], json!([]));
}

#[test]
fn a_fix_mends_a_finding_and_a_comment_silences_it() {
    let (mut editor, text) = (Editor::new(HARBOUR), "<p>\r\n  <upcose a>\r\n<downcose b>");
    let mut params = editor.open("page.mhtml", text);
    params["range"] = range([1, 4, 4]);
    params["context"] = json!({ "diagnostics": [] });
    let actions = editor.ask("codeAction", &params);
    let titles = Vec::from_iter(items(&actions).map(|it| &it["title"]));
    assert_eq!(titles, ["Change to `upcase`", "Silence with a comment: there is no tag <upcose>"]);

    let uri = editor.uri("page.mhtml");
    let [fixed, silenced] = [0, 1].map(|it| edited(text, &actions[it]["edit"]["changes"][&uri]));
    assert_eq!(fixed, text.replace("upcose", "upcase"));
    assert_eq!(silenced.matches("\r\n").count(), silenced.matches('\n').count());
    editor.diagnostics("page.mhtml", 2);
    editor.change("page.mhtml", 2, json!([{ "text": silenced }]));
    assert!(editor.diagnostics("page.mhtml", 1)[0]["message"].to_string().contains("downcose"));
}
