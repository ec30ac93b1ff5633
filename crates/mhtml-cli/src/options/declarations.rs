//! Tells a configuration that only declares things from one that may do more.
//!
//! A tag may leave more than variables behind: a seed, held prints, work for later. A session does
//! not show all of that, so only tags that are known to leave nothing else are accepted.

use mhtml_eval::{Engine, Section};
use mhtml_syntax::{Call, Memo, Scanner, Shape, Token};

const SIMPLE: &[&str] = &["set-var", "set-var-readonly", "load-data"];

/// These do not evaluate their bodies.
const CONTAINERS: &[&str] = &[
    "comment",
    "define-container",
    "define-function",
    "define-tag",
    "defmacro",
    "defsubst",
    "defun",
    "defweakmacro",
];

/// With this setting, what looks like a comment is evaluated.
const NO_COMMENTS: &str = "inhibit-comment-parsing";

/// Whether declarations are all that `text` evaluates, after `variables` have been set.
pub(super) fn are_all_of<'a>(
    text: &'a str,
    engine: &Engine,
    variables: impl Iterator<Item = &'a str>,
) -> bool {
    let has_comments = !variables.chain([text]).any(|it| it.to_lowercase().contains(NO_COMMENTS));
    has_comments && is_standard(engine) && has_only_declarations(text)
}

/// A distribution's own sections and preludes may do anything at the start of a session, and may
/// give these names to other tags.
fn is_standard(engine: &Engine) -> bool {
    let identity = |section: &Section| (section.name(), section.documentation());
    let sections = engine.sections().iter().map(identity);
    engine.preludes().is_empty()
        && sections.eq(mhtml_stdlib::SECTIONS.iter().map(identity))
        && [SIMPLE, CONTAINERS].concat().iter().all(|name| has_tag(engine, name))
}

/// The body of a container that the engine lacks is evaluated.
fn has_tag(engine: &Engine, name: &str) -> bool {
    engine.sections().iter().flat_map(Section::tags).any(|tag| tag.names().any(|it| it == name))
}

fn has_only_declarations(text: &str) -> bool {
    let (scanner, memo) = (Scanner::new(text.as_bytes()).outermost(true), Memo::default());
    let mut from = 0;
    loop {
        let item = scanner.read(from, &meaning, &memo);
        match item.token {
            _ if text[item.text].contains('<') => return false,
            Token::End => return true,
            Token::Comment | Token::Pause => {}
            Token::Call(call) if is_declaration(text, &call) => {}
            _ => return false,
        }
        from = item.end;
    }
}

fn meaning(name: &[u8]) -> Option<((), Shape)> {
    let is_among = |names: &[&str]| names.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(name));
    let shapes = [(SIMPLE, Shape::Simple), (CONTAINERS, Shape::Container)];
    shapes.into_iter().find(|(names, _)| is_among(names)).map(|(_, shape)| ((), shape))
}

/// It has no call in its arguments, and does not give a new meaning to one of the accepted names.
fn is_declaration(text: &str, call: &Call<()>) -> bool {
    let arguments = &text[call.arguments.clone()];
    let is_other_name = |name: &str| {
        let is_bare = |it: char| it.is_ascii_alphanumeric() || "-_:.?!".contains(it);
        name.chars().all(is_bare) && meaning(name.as_bytes()).is_none()
    };
    let defined = call.body.as_ref().and_then(|_| arguments.split_ascii_whitespace().next());
    !arguments.contains('<') && defined.is_none_or(is_other_name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn declarations_are_told_from_all_else() {
        for text in [
            "",
            ";;; For <price>.\n<SET-VAR a=1 b=\"x y\">\n<load-data rows.csv rows>",
            "<defun price n &key unit><randomize 1></defun><comment><date></comment>",
        ] {
            assert!(has_only_declarations(text), "{text}");
        }
        for text in [
            "<randomize 1>",
            "<set-var a=\"<random>\">",
            "<defun seed><randomize 1></defun><seed>",
            "<defun Set-Var><randomize 1></defun><set-var>",
            "<defun \"set-var\"><randomize 1></defun><set-var>",
            "<defun open>",
        ] {
            assert!(!has_only_declarations(text), "{text}");
        }
    }
}
