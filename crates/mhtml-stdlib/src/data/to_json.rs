//! Variables as JSON.

use mhtml_eval::{ArgumentRole, Call, Kind, Result, Tag, Text, Value};

pub(super) const TO_JSON: Tag = Tag::simple("to-json", "NAME", to_json)
    .reads("NAME")
    .argument_roles(&[("NAME", ArgumentRole::Json)])
    .doc(
        "Gives a variable, an element or a field as JSON that is safe inside a script. What was \
         read from JSON or TOML keeps its types, a table's cells are strings, and source is a \
         number if it is spelled as one. What does not exist is `null`. An expression, or a \
         call that gives a list or a record, may stand in place of NAME.",
    )
    .example_files(&[("pin.json", r#"{"label": "</script>", "at": [55.60, -6], "open": false}"#)])
    .examples(&[
        (
            "<load-data pin.json pin><script>show(<to-json pin>)</script>",
            r#"<script>show({"label":"\u003c/script\u003e","at":[55.60,-6],"open":false})</script>"#,
        ),
        ("<set-var sizes[]=\"8\\n10\"><to-json sizes>", "[8,10]"),
    ]);

fn to_json(call: &mut Call<'_>) -> Result<Value> {
    let argument = call.value(0)?;
    let is_value = argument.is_collection() || (call.is_expression(0) && !call.is_in_expression());
    let value = if is_value { Some(argument) } else { call.whole_value(&argument.into_text()?)? };
    value.unwrap_or_else(|| Text::of(Kind::Null, "").into()).to_json().map(Value::from)
}
