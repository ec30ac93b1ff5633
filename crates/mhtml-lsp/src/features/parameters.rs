//! The parameters of a tag, whether it is built in or defined.

use mhtml_check::{CallOutline, TagDescription};
use mhtml_syntax::Shape;

use super::names::is_same_name;

/// One word of a signature.
pub(super) struct FormalParameter {
    /// As help shows it, such as `[WIDTH]` or `into=`.
    pub(super) label: String,
    pub(super) kind: ParameterKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ParameterKind {
    Positional,
    Keyword,
    /// A keyword that may stand bare.
    Flag,
    /// Any `NAME=VALUE`.
    Pairs,
    /// A lone `...`.
    Ellipsis,
}

impl FormalParameter {
    /// The label without its brackets and dots.
    fn word(&self) -> &str {
        self.label.trim_matches(['[', ']', '.'])
    }

    /// The name of a keyword or a flag.
    pub(super) fn name(&self) -> &str {
        self.word().split_once('=').map_or(self.word(), |(name, _)| name)
    }

    /// Whether its argument is the name of a tag to call.
    pub(super) fn takes_tag(&self) -> bool {
        self.word().rsplit('=').next() == Some("FUNC")
    }
}

pub(super) fn of(tag: &TagDescription) -> Vec<FormalParameter> {
    let words = tag.signature.split_whitespace();
    if tag.declaration.is_some() { words.map(declared).collect() } else { defined(words) }
}

/// Reads a word in the notation of [`mhtml_eval::Tag`].
fn declared(word: &str) -> FormalParameter {
    let is_literal = |name: &str| name.contains(char::is_lowercase);
    let kind = match word.split_once('=') {
        Some((name, _)) if is_literal(name) => ParameterKind::Keyword,
        Some(_) => ParameterKind::Pairs,
        None if is_literal(word) => ParameterKind::Flag,
        None if word == "..." => ParameterKind::Ellipsis,
        None => ParameterKind::Positional,
    };
    FormalParameter { label: word.to_owned(), kind }
}

/// Reads the parameters of a definition, such as `title &key tone`.
fn defined<'a>(words: impl Iterator<Item = &'a str>) -> Vec<FormalParameter> {
    let (mut parameters, mut is_keyed) = (Vec::new(), false);
    let mut words = words.filter(|it| !["&optional", "&unevalled"].contains(it));
    while let Some(word) = words.next() {
        let (label, kind) = match word {
            "&key" => {
                is_keyed = true;
                continue;
            }
            "&body" | "&attributes" => {
                words.next();
                continue;
            }
            "&rest" => (format!("{}...", words.next().unwrap_or("")), ParameterKind::Positional),
            name if is_keyed => {
                (format!("{}=", name.trim_end_matches("[]")), ParameterKind::Keyword)
            }
            name => (name.to_owned(), ParameterKind::Positional),
        };
        parameters.push(FormalParameter { label, kind });
    }
    parameters
}

/// How a call of the tag is written, such as `<when TEST>...</when>`.
pub(super) fn form(tag: &TagDescription) -> String {
    let name = &tag.name;
    let labels = String::from_iter(of(tag).iter().map(|it| format!(" {}", it.label)));
    match tag.shape {
        Shape::Container => format!("<{name}{labels}>...</{name}>"),
        Shape::Weak => format!("<{name}{labels}>[...</{name}>]"),
        _ => format!("<{name}{labels}>"),
    }
}

/// Which of the `parameters` takes the argument at `offset`, of a `call` in `text`.
pub(super) fn active(
    parameters: &[FormalParameter],
    call: &CallOutline,
    text: &str,
    offset: usize,
) -> Option<usize> {
    let named = |kind: ParameterKind, name: &str| {
        parameters.iter().position(|it| it.kind == kind && is_same_name(it.name(), name))
    };
    let pairs = || parameters.iter().position(|it| it.kind == ParameterKind::Pairs);
    let mut position = 0;
    for (keyword, value) in &call.arguments {
        let flag = named(ParameterKind::Flag, &text[keyword.as_ref().unwrap_or(value).clone()]);
        match keyword {
            _ if value.end < offset => position += usize::from(keyword.is_none() && flag.is_none()),
            _ if flag.is_some() => return flag,
            Some(name) => return named(ParameterKind::Keyword, &text[name.clone()]).or_else(pairs),
            None => break,
        }
    }
    positional(parameters, position).or_else(pairs)
}

/// Which of the `parameters` takes the positional argument at `position`.
fn positional(parameters: &[FormalParameter], position: usize) -> Option<usize> {
    let (mut operands, mut group_start, mut repeats_from) = (Vec::new(), None, None);
    for (place, FormalParameter { label, kind }) in parameters.iter().enumerate() {
        if label.starts_with('[') {
            group_start.get_or_insert(operands.len());
        }
        // `[A B]...` repeats the group, and a lone `...` all that came before.
        let start = match kind {
            ParameterKind::Positional => group_start.unwrap_or(operands.len()),
            ParameterKind::Ellipsis => 0,
            _ => continue,
        };
        operands.extend((*kind == ParameterKind::Positional).then_some(place));
        if label.contains("...") {
            repeats_from.get_or_insert(start);
        }
        group_start.take_if(|_| label.contains(']'));
    }
    let repeated = &operands[repeats_from.unwrap_or(operands.len())..];
    operands.iter().chain(repeated.iter().cycle()).nth(position).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_parameters_come_round_again() {
        for (notation, places) in [
            ("A into= [B]", [0, 2].as_slice()),
            ("X Y...", &[0, 1, 1, 1, 1]),
            ("TEXT [REGEX REPLACEMENT]...", &[0, 1, 2, 1, 2]),
            ("TEST THEN ...", &[0, 1, 0, 1, 0]),
            ("...", &[]),
        ] {
            let parameters = Vec::from_iter(notation.split(' ').map(declared));
            let found = Vec::from_iter((0..5).filter_map(|it| positional(&parameters, it)));
            assert_eq!(found, places, "{notation}");
        }
    }

    #[test]
    fn a_definition_shows_what_a_call_gives() {
        let parameters = defined("&unevalled a &body b &key c d[] &rest e[]".split(' '));
        assert!(parameters.iter().map(|it| &it.label).eq(["a", "c=", "d=", "e[]..."]));
    }
}
