//! Gives a tag or a variable another name, unless that is seen to change what a page means.

use std::path::{Path, PathBuf};

use mhtml_check::{Analysis, Index, Occurrence, OccurrenceKind};
use mhtml_eval::{Location, Part, Role};

use super::names::{is_same_name, name_of, qualified_name, role_of};
use super::navigation::is_in_file;

/// The name at `offset`, or why it cannot be renamed.
pub(crate) fn prepare(index: &Index, offset: usize) -> Result<&Occurrence, String> {
    const NO_NAME: &str = "only a tag, a variable or a parameter can be renamed";
    let occurrence = index.at(offset).ok_or(NO_NAME)?;
    let name = qualified_name(occurrence);
    let is_the_sites = || index.definitions(occurrence).iter().any(is_in_file);
    match occurrence.kind {
        OccurrenceKind::Tag if !is_the_sites() => {
            Err(format!("<{name}> is built in, so it cannot be renamed"))
        }
        OccurrenceKind::Keyword if !is_the_sites() => {
            Err(format!("`{name}=` is no parameter of the site's own, so it cannot be renamed"))
        }
        OccurrenceKind::Variable if index.is_outside(occurrence) => {
            Err(format!("`{name}` comes from outside the site's pages, so it cannot be renamed"))
        }
        OccurrenceKind::Variable if index.definitions(occurrence).is_empty() => {
            Err(format!("nothing sets `{name}` by that name, so it cannot be renamed"))
        }
        OccurrenceKind::Field => Err(format!(
            "`{name}` is a field, whose name comes with its data, so it cannot be renamed"
        )),
        OccurrenceKind::Tag
        | OccurrenceKind::Keyword
        | OccurrenceKind::Variable
        | OccurrenceKind::Parameter => Ok(occurrence),
        _ => Err(NO_NAME.to_owned()),
    }
}

/// The places that must get the name `new`, or why the name at `offset` cannot have it.
pub(crate) fn rename(
    analysis: &mut Analysis,
    path: &Path,
    offset: usize,
    new: &str,
) -> Result<Vec<Location>, String> {
    let index = analysis.index(path, None);
    let occurrence = prepare(&index, offset)?;
    let (old, is_tag) = (name_of(occurrence), occurrence.kind == OccurrenceKind::Tag);
    if !is_valid(&index, new, is_tag) {
        return Err(format!(
            "`{new}` is no name for a {}",
            if is_tag { "tag" } else { "variable" }
        ));
    }
    let uses = analysis.references(path, offset);
    if !uses.iter().all(|it| is_in_file(&it.location)) {
        return Err(format!("a built-in tag uses `{old}`, so it cannot be renamed"));
    }
    if let Some(word) = uses.iter().find(|it| it.kind == OccurrenceKind::Word) {
        let place = &word.location;
        return Err(format!(
            "the word `{old}` at {place} may name it too, so it cannot be renamed"
        ));
    }
    match is_tag {
        _ if is_same_name(old, new) => {}
        true => refuse_taken_tag(analysis, old, new)?,
        false => refuse_taken_variable(analysis, &uses, new)?,
    }
    Ok(uses.into_iter().map(|it| it.location).collect())
}

/// Whether `name` is one word, both among a tag's arguments and in an expression.
fn is_valid(index: &Index, name: &str, is_tag: bool) -> bool {
    let marks = if is_tag { "-_:?" } else { "-_" };
    let is_word = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_alphanumeric() || marks.contains(it));
    let expression = if is_tag { format!("{name}()") } else { name.to_owned() };
    let is_whole_name = |part| match part {
        Part::Variable(span) | Part::Call { name: span, .. } => span.len() == name.len(),
        _ => false,
    };
    is_word
        && index.tags().iter().all(|tag| match role_of(tag) {
            Some(Role::Expression(outline)) => outline(&expression).is_ok_and(is_whole_name),
            _ => true,
        })
}

/// A page that knows the tag need not call it to be harmed, so all pages are looked at.
fn refuse_taken_tag(analysis: &mut Analysis, old: &str, new: &str) -> Result<(), String> {
    if mhtml_syntax::element_names().any(|it| is_same_name(it, new)) {
        return Err(format!("<{new}> is an element of HTML, which the tag would hide"));
    }
    for page in Vec::from_iter(analysis.pages().map(PathBuf::from)) {
        let index = analysis.index(&page, None);
        if index.tag(old).is_none() {
            continue;
        }
        if index.tag(new).is_some() {
            return Err(format!("there is a tag <{new}> already"));
        }
        let mut markup = index.occurrences().iter().filter(|it| it.kind == OccurrenceKind::Markup);
        if let Some(element) = markup.find(|it| is_same_name(name_of(it), new)) {
            return Err(format!("<{new}> is an element at {}", element.location));
        }
    }
    Ok(())
}

fn refuse_taken_variable(
    analysis: &mut Analysis,
    uses: &[Occurrence],
    new: &str,
) -> Result<(), String> {
    for in_file in uses.chunk_by(|one, next| one.location.file() == next.location.file()) {
        let index = analysis.index(Path::new(in_file[0].location.file()), None);
        for name in in_file.iter().filter_map(|it| index.at(it.location.span().start)) {
            if index.candidates(name).iter().any(|it| is_same_name(it, new)) {
                return Err(format!("there is a variable `{new}` already at {}", name.location));
            }
        }
    }
    Ok(())
}
