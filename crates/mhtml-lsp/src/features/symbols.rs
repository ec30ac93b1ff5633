//! The tags that files define, and the variables that they set.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

use mhtml_check::{Analysis, Index, Occurrence, OccurrenceKind};
use mhtml_eval::{Location, Role};

use super::names::{name_of, openers_at, qualified_name, role_of};
use super::parameters;

pub(crate) struct Symbol {
    pub(crate) name: String,
    /// Where the name is.
    pub(crate) location: Location,
    /// A tag's whole definition, or a variable's name.
    pub(crate) span: Range<usize>,
    /// How a tag is called. A variable has none.
    pub(crate) form: Option<String>,
    /// What a tag's definition sets and defines.
    pub(crate) children: Vec<Symbol>,
}

/// The outline of a file. A variable is listed where it is first set.
pub(crate) fn outline(index: &Index) -> Vec<Symbol> {
    let is_listed = |it: &&Occurrence| it.is_definition && !name_of(it).is_empty();
    let definitions = Vec::from_iter(index.occurrences().iter().filter(is_listed));
    nested(index, &definitions)
}

fn nested(index: &Index, mut definitions: &[&Occurrence]) -> Vec<Symbol> {
    let (mut symbols, mut variables) = (Vec::new(), HashSet::new());
    while let Some(definition) = definitions.split_off_first() {
        let mut symbol = symbol(index, definition);
        let inside = definitions.partition_point(|it| it.location.span().start < symbol.span.end);
        symbol.children = nested(index, &definitions[..inside]);
        definitions = &definitions[inside..];
        if symbol.form.is_some() || variables.insert(symbol.name.to_lowercase()) {
            symbols.push(symbol);
        }
    }
    symbols
}

fn symbol(index: &Index, definition: &Occurrence) -> Symbol {
    let location = definition.location.clone();
    let is_tag = definition.kind == OccurrenceKind::Tag;
    let definer = openers_at(index, location.span().start).next().filter(|_| is_tag);
    let form = || index.tag(name_of(definition)).as_ref().map(parameters::form).unwrap_or_default();
    Symbol {
        name: qualified_name(definition).to_owned(),
        span: definer.map_or(location.span(), |call| call.whole.clone()),
        location,
        form: is_tag.then(form),
        children: Vec::new(),
    }
}

/// The site's tags whose names have the letters of `query`, in that order.
pub(crate) fn search(analysis: &mut Analysis, query: &str) -> Vec<Symbol> {
    let pages = Vec::from_iter(analysis.pages().map(PathBuf::from));
    let tags = pages.first().map(|it| analysis.index(it, None).tags()).unwrap_or_default();
    let definers = tags.iter().filter(|it| matches!(role_of(it), Some(Role::Defines(_))));
    let definers = Vec::from_iter(definers.map(|it| it.name.to_lowercase()));
    let mut found = Vec::new();
    for page in &pages {
        // Most pages define nothing, which is much quicker to see than to index them.
        let text = analysis.text(page).map(|it| it.text().to_lowercase()).unwrap_or_default();
        if definers.iter().any(|it| text.contains(it)) {
            let index = analysis.index(page, None);
            let tags = index.occurrences().iter().filter(|it| it.kind == OccurrenceKind::Tag);
            let wanted = tags.filter(|it| it.is_definition && has_letters(name_of(it), query));
            found.extend(wanted.map(|it| symbol(&index, it)));
        }
    }
    found
}

fn has_letters(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|it| it == wanted))
}
