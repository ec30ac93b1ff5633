use serde_json::Value;

use crate::support::{Editor, HARBOUR};

fn ask(method: &str, text: &str) -> Value {
    let mut editor = Editor::new(HARBOUR);
    let cursor = editor.open("page.mhtml", &format!("<include /_parts/library.mhtml>\n{text}"));
    editor.ask(method, &cursor)
}

fn hover(text: &str) -> String {
    ask("hover", text)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

/// The signature, with its active parameter between stars.
fn signature(text: &str) -> String {
    let help = ask("signatureHelp", text);
    let (signature, number) = (&help["signatures"][0], |it: &Value| it.as_u64().unwrap() as usize);
    let Some(mut label) = signature["label"].as_str().map(String::from) else { return "".into() };
    if let Some(active) = signature["parameters"].get(number(&help["activeParameter"])) {
        [1, 0].into_iter().for_each(|side| label.insert(number(&active["label"][side]), '*'));
    }
    label
}

#[test]
fn a_distributions_tag_has_its_documentation_and_an_example() {
    let expected = "```mhtml\n<moor SHIP [BERTH] tide= gently>\n```\n\n\
        Ties a ship up.\n\nIt stays until it is cast off.\n\n\
        ```mhtml\n[<moor Tern>]\n```\n\ngives\n\n```text\n[]\n```";
    for text in ["<mo‸or Tern>", "<$ MOOR‸('Tern')>", "<moor Tern ti‸de=high>"] {
        assert_eq!(hover(text), expected, "{text}");
    }
}

#[test]
fn a_pages_tag_has_the_comment_above_it() {
    assert_eq!(hover("<‸ship-name a>"), "```mhtml\n<ship-name ship tone=>\n```\n\nNames a ship.");
    assert_eq!(hover("<card></ca‸rd>"), "```mhtml\n<card title=>...</card>\n```");
    assert_eq!(hover("<ta‸ble> te‸xt"), "");
}

#[test]
fn a_variable_has_its_fields_and_a_column_its_table() {
    let query = "<sql::query \"select * from ships\" into=fleet>";
    assert!(hover(&format!("{query}<$ fle‸et>")).ends_with("Fields: `name`, `masts`."));
    assert!(hover(&format!("{query}<$ fleet[0].ma‸sts>")).ends_with("A column of `ships`."));
    assert_eq!(hover("<sql::query \"select p.to‸wn from ports p\">"), "A column of `ports`.");
    assert_eq!(
        hover("<sql::query \"select * from po‸rts\">"),
        "The table `ports` has the columns `code`, `town`."
    );
}

#[test]
fn the_active_parameter_follows_the_cursor() {
    for (text, expected) in [
        ("<moor ‸>", "<moor *SHIP* [BERTH] tide= gently>"),
        ("<moor \"Sea ‸", "<moor *SHIP* [BERTH] tide= gently>"),
        ("<moor gently Tern tide=low ‸\n<p>More</p>", "<moor SHIP *[BERTH]* tide= gently>"),
        ("<moor Tern <$ 1 + ‸>>", "<moor SHIP *[BERTH]* tide= gently>"),
        ("<moor Tern tide=‸", "<moor SHIP [BERTH] *tide=* gently>"),
        ("<moor a b ‸>", "<moor SHIP [BERTH] tide= gently>"),
        ("<if a <ship-name ‸", "<ship-name *ship* tone=>"),
        ("<card title=‸>\n</card>", "<card *title=*>"),
        ("<$ moor(‸", "moor(*SHIP*, [BERTH], tide=, gently)"),
        ("<$ moor('a, b'‸)>", "moor(*SHIP*, [BERTH], tide=, gently)"),
        ("<$ moor(upcase('a'), 1‸\n<p>", "moor(SHIP, *[BERTH]*, tide=, gently)"),
        ("<$ moor(ship-name(a, tone=‸))>", "ship-name(ship, *tone=*)"),
        ("<moor Tern> ‸", ""),
        ("<card>‸</card>", ""),
    ] {
        assert_eq!(signature(text), expected, "{text}");
    }
}
