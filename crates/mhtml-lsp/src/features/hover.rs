//! What a name means, in Markdown.

use std::ops::Range;

use mhtml_check::{Index, Occurrence, OccurrenceKind, TagDescription};

use super::names::{name_of, openers_at, qualified_name, text_at};
use super::parameters;
use super::sql::{self, SqlTable, SqlWord};

/// The name at `offset`, and its description.
pub(crate) fn describe(index: &Index, offset: usize) -> Option<(Range<usize>, String)> {
    let name = index.at(offset)?;
    let span = name.location.span();
    let paragraphs = match name.kind {
        OccurrenceKind::Tag => tag(&index.tag(name_of(name))?),
        OccurrenceKind::Keyword => {
            let call = openers_at(index, span.start).next()?;
            tag(&index.tag(&name.location.source()[call.name.clone()])?)
        }
        OccurrenceKind::Variable | OccurrenceKind::Parameter | OccurrenceKind::Field => {
            variable(index, name)
        }
        OccurrenceKind::Statement => {
            let word = SqlWord::at(name_of(name), offset - span.start)?;
            let start = span.start + word.start;
            return Some((start..start + word.text.len(), sql_word(index, name_of(name), &word)?));
        }
        _ => return None,
    };
    Some((span, paragraphs.join("\n\n")))
}

fn tag(tag: &TagDescription) -> Vec<String> {
    let mut paragraphs = vec![fenced("mhtml", &parameters::form(tag)), tag.documentation.clone()];
    if let Some((page, output)) = tag.declaration.and_then(|it| it.example_pages().first()) {
        paragraphs.extend([fenced("mhtml", page), "gives".to_owned(), fenced("text", output)]);
    }
    paragraphs.retain(|it| !it.is_empty());
    paragraphs
}

fn variable(index: &Index, name: &Occurrence) -> Vec<String> {
    let mut paragraphs = vec![fenced("text", qualified_name(name))];
    if name.kind == OccurrenceKind::Field {
        let sources = index.definitions(name);
        let tables = sources.iter().flat_map(|it| sql::tables(index, text_at(it)));
        paragraphs.extend(column(tables.filter(|it| it.is_named), name_of(name)));
    } else if index.is_outside(name) {
        paragraphs.push("Its value comes from outside the site's pages.".to_owned());
    }
    let fields = index.fields(name);
    paragraphs.extend((!fields.is_empty()).then(|| format!("Fields: {}.", listed(&fields))));
    paragraphs
}

fn sql_word(index: &Index, statement: &str, word: &SqlWord<'_>) -> Option<String> {
    let tables = sql::tables(index, statement);
    let is_meant =
        |table: &SqlTable| word.qualifier.map_or(table.is_named, |it| table.is_called(it));
    match tables.iter().find(|it| it.name.eq_ignore_ascii_case(word.text)) {
        Some(SqlTable { name, columns, .. }) if word.qualifier.is_none() => {
            Some(format!("The table `{name}` has the columns {}.", listed(columns)))
        }
        _ => column(tables.into_iter().filter(is_meant), word.text),
    }
}

/// Says which of the `tables` have the column, if any has.
fn column(tables: impl Iterator<Item = SqlTable>, name: &str) -> Option<String> {
    let mut owners = Vec::from_iter(tables.filter(|it| it.has_column(name)).map(|it| it.name));
    owners.sort();
    owners.dedup();
    (!owners.is_empty()).then(|| format!("A column of {}.", listed(&owners)))
}

fn listed(names: &[String]) -> String {
    format!("`{}`", names.join("`, `"))
}

fn fenced(language: &str, text: &str) -> String {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}
