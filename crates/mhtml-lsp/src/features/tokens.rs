//! What each name is, for colours that a grammar cannot know: a tag looks just like an element.

use std::ops::Range;

use mhtml_check::{Index, Occurrence, OccurrenceKind};
use mhtml_syntax::Shape;

use super::names::{name_of, qualified_name};

pub(crate) struct NameToken {
    pub(crate) span: Range<usize>,
    pub(crate) class: TokenClass,
    pub(crate) is_definition: bool,
    pub(crate) is_built_in: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenClass {
    SimpleTag,
    Container,
    Package,
    Variable,
    Parameter,
    Field,
    Path,
    Comment,
}

/// The tokens of a file, in order. None overlaps another.
pub(crate) fn tokens(index: &Index) -> Vec<NameToken> {
    let all = index.occurrences().iter().flat_map(|it| [package(it), token(index, it)]);
    let mut tokens = Vec::from_iter(all.flatten());
    tokens.dedup_by(|next, last| next.span.start < last.span.end);
    tokens
}

fn token(index: &Index, name: &Occurrence) -> Option<NameToken> {
    let tag = (name.kind == OccurrenceKind::Tag).then(|| index.tag(name_of(name))).flatten();
    let class = match name.kind {
        OccurrenceKind::Tag => match tag.as_ref().map(|it| it.shape) {
            Some(Shape::Container | Shape::Weak) => TokenClass::Container,
            _ => TokenClass::SimpleTag,
        },
        OccurrenceKind::Variable => TokenClass::Variable,
        OccurrenceKind::Keyword | OccurrenceKind::Parameter => TokenClass::Parameter,
        OccurrenceKind::Field => TokenClass::Field,
        OccurrenceKind::Path => TokenClass::Path,
        OccurrenceKind::Comment => TokenClass::Comment,
        _ => return None,
    };
    Some(NameToken {
        span: name.location.span(),
        class,
        is_definition: name.is_definition,
        is_built_in: tag.is_some_and(|it| it.declaration.is_some()),
    })
}

/// `app` of `app::user`.
fn package(name: &Occurrence) -> Option<NameToken> {
    let qualified = qualified_name(name);
    let (package, _) =
        qualified.split_once("::").filter(|_| name.kind == OccurrenceKind::Variable)?;
    let start = name.location.span().end - qualified.len();
    Some(NameToken {
        span: start..start + package.len(),
        class: TokenClass::Package,
        is_definition: false,
        is_built_in: false,
    })
}
