//! Writes the characters of markup as entities.

use mhtml_eval::{Kind, Result, Text};

use super::splice::Splice;

/// `&`, `<` and `>`, each with its entity.
pub(crate) const MARKUP: &[(char, &str)] = &[('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;")];

/// `text` with each character of `entities` replaced. An entity in data is marked as escaped, so
/// that the output does not escape it again.
pub(crate) fn escape(text: &Text, entities: &[(char, &str)]) -> Result<Text> {
    let (mut escaped, mut start) = (Splice::new(text), 0);
    for (kind, part) in text.parts() {
        let kind = if kind.is_trusted() { kind } else { Kind::HtmlEscaped };
        for (at, character) in part.char_indices() {
            if let Some((_, entity)) = entities.iter().find(|(it, _)| *it == character) {
                let at = start + at;
                escaped.cut(at..at + character.len_utf8())?.push_as(kind, entity)?;
            }
        }
        start += part.len();
    }
    escaped.finish()
}
