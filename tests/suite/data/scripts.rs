//! Whatever the data, a real JavaScript engine and a real JSON parser read it back.

use mhtml_eval::{Escape, Page, Text};
use proptest::prelude::*;
use rquickjs::{Context, Runtime};

use super::places::{Parsed, data};
use super::with_file;
use crate::support::seeded;

/// The attributes that a browser or a library runs.
#[rustfmt::skip]
pub(super) const ATTRIBUTES: &[&str] = &[
    "onclick", "onpointerrawupdate", "onsomethingnew", "{at}click", "{at}keydown.window.escape", "x-data",
    "x-init", "x-on:click", "x-bind:href", "x-show", "x-model.lazy", ":class", ":href", "v-if",
    "v-on:click.stop", "v-bind:style", "hx-on:click", "hx-on::after-request", "hx-on-click",
    "data-hx-on:click", "hx-vals", "wire:click.prevent", "ng-click", "data-ng-change", "data-on:click",
    "data-on-keydown", "data-x-on:submit",
];

/// Each gives `f` the data in brackets.
const CALLS: &[&str] =
    &["f('[@]')", "f(`[@]`)", "f('[' + @ + ']')", "f(['@'].map(it => `[${it}]`)[0])"];

/// What `script` gives its function `f`. Any other effect is a fault.
fn argument_of(script: &str) -> String {
    let context = Context::full(&Runtime::new().unwrap()).unwrap();
    let program = format!(
        "var given = []; function f(it) {{ given.push(it) }}\n{script}\n;JSON.stringify(given)"
    );
    let json: String = context.with(|it| it.eval(program)).unwrap_or_else(|_| panic!("{script}"));
    let [argument]: [String; 1] = serde_json::from_str(&json).unwrap();
    argument
}

fn is_number(data: &str) -> bool {
    data.parse::<f64>().is_ok()
}

fn reads_back(attribute: &str, call: &str, data: &str) -> Result<(), TestCaseError> {
    let parsed = Parsed::new(&format!("<p {attribute}=\"{call}\">"), data);
    prop_assert_eq!(argument_of(&parsed.texts[0]), format!("[{data}]"), "{} {}", attribute, call);
    Ok(())
}

#[test]
fn an_apostrophe_ends_no_string() {
    for attribute in ATTRIBUTES {
        CALLS.iter().try_for_each(|call| reads_back(attribute, call, "O'Hara \"\\")).unwrap();
    }
}

#[test]
fn a_value_keeps_its_type_outside_quotes() {
    let json =
        r#"{"zip": "90210", "no": false, "yes": true, "none": null, "n": 5e-05, "word": "true"}"#;
    let values =
        ["zip", "no", "yes", "none", "n", "word"].map(|it| format!("<get-var {it}>")).join(",");
    let expected = r#"["90210",false,true,null,0.00005,"true"]"#;
    for (name, file) in [
        ("d.json", json),
        ("d.toml", "zip = '90210'\nno = false\nyes = true\nn = 5e-05\nword = 'true'"),
    ] {
        let page = format!("<load-data {name}><script>f(JSON.stringify([{values}]))</script>");
        // TOML has no null.
        let page = if name == "d.toml" { page.replace("<get-var none>", "null") } else { page };
        let html = with_file(name, file, &page).unwrap();
        assert_eq!(argument_of(&html["<script>".len()..html.len() - "</script>".len()]), expected);
    }
}

fn render_script(page: &str, data: &str) -> String {
    let mut session = mhtml_stdlib::builder().escape(Escape::Script).build().session();
    session.set("v", Text::data(data)).unwrap();
    session.render(&Page::new("page", page.replace('@', "<get-var v>"))).unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_script_attribute_reads_back(
        attribute in prop::sample::select(ATTRIBUTES),
        call in prop::sample::select(CALLS),
        data in data().prop_filter("a number has other spellings", |it| !is_number(it)),
    ) {
        reads_back(attribute, call, &data)?;
    }

    #[test]
    fn a_script_element_and_a_script_file_read_back(data in data()) {
        let element = Parsed::new("<script>f(\"[@]\") // @</script>", &data);
        prop_assert_eq!(argument_of(&element.texts[0]), format!("[{data}]"));
        prop_assert_eq!(argument_of(&render_script("/* </script> */ f('[@]')", &data)), format!("[{data}]"));
    }

    #[test]
    fn the_filter_of_a_trigger_reads_back(data in data()) {
        let parsed = Parsed::new("<p hx-trigger=\"keyup[f(['[@]'][0])] from:@\">", &data);
        let filter = parsed.texts[0].strip_prefix("keyup[").and_then(|it| it.split_once("] from:")).unwrap();
        prop_assert_eq!(argument_of(filter.0), format!("[{data}]"));
        prop_assert_eq!(filter.1, data.replace("\r\n", "\n").replace('\r', "\n"));
    }

    #[test]
    fn json_reads_back(data in data().prop_filter("a number is one", |it| !is_number(it))) {
        let json = r#"{"@": ["[@]", @, <to-json v>]}"#;
        let expected = serde_json::json!({ &data: [format!("[{data}]"), &data, &data] });
        let in_attribute = Parsed::new(&format!("<p hx-vals='{json}'>"), &data).texts.remove(0);
        let in_element = Parsed::new(&format!("<script type=application/ld+json>{json}</script>"), &data).texts.remove(1);
        for written in [render_script(json, &data), in_attribute, in_element] {
            prop_assert_eq!(&serde_json::from_str::<serde_json::Value>(&written).unwrap(), &expected);
        }
    }
}
