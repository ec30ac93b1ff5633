//! Form controls that show the value of a variable.

use mhtml_eval::{ArgumentRole, Array, Call, Ref, Result, Tag, Text, Value};

use super::markup::escape;
use crate::shared::compare::same;

pub(super) const SELECT_OPTION: Tag =
    Tag::simple("select-option", "VAR LABEL [VALUE]", select_option)
        .reads("VAR")
        .argument_roles(&[("VAR", ArgumentRole::OptionalName)])
        .doc(
            "Gives one `<option>` of a `<select>`. It is selected if VAR holds VALUE or, where no \
         VALUE is given, LABEL.",
        )
        .examples(&[(
            "<set-var deck=2><select-option deck Upper 1><select-option deck Lower 2>",
            r#"<option value="1">Upper</option><option SELECTED value="2">Lower</option>"#,
        )]);

fn select_option(call: &mut Call<'_>) -> Result<Value> {
    let (name, label) = (call.reference(0)?, call.text(1)?);
    let value = call.arg(2).map(|value| call.text(value)).transpose()?;
    let held = Value::from(name.map(|name| call.get(&name)));
    let is_selected = same(&held, &value.as_ref().unwrap_or(&label).clone().into(), false)?;
    let mut html = Text::from(if is_selected { "<option SELECTED" } else { "<option" });
    if let Some(value) = value {
        push_attribute(&mut html, " value=", &value)?;
    }
    html.push_str(">")?;
    html.push(&label)?;
    html.push_str("</option>")?;
    Ok(html.into())
}

pub(super) const RADIO_BUTTONS: Tag = Tag::simple(
    "input::radio-buttons",
    "VAR [ITEM...] default=",
    radio_buttons,
)
.argument_roles(&[("VAR", ArgumentRole::OptionalName)])
.doc(
    "Gives a radio button named VAR for each ITEM, which is a value, a `;` and a label. The \
         one whose value VAR holds is checked. A blank VAR is first set to `default=`.",
)
.examples(&[(
    "<input::radio-buttons trip default=r \"s;Single\" \"r;Return\">",
    "<input type=radio name=\"trip\" value=\"s\" >&nbsp;Single<br>\
         <input type=radio name=\"trip\" value=\"r\" CHECKED>&nbsp;Return<br>",
)]);

fn radio_buttons(call: &mut Call<'_>) -> Result<Value> {
    let name = defaulted_variable(call)?;
    let held = Array::from_iter([call.get(&Ref::parse(&name))]);
    inputs(call, "<input type=radio", &name, &held)
}

pub(super) const CHECKBOXES: Tag = Tag::simple(
    "input::checkboxes",
    "VAR [ITEM...] default=",
    checkboxes,
)
.argument_roles(&[("VAR", ArgumentRole::OptionalName)])
.doc("As `input::radio-buttons`, with a box that is checked for each element of the array VAR.")
.examples(&[(
    "<set-var with[]=\"car\\ndog\"><input::checkboxes with \"bike;Bicycle\" \"dog;Dog\">",
    "<input type=checkbox name=\"with\" value=\"bike\" >&nbsp;Bicycle<br>\
         <input type=checkbox name=\"with\" value=\"dog\" CHECKED>&nbsp;Dog<br>",
)]);

fn checkboxes(call: &mut Call<'_>) -> Result<Value> {
    let name = defaulted_variable(call)?;
    let held = call.array(&Ref::array(&name))?;
    inputs(call, "<input type=checkbox", &name, &held)
}

/// The name in the first argument. If its variable is blank, it is set to `default=`.
fn defaulted_variable(call: &mut Call<'_>) -> Result<Text> {
    let (name, default) = (call.text(0)?, call.value("default")?);
    let reference = Ref::parse(&name);
    if !name.is_blank() && call.get(&reference).is_blank() {
        call.set(&reference, default)?;
    }
    Ok(name)
}

/// Gives a control for each item, which is checked if its value is among those `held`.
fn inputs(call: &mut Call<'_>, opener: &'static str, name: &Text, held: &Array) -> Result<Value> {
    let (mut html, name) = (Text::new(), without_package(name));
    for item in call.args().iter().skip(1) {
        call.tick()?;
        let (value, label) = split_item(&call.text(item)?);
        html.push_str(opener)?;
        push_attribute(&mut html, " name=", &name)?;
        push_attribute(&mut html, " value=", &value)?;
        html.push_str(if holds(held, &value.into())? { " CHECKED>&nbsp;" } else { " >&nbsp;" })?;
        html.push(&label)?;
        html.push_str("<br>")?;
    }
    Ok(html.into())
}

fn holds(held: &Array, value: &Value) -> Result<bool> {
    held.iter().try_fold(false, |found, element| Ok(found || same(element, value, false)?))
}

fn without_package(name: &Text) -> Text {
    let separator = name.masked().windows(2).position(|pair| pair == b"::");
    name.slice(separator.map_or(0, |at| at + 2)..name.len())
}

/// An item's value and label. A `;` that the page wrote counts before any in data.
fn split_item(item: &Text) -> (Text, Text) {
    match item.masked().iter().position(|&byte| byte == b';').or_else(|| item.find(';')) {
        Some(at) => (item.slice(0..at), item.slice(at + 1..item.len())),
        None => (item.clone(), Text::new()),
    }
}

fn push_attribute(html: &mut Text, start: &'static str, value: &Text) -> Result<()> {
    html.push_str(start)?;
    html.push_str("\"")?;
    html.push(&escape(value, &[(b'"', "&quot;")])?)?;
    html.push_str("\"")
}
