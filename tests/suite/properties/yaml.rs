use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::support::{render_with_data, seeded};

fn values() -> impl Strategy<Value = Value> {
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        "[a-z0-9 :#&*\"\\\\\n<é-]{0,6}".prop_map(Value::from),
    ];
    scalar.prop_recursive(3, 16, 4, |inner| {
        let mapping = btree_map("[a-cA. ]{1,3}", inner.clone(), 0..4).prop_map(Value::from_iter);
        prop_oneof![vec(inner, 0..4).prop_map(Value::from), mapping]
    })
}

/// `value` in the block style, after a key or a dash that stands at `indent`.
fn block(value: &Value, indent: usize) -> String {
    let line = |head: String, value| format!("\n{:indent$}{head}{}", "", block(value, indent + 2));
    match value {
        Value::Array(all) if !all.is_empty() => all.iter().map(|it| line("-".into(), it)).collect(),
        Value::Object(all) if !all.is_empty() => {
            all.iter().map(|(key, it)| line(format!("{key:?}:"), it)).collect()
        }
        _ => format!(" {value}"),
    }
}

fn read(tag: &str, text: &str) -> String {
    render_with_data(&format!("<{tag} <get-var text> v><raw <to-json v>>"), &[("text", text)])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn yaml_gives_what_the_same_json_does(value in values(), line_end in select(&["\n", "\r\n"])) {
        let (json, yaml) = (value.to_string(), format!("\u{feff}{}", block(&value, 0)).replace('\n', line_end));
        prop_assert_eq!(read("parse-yaml", &json), read("parse-json", &json));
        prop_assert_eq!(read("parse-yaml", &yaml), read("parse-json", &json), "{}", yaml);
    }

    #[test]
    fn any_text_is_read_or_has_its_fault_on_one_of_its_lines(
        pieces in vec(select(&["a", ": ", "- ", "? ", "\n", " ", "\t", "[", "]", "{", "}", ",", "&a ", "*a", "<<", "|", "\"", "'", "!t ", "---", "#", "é"]), 0..12),
    ) {
        let text = pieces.concat();
        let told = render_with_data("<parse-yaml <get-var text> v><system-error-output>", &[("text", &text)]);
        let line = told.split_once("line ").and_then(|(_, it)| it.split(':').next()?.parse::<usize>().ok());
        prop_assert!(told == "true" || line.is_some_and(|it| it <= text.lines().count()), "{}", told);
    }
}
