use std::collections::BTreeMap;
use std::fs;

use crate::support::{Editor, HARBOUR, LIBRARY, edited, shown};

const INCLUDE: &str = "<include /_parts/library.mhtml>";

/// The new text of each file that changes, or the refusal.
fn rename(text: &str, new: &str) -> Result<BTreeMap<String, String>, String> {
    let (mut editor, text) = (Editor::new(HARBOUR), [INCLUDE, text].concat());
    editor.save("page.mhtml", &text);
    editor.save("other.mhtml", &format!("{INCLUDE}<defun own></defun><tide-table></tide-table>"));
    let mut cursor = editor.open("page.mhtml", &text);
    cursor["newName"] = new.into();
    let edit = editor.request("textDocument/rename", cursor).map_err(|it| it.message)?;
    let files = edit["changes"].as_object().unwrap().iter().map(|(uri, edits)| {
        let name = editor.name_of(uri);
        let text = edited(&fs::read_to_string(editor.root.join(&name)).unwrap(), edits);
        (name, text.replace(INCLUDE, ""))
    });
    Ok(files.collect())
}

#[test]
fn a_name_changes_in_the_page_and_in_what_it_includes() {
    for (text, old, new, result) in [
        ("<ship-n‸ame a><$ Ship-Name(1)>", "ship-name", "x::label", "<x::label a><$ x::label(1)>"),
        ("<card>card</ca‸rd>", "card", "panel", "<panel>card</panel>"),
        (
            "<ship-name a t‸one=b><set-var tone=c>",
            "tone",
            "mood",
            "<ship-name a mood=b><set-var tone=c>",
        ),
        ("<$ app::‸user><$ posted::user>", "user", "who", "<$ app::who><$ posted::user>"),
    ] {
        let files = rename(text, new).unwrap();
        assert_eq!(Vec::from_iter(files.values()), [&LIBRARY.replace(old, new), result], "{text}");
    }
}

#[test]
fn a_name_changes_where_a_tag_takes_either_a_value_or_a_name() {
    for (text, result) in [
        (
            "<set-var r‸ow=<make-alist a=1>><alist-get-var row a>",
            "<set-var at=<make-alist a=1>><alist-get-var at a>",
        ),
        ("<set-var r‸ow[0]=1><add row[<sub 1 1>] 2>", "<set-var at[0]=1><add at[<sub 1 1>] 2>"),
    ] {
        assert_eq!(rename(text, "at").unwrap()["page.mhtml"], result);
    }
}

#[test]
fn a_word_that_may_become_the_name_stops_a_rename() {
    const SIZE: &str = "<defsubst size name><array-size <get-var name>></defsubst>";
    for text in [
        &format!("{SIZE}<set-var de‸cks[]=a><size decks>"),
        "<set-var shop::de‸cks=1 key=decks><get-var shop::<get-var key>>",
        "<defun de‸cks></defun><set-var call=decks><apply <get-var call>>",
        "<defun de‸cks></defun><user-function? decks>",
    ] {
        let refusal = rename(text, "fresh").expect_err(text);
        assert!(refusal.starts_with("the word `decks` at "), "{refusal}");
    }
    for text in [
        "<set-var de‸cks=1><upcase decks>",
        "<set-var de‸cks=1 all[]=a><foreach it <$ all>><upcase decks></foreach>",
        "<set-var de‸cks=1><get-var <upcase a>><include decks.mhtml>",
        "<set-var de‸cks=1 key=decks><get-var posted::<get-var key>>",
        &format!("{SIZE}<set-var de‸cks[]=a masts[]=b><size masts>"),
    ] {
        let result = text.replace("de‸cks", "fresh");
        assert_eq!(rename(text, "fresh").unwrap()["page.mhtml"], result);
    }
}

#[test]
fn what_the_site_did_not_name_is_refused() {
    for (text, reason) in [
        ("<upc‸ase a>", "<upcase> is built in"),
        ("<moor a ti‸de=b>", "`tide=` is no parameter of the site's own"),
        ("<$ row.na‸me>", "`name` is a field"),
        ("<$ posted::‸q>", "`posted::q` comes from outside"),
        ("<cgi-decode q=1><$ ‸q>", "nothing sets `q` by that name"),
        ("<ta‸ble>", "only a tag, a variable or a parameter"),
    ] {
        let refusal = rename(text, "fresh").unwrap_err();
        assert!(refusal.starts_with(reason), "{refusal}");
    }
}

#[test]
fn a_name_that_is_malformed_or_taken_is_refused() {
    let (tag, variable) = ("<ship-n‸ame a>", "<set-var a=1 b=2><$ ‸a>");
    for (text, new, reason) in [
        (tag, "two words", "`two words` is no name for a tag"),
        (tag, "", "`` is no name for a tag"),
        (tag, "Upcase", "there is a tag <Upcase> already"),
        (tag, "own", "there is a tag <own> already"),
        (tag, "table", "<table> is an element of HTML"),
        (tag, "tide-table", "<tide-table> is an element at"),
        (variable, "not", "`not` is no name for a variable"),
        (variable, "a.b", "`a.b` is no name for a variable"),
        (variable, "B", "there is a variable `B` already"),
        ("<ship-name a t‸one=b>", "ship", "there is a variable `ship` already"),
    ] {
        let refusal = rename(text, new).expect_err(new);
        assert!(refusal.starts_with(reason), "{refusal}");
    }
    assert_eq!(rename(variable, "A").unwrap()["page.mhtml"], "<set-var A=1 b=2><$ A>");
}

#[test]
fn the_editor_is_told_beforehand_what_would_be_renamed() {
    let mut editor = Editor::new(HARBOUR);
    let cursor = editor.open("a.mhtml", "<set-var my::first-n‸ame=a>");
    assert_eq!(shown(&editor.ask("prepareRename", &cursor)), "0:13-0:23");
    let cursor = editor.open("b.mhtml", "<set-‸var a=b>");
    let refusal = editor.request("textDocument/prepareRename", cursor).unwrap_err();
    assert_eq!(refusal.message, "<set-var> is built in, so it cannot be renamed");
}
