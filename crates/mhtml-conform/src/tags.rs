//! The tags of an engine's sections.

use mhtml_eval::{Engine, Tag};

/// Each tag, with the name of its section.
pub(crate) fn all(
    engine: &Engine,
) -> impl DoubleEndedIterator<Item = (&'static str, &'static Tag)> {
    engine.sections().iter().flat_map(|it| it.tags().iter().map(|tag| (it.name(), tag)))
}

/// The one that has `name`. Of several it is the last, which overrides the others.
pub(crate) fn named(engine: &Engine, name: &str) -> Option<(&'static str, &'static Tag)> {
    all(engine).rfind(|(_, tag)| tag.names().any(|it| it.eq_ignore_ascii_case(name)))
}
