//! The section `yaml`.

use mhtml_eval::{ArgumentRole, Call, Gives, Result, Section, Tag, Value};

use crate::data::{Format, parse_text};

/// The tag that reads YAML. The feature also lets `load-data` read it.
pub const SECTION: Section = Section::new("yaml", &[PARSE_YAML]).repeatable().doc(
    "With this section, `load-data` reads `.yaml` and `.yml` files, and front matter in YAML.\n\n\
     The values are as for JSON. The version is YAML 1.2, in which only `true` and `false` are \
     truth values: `no`, `1.10` and `007` stay as they were typed. `.5`, `+12` and `0x1F` are the \
     numbers 0.5, 12 and 31. A tag such as `!!bool` gives its value that type, and one that is not \
     YAML's own, such as `!include`, is an error. A file holds one document, and \
     a key may stand once in a mapping. `<<` merges other mappings in. An alias counts against the \
     memory limit as a copy would. Merges may copy a million keys in all, or one for each byte of \
     a larger file.",
);

const PARSE_YAML: Tag = Tag::simple("parse-yaml", "TEXT [NAME]", parse_yaml)
    .sets("NAME")
    .argument_roles(&[("TEXT", ArgumentRole::Value), ("NAME", ArgumentRole::Destination)])
    .gives(Gives::Status)
    .doc("As `parse-json`, for YAML.")
    .examples(&[(
        "<when <parse-yaml \"flag: no\\nberths: [4, 6]\">><get-var flag> <get-var berths[1]></when>",
        "no 6",
    )]);

fn parse_yaml(call: &mut Call<'_>) -> Result<Value> {
    parse_text(call, Format::Yaml, "the YAML text")
}
