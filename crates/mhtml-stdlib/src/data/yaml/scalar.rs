//! What a scalar of YAML stands for, by the core schema of version 1.2.

use std::borrow::Cow;

use mhtml_eval::{Kind, is_json_number};

use crate::shared::numeral::Numeral;

pub(super) type Scalar<'t> = (Kind, Cow<'t, str>);

/// For one that has no quotes and no tag. A code such as `007` keeps its zeros, and so is a string.
pub(super) fn plain(text: &str) -> Scalar<'_> {
    let is_code = matches!(text.trim_start_matches(['+', '-']).as_bytes(), [b'0', b'0'..=b'9', ..]);
    let typed = null(text).or_else(|| truth(text)).or_else(|| number(text).filter(|_| !is_code));
    typed.unwrap_or((Kind::String, text.into()))
}

/// For one with a tag such as `!!int`, of which this is the `name`. It may not be such a value.
pub(super) fn tagged<'t>(text: &'t str, name: &str) -> Option<Scalar<'t>> {
    match name {
        "str" | "timestamp" | "merge" => Some((Kind::String, text.into())),
        "null" => null(text),
        "bool" => truth(text),
        "int" => number(text).filter(|(_, number)| !number.contains(['.', 'e', 'E'])),
        "float" if is_endless(text) => Some((Kind::String, text.into())),
        "float" => number(text),
        _ => None,
    }
}

fn null(text: &str) -> Option<Scalar<'_>> {
    matches!(text, "" | "~" | "null" | "Null" | "NULL").then_some((Kind::Null, "".into()))
}

fn truth(text: &str) -> Option<Scalar<'_>> {
    match text {
        "true" | "True" | "TRUE" => Some((Kind::Literal, "true".into())),
        "false" | "False" | "FALSE" => Some((Kind::Literal, "".into())),
        _ => None,
    }
}

/// It is spelled as JSON and arithmetic read one.
fn number(text: &str) -> Option<Scalar<'_>> {
    let in_radix = |prefix, radix| {
        let digits = text.strip_prefix(prefix).filter(|digits| !digits.starts_with('+'))?;
        u128::from_str_radix(digits, radix).ok().map(|number| number.to_string())
    };
    let respelled = || in_radix("0x", 16).or_else(|| in_radix("0o", 8)).or_else(|| decimal(text));
    Some((Kind::Literal, if is_json_number(text) { text.into() } else { respelled()?.into() }))
}

fn decimal(text: &str) -> Option<String> {
    let Numeral { is_negative, whole, fraction, .. } = Numeral::parse(text)?;
    let sign = if is_negative { "-" } else { "" };
    let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
    let point = if fraction.is_empty() { "" } else { "." };
    let exponent = text.find(['e', 'E']).map_or("", |at| text[at..].trim_end());
    Some(format!("{sign}{whole}{point}{fraction}{exponent}"))
}

/// No decimal spells these, so they stay texts, at which arithmetic stops.
fn is_endless(text: &str) -> bool {
    [".inf", ".nan"].iter().any(|it| it.eq_ignore_ascii_case(text.trim_start_matches(['+', '-'])))
}
