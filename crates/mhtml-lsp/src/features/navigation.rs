//! From a name to its definitions, and to its other uses.

use std::path::Path;

use mhtml_check::{Analysis, Index, Occurrence, OccurrenceKind};
use mhtml_eval::Location;

use super::names::{is_same_name, name_of, qualified_name};

/// Where the name at `offset` is defined or set, or where a path leads.
pub(crate) fn definitions(index: &Index, offset: usize) -> Vec<Location> {
    let mut places = index.at(offset).map(|it| index.definitions(it)).unwrap_or_default();
    places.retain(is_in_file);
    places
}

/// The uses of the name at `offset`, in the whole site.
pub(crate) fn references(
    analysis: &mut Analysis,
    path: &Path,
    offset: usize,
    with_definitions: bool,
) -> Vec<Location> {
    let all = analysis.references(path, offset).into_iter();
    let wanted = all.filter(|it| with_definitions || !it.is_definition);
    wanted.map(|it| it.location).filter(is_in_file).collect()
}

/// The uses of the name at `offset` in its own file. An editor asks whenever the cursor moves, so
/// this does not wait for the other pages, as [`references`] does.
pub(crate) fn highlights(index: &Index, offset: usize) -> Vec<&Occurrence> {
    use OccurrenceKind::{Field, Keyword, Parameter, Tag, Variable};

    let is_name =
        |it: &&Occurrence| matches!(it.kind, Tag | Keyword | Variable | Parameter | Field);
    let Some(name) = index.at(offset).filter(is_name) else { return Vec::new() };
    let origins = |of: &Occurrence| {
        Vec::from_iter(index.definitions(of).iter().map(|it| (it.file().to_owned(), it.span())))
    };
    let own = origins(name);
    let has_same_meaning = |other: &&Occurrence| match origins(other) {
        others if others.is_empty() && own.is_empty() => {
            other.kind == name.kind && is_same_name(qualified_name(other), qualified_name(name))
        }
        others => others.iter().any(|it| own.contains(it)),
    };
    let namesakes =
        index.occurrences().iter().filter(|it| is_same_name(name_of(it), name_of(name)));
    namesakes.filter(has_same_meaning).collect()
}

/// A distribution's prelude has places too, but no file that an editor could open.
pub(super) fn is_in_file(location: &Location) -> bool {
    Path::new(location.file()).is_absolute()
}
