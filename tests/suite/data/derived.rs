//! A tag that has never heard of data keeps it escaped, however it has read it.

use mhtml_eval::{Call, Page, Result, Section, Setting, Tag, Text, Value};

fn bracket(call: &mut Call<'_>) -> Result<Value> {
    match call.text(0)?.as_str() {
        "text" => _ = call.text(1)?,
        "value" => _ = call.value(1)?,
        "integer" => _ = call.integer(1)?,
        "reference" => _ = call.reference(1)?,
        "array_name" => _ = call.array_name(1)?,
        "package" => _ = call.package(1)?,
        "get" => _ = call.get(&"mhtml::theme".into()),
        _ => _ = call.setting(Setting::new("theme")),
    }
    Ok(call.derive("<").into())
}

#[test]
fn a_result_is_data_exactly_if_what_was_read_is() {
    const BRACKET: Tag = Tag::simple("bracket", "WAY ARGUMENT", bracket);
    let engine = mhtml_stdlib::builder().section(Section::new("own", &[BRACKET])).build();
    for way in ["text", "value", "integer", "reference", "array_name", "package", "get", "setting"]
    {
        for (theme, wanted) in [(Text::data("60"), "&lt;"), (Text::source("60"), "<")] {
            let mut session = engine.session();
            session.set("mhtml::theme", theme).unwrap();
            let page = Page::new("page", format!("<bracket {way} <get-var mhtml::theme>>"));
            assert_eq!(session.render(&page).unwrap(), wanted, "{way}");
        }
    }
}
