//! One component, rendered by its name.

use mhtml_eval::{Engine, ErrorKind, Markup, MemoryHost, Page};
use serde_json::json;

const PARTS: &str = r#"Dropped.
<define-container card title &key href><a href="<get-var href>"><get-var title></a>%body</define-container>
<define-container boxed &body inside>[<get-var inside>]</define-container>
<defun row ship><td><get-var ship.name></td></defun>
<defun tally label &rest counts[]><get-var label>=<array-size counts></defun>
<define-tag key><kbd>%0</kbd></define-tag>
<defun early>a<return b>c</defun>
<defun broken><include gone></defun>"#;

fn engine() -> Engine {
    mhtml_stdlib::builder().host(MemoryHost::default().file("parts", PARTS)).templates("").build()
}

#[track_caller]
fn render(name: &str, arguments: &serde_json::Value, body: impl serde::Serialize) -> String {
    engine().render_component("parts", name, arguments, body).unwrap()
}

#[test]
fn arguments_and_the_body_are_escaped_and_never_evaluated() {
    let arguments = json!({ "href": "/a\"b", "title": "<add 1 2>" });
    assert_eq!(
        render("card", &arguments, "<i>%0 & <add 3 4>"),
        "<a href=\"/a&quot;b\">&lt;add 1 2&gt;</a>&lt;i&gt;%0 &amp; &lt;add 3 4&gt;"
    );
    assert_eq!(render("boxed", &json!(null), "<b>"), "[&lt;b&gt;]");
    assert_eq!(render("key", &json!("<Esc>"), ()), "<kbd>&lt;Esc&gt;</kbd>");
}

#[test]
fn a_body_of_markup_is_neither_escaped_nor_evaluated() {
    let body = Markup::new("<b><add 1 2></b> ;;; c");
    assert_eq!(render("boxed", &json!({}), &body), "[<b><add 1 2></b> ;;; c]");
    assert_eq!(render("card", &json!({}), &body), "<a href=\"\"></a><b><add 1 2></b> ;;; c");
}

#[test]
fn arguments_go_by_name_or_in_order() {
    assert_eq!(render("row", &json!({ "ship": { "name": "R&D" } }), ()), "<td>R&amp;D</td>");
    assert_eq!(render("ROW", &json!([{ "name": "Tern" }]), ()), "<td>Tern</td>");
    assert_eq!(render("tally", &json!({ "counts": [1, 2, 3], "label": "n" }), ()), "n=3");
    assert_eq!(render("tally", &json!(["n", 1, 2]), ()), "n=2");
    assert_eq!(render("early", &json!(null), ()), "ab");
}

#[test]
fn a_prelude_has_components_too() {
    let engine = mhtml_stdlib::builder().prelude(Page::new("prelude", PARTS)).build();
    // Later sessions start from what the second left.
    for _ in 0..3 {
        assert_eq!(engine.session().render_component("key", "A", ()).unwrap(), "<kbd>A</kbd>");
    }
}

#[test]
fn a_wrong_name_argument_or_body_is_an_error() {
    for (name, arguments, body, kind, shown) in [
        (
            "crad",
            json!({}),
            "",
            ErrorKind::ComponentNotFound,
            "no component <crad>\n  help: did you mean `card`?",
        ),
        ("include", json!("parts"), "", ErrorKind::ComponentNotFound, "no component <include>"),
        (
            "card",
            json!({ "titel": "" }),
            "",
            ErrorKind::Tag,
            "no parameter `titel`\n  help: did you mean `title`?",
        ),
        ("card", json!({ "name": "" }), "", ErrorKind::Tag, "help: it has `title`, `href`"),
        ("card", json!(["a", "/b"]), "", ErrorKind::Tag, "<card> has no parameter for argument 2"),
        ("key", json!(["a", "b"]), "", ErrorKind::Tag, "<key> has no parameter for argument 2"),
        ("row", json!({}), "text", ErrorKind::Tag, "<row> takes no body"),
        ("broken", json!({}), "", ErrorKind::TemplateNotFound, "parts:8:15: cannot find `gone`"),
    ] {
        let error = engine().render_component("parts", name, &arguments, body).unwrap_err();
        assert!(error.kind() == kind && format!("{error:#}").contains(shown), "{error:?}");
    }
}
