use serde_json::{Value, json};

use crate::support::{Editor, HARBOUR, edited, items};

const START: &str = "<include /_parts/library.mhtml>
<sql::query \"select name, masts from ships\" into=fleet><set-var flag-ship=<$ fleet[0]>>
";

fn complete(text: &str) -> Value {
    let mut editor = Editor::new(HARBOUR);
    let cursor = editor.open("page.mhtml", &[START, text].concat());
    editor.ask("completion", &cursor)
}

fn labels(text: &str) -> Vec<String> {
    items(&complete(text)).map(|it| it["label"].as_str().unwrap().to_owned()).collect()
}

/// The text after the item with this `label` has been chosen.
fn chosen(text: &str, label: &str) -> String {
    let all = complete(text);
    let item = items(&all).find(|it| it["label"] == label);
    let item = item.unwrap_or_else(|| panic!("{text} has no {label}, but {:?}", labels(text)));
    edited(&[START, text].concat(), &json!([item["textEdit"]])).split_off(START.len())
}

#[test]
fn a_tag_replaces_all_that_is_typed_of_it() {
    for (text, label, result) in [
        ("<‸", "ship-name", "<ship-name"),
        ("<p><sql::qu‸\n<p>", "sql::query", "<p><sql::query\n<p>"),
        ("<if a <string-e‸>>", "string-eq", "<if a <string-eq>>"),
        ("<if a <mo‸\n<p>", "moor", "<if a <moor\n<p>"),
        ("<$ 1 + sql::ch‸", "sql::changes", "<$ 1 + sql::changes"),
        ("<$ upcase(ship-n‸)>", "ship-name", "<$ upcase(ship-name)>"),
        ("<sort fleet ship-‸>", "ship-name", "<sort fleet ship-name>"),
    ] {
        assert_eq!(chosen(text, label), result);
    }
}

#[test]
fn a_tag_comes_with_its_form_and_summary() {
    let all = complete("<‸");
    let moor = items(&all).find(|it| it["label"] == "moor").unwrap();
    assert_eq!(moor["detail"], "<moor SHIP [BERTH] tide= gently>");
    assert_eq!(moor["documentation"]["value"], "Ties a ship up.");
    assert_eq!(labels("<‸")[..2], ["card", "ship-name"]);
}

#[test]
fn a_container_is_no_function() {
    assert!(!labels("<$ ‸>").iter().any(|it| it == "when" || it == "$"));
    assert!(!labels("<get-var ‸>").contains(&"upcase".into()));
}

#[test]
fn keywords_are_those_not_yet_given() {
    assert_eq!(labels("<moor Tern ‸>"), ["tide=", "gently"]);
    assert_eq!(labels("<moor Tern ‸ tide=high>"), ["gently"]);
    assert_eq!(labels("<card ti‸\n<p>Text</p>"), ["title="]);
    assert_eq!(chosen("<$ moor('Tern', ge‸", "gently="), "<$ moor('Tern', gently=");
    assert_eq!(labels("<moor Tern tide=‸>"), [""; 0]);
}

#[test]
fn the_innermost_open_container_is_closed_first() {
    assert_eq!(labels("<card><when a></when><foreach s fleet><p></‸"), ["foreach>", "card>"]);
    assert_eq!(chosen("<card>\n</ca‸>", "card"), "<card>\n</card>");
    assert_eq!(labels("<card></card></‸"), [""; 0]);
}

#[test]
fn variables_are_those_in_reach() {
    for (text, label, result) in [
        ("<$ flag-s‸\n<p>More</p>", "flag-ship", "<$ flag-ship\n<p>More</p>"),
        ("<get-var ‸>", "app::user", "<get-var app::user>"),
        ("<$ app::u‸>", "user", "<$ app::user>"),
        ("<foreach boat fleet><$ b‸", "boat", "<foreach boat fleet><$ boat"),
    ] {
        assert_eq!(chosen(text, label), result);
    }
    let in_function = labels("<defun f size><get-var ‸></defun>");
    assert!(in_function.contains(&"size".into()) && !in_function.contains(&"fleet".into()));
}

#[test]
fn fields_are_known_in_unfinished_text() {
    for text in [
        "<$ flag-ship.‸>",
        "<$ flag-ship.‸\n<p class=\"a\">It's <b>more</b></p>",
        "<get-var flag-ship.‸\n<p>More</p>",
        "<a href=\"/ships/<$ flag-ship.m‸\">Go</a>",
        "<foreach ship fleet>\n<li><$ upcase(ship.‸\n</ul>",
        "<when a><if b \"<get-var flag-ship.‸\n</when>",
        "<$ [ship.‸ for ship in fleet]>",
        "<sql::query \"select * from ships where name = <$ flag-ship.‸\">",
    ] {
        assert_eq!(labels(text), ["name", "masts"], "{text}");
    }
    assert_eq!(labels("<load-data tides.csv tides><$ tides[0].‸"), ["day", "height"]);
}

#[test]
fn the_columns_of_the_statements_tables_come_first() {
    let all = ["name", "masts", "code", "town", "ships", "ports"];
    for text in [
        "<sql::query \"select ‸ from ships\">",
        "<sql::query \"select ‸ from ships\n<p>More</p>",
        "<sql::query \"select * from ships\n  where ma‸",
    ] {
        assert_eq!(labels(text), all, "{text}");
    }
    assert_eq!(labels("<sql::query \"select p.‸ from ships, ports as p\">"), ["code", "town"]);
    assert_eq!(labels("<sql::query \"select ships.n‸\">"), ["name", "masts"]);
    assert_eq!(labels("<sql::query \"select * from ‸\">"), ["ports", "ships"]);
    assert_eq!(labels("<sql::query \"select * from ships where name = 'a‸'\">"), [""; 0]);
}

#[test]
fn a_path_is_completed_a_folder_at_a_time() {
    assert_eq!(chosen("<include /_p‸>", "_parts/"), "<include /_parts/>");
    assert_eq!(chosen("<include _parts/li‸\n", "library.mhtml"), "<include _parts/library.mhtml\n");
    assert_eq!(chosen("<load-data \"ti‸", "tides.csv"), "<load-data \"tides.csv");
}

#[test]
fn prose_and_comments_have_no_completions() {
    for text in ["<p>The end.‸</p>", ";;; <$ ‸", "<$ 'fl‸'>", "<a href=\"/‸\">"] {
        assert_eq!(labels(text), [""; 0], "{text}");
    }
}
