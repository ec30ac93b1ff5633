//! How the names of an index are written, and the calls that they stand in.

use mhtml_check::{CallOutline, Index, Occurrence, TagDescription};
use mhtml_eval::{Location, Role};

/// The text at `location`.
pub(super) fn text_at(location: &Location) -> &str {
    &location.source()[location.span()]
}

/// The name of `occurrence`, as it is written.
pub(super) fn name_of(occurrence: &Occurrence) -> &str {
    text_at(&occurrence.location)
}

/// The name of a variable with its package, if it is written with one.
pub(super) fn qualified_name(occurrence: &Occurrence) -> &str {
    let (text, span) = (occurrence.location.source(), occurrence.location.span());
    let before = &text[..span.start];
    let before = before.strip_suffix("::").map_or(before, |before| {
        before.trim_end_matches(|it: char| it.is_alphanumeric() || "-_^%".contains(it))
    });
    &text[before.len()..span.end]
}

/// Whether two names are the same but for letter case.
pub(super) fn is_same_name(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// The calls whose openers have `offset` inside them, the innermost first.
pub(super) fn openers_at(index: &Index, offset: usize) -> impl Iterator<Item = &CallOutline> {
    index.calls().iter().rev().filter(move |it| it.opener.start < offset && offset < it.opener.end)
}

/// Whether the call is written `f(x)` rather than `<f x>`.
pub(super) fn is_function_call(call: &CallOutline) -> bool {
    call.opener.start == call.name.start
}

/// The role that a built-in tag has declared.
pub(super) fn role_of(tag: &TagDescription) -> Option<Role> {
    tag.declaration?.declared_role()
}

/// Whether the tag's argument text is an expression.
pub(super) fn takes_expression(tag: &TagDescription) -> bool {
    matches!(role_of(tag), Some(Role::Expression(_)))
}
