//! Closures as tags, and state for them.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use mhtml_eval::{Error, Page, Value};
use serde_json::json;

use crate::support::ENGINE;

#[test]
fn a_function_is_a_tag_like_any_other() {
    let engine = mhtml_stdlib::builder()
        .function("Size", |call| Ok(call.text(0)?.len().into()))
        .function("greet", |call| {
            Ok(Value::data(format!("{} <{}>", call.text("say")?, call.text(0)?)))
        })
        .function("upcase", |_| Ok("ours".into()))
        .build();
    for (page, expected) in [
        ("<size abc> <SIZE <size abc>>", "3 1"),
        ("<greet upcase say=Hi>", "Hi &lt;upcase&gt;"),
        ("<upcase a> <defined? size> <apply size ab>", "ours true 2"),
        ("<array-of ccc a bb into=xs><sort xs size><array-join xs ,>", "a,bb,ccc"),
        ("<defun size>mine</defun><size> <undef size><size a>", "mine 1"),
        ("<primitive? size> <size ab>", "true 2"),
    ] {
        assert_eq!(engine.render_str(page).unwrap(), expected, "{page}");
    }
}

#[test]
fn engines_that_share_a_page_each_call_their_own() {
    let page = Page::new("page", "<port>");
    for port in ["Oban", "Wick", "Oban"] {
        // Threads that follow each other get the same stack, and so may draw the same seeds.
        let build =
            move || mhtml_stdlib::builder().function("port", move |_| Ok(port.into())).build();
        let engine = std::thread::spawn(build).join().unwrap();
        assert_eq!(engine.render(&page).unwrap(), port);
    }
    assert_eq!(ENGINE.render(&page).unwrap(), "<port>");
}

#[test]
fn a_prelude_that_calls_one_runs_for_each_render() {
    let count = AtomicI64::new(0);
    let engine = mhtml_stdlib::builder()
        .function("next", move |_| Ok(count.fetch_add(1, Relaxed).into()))
        .prelude(Page::new("prelude", "<set-var n=<next>>"))
        .build();
    assert_eq!([(); 4].map(|()| engine.render_str("<get-var n>").unwrap()), ["0", "1", "2", "3"]);
}

#[test]
fn a_serialized_result_keeps_its_shape() {
    let ships = json!([{ "name": "<Tern>" }, { "name": "Gull\nII" }]);
    let engine = mhtml_stdlib::builder()
        .function("captain", |_| Value::serialized(&json!({ "name": "A&B", "tags": ["x", "y"] })))
        .function("ships", move |_| Value::serialized(&ships))
        .function("banner", |_| Ok(Value::markup("<b><add 1 2></b>")))
        .build();
    for (page, expected) in [
        ("<set-var c=<captain>><get-var c.name> <get-var c.tags[1]>", "A&amp;B y"),
        (
            "<set-var all[]=<ships>><foreach s all>[<get-var s.name>]</foreach>",
            "[&lt;Tern&gt;][Gull\nII]",
        ),
        (
            "<set-var all=<ships>><foreach s all>[<get-var s.name>]</foreach>",
            "[&lt;Tern&gt;][Gull\nII]",
        ),
        ("<set-var b=<banner>><get-var b><or <banner>>", "<b><add 1 2></b><b><add 1 2></b>"),
    ] {
        assert_eq!(engine.render_str(page).unwrap(), expected, "{page}");
    }
}

#[test]
fn a_render_has_state_of_its_own() {
    struct Visitor(&'static str);

    let engine = mhtml_stdlib::builder().extension(Visitor("nobody")).function("who", |call| {
        call.extension::<Rc<Cell<u8>>>().inspect(|calls| calls.set(calls.get() + 1));
        call.extension().map(|Visitor(name)| Value::data(name)).ok_or_else(|| Error::new("lost"))
    });
    let (engine, page, calls) =
        (engine.build(), Page::new("page", "<who>"), Rc::new(Cell::new(0_u8)));
    let mut session =
        engine.session().with_extension(Visitor("Ines")).with_extension(calls.clone());
    assert_eq!(engine.render(&page).unwrap(), "nobody");
    assert_eq!(session.render(&page).unwrap(), "Ines");
    assert_eq!(calls.get(), 1);
}
