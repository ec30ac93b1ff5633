//! A statement of SQL, compared with the site's tables.

use mhtml_eval::{Error, nearest};
use mhtml_syntax::{Memo, Token};

use super::words::{Arguments, place};
use super::{Context, Walk, has_placeholder};
use crate::facts::{RecordOrigin, ValueSource, text_at};
use crate::passage::Passage;
use crate::sources::LoadSchema;
use crate::standard::MIGRATIONS;
use crate::{Finding, OccurrenceKind};

impl Walk<'_> {
    /// Checks the statement of a query, and gives its rows if it stores them, or else its first column.
    pub(super) fn query(
        &mut self,
        load: LoadSchema,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> ValueSource {
        let Some((statement, values)) = arguments.positional.split_first() else {
            return ValueSource::Unknown;
        };
        let place = place(statement);
        self.outline.mark(OccurrenceKind::Statement, || place.clone());
        let Some(pieces) = self.pieces(statement, arguments, context) else {
            return ValueSource::Unknown;
        };
        let is_counted =
            !has_placeholder(&arguments.passage.text[arguments.written.clone()], context);
        // The migrations do not have what a page makes for itself.
        let folder = (!self.makes_tables).then(|| self.root.join(MIGRATIONS));
        let prepared = self.checker.with_schema(load, folder.as_deref(), |schema| {
            let prepared = schema.prepare(&pieces, is_counted.then_some(values.len()), &place);
            prepared.map_err(|error| explained(error, schema.tables()))
        });
        let columns = match prepared {
            Ok(Some(columns)) if !columns.is_empty() => columns,
            Ok(_) => return ValueSource::Unknown,
            Err(finding) => {
                if context.is_linted() {
                    self.find(context, finding);
                }
                return ValueSource::Unknown;
            }
        };
        let value = |column: &str| match column.to_lowercase() {
            name if name.starts_with("count(") && name.find(')') == Some(name.len() - 1) => {
                ValueSource::WholeNumber
            }
            _ => ValueSource::Unknown,
        };
        if !arguments.has("into") {
            return value(&columns[0]);
        }
        let fields = columns.into_iter().map(|name| (name.clone(), value(&name)));
        ValueSource::record(RecordOrigin::Query, Some(place), fields.collect()).list()
    }

    /// The constant parts of a statement, which has a call between each two of them.
    fn pieces(
        &self,
        statement: &Passage<'_>,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> Option<Vec<String>> {
        if has_placeholder(&statement.text, context) || context.is_template {
            return None;
        } else if arguments.is_invocation {
            return statement.is_quoted.then(|| vec![statement.text.to_string()]);
        }
        let (scanner, memo) = (self.scanner(statement, statement.text.len()), Memo::default());
        let (mut pieces, mut piece, mut from) = (Vec::new(), String::new(), 0);
        while from < statement.text.len() {
            let item = scanner.read(from, &self.names(context), &memo);
            (from, piece) = (item.end, piece + &statement.text[item.text]);
            match item.token {
                Token::Call(_) => pieces.push(std::mem::take(&mut piece)),
                Token::Fault(..) => return None,
                // It may be a tag that is defined where this cannot see.
                Token::Mention(_, name)
                    if statement.text[name.clone()].contains('-') || self.may_define_more =>
                {
                    statement.text[name].starts_with(['=', '>']).then_some(())?;
                }
                _ => {}
            }
        }
        pieces.push(piece);
        Some(pieces)
    }

    /// Notes a statement that makes or changes a table.
    pub(super) fn learn_statement(&mut self, arguments: &Arguments<'_>) {
        let verb = arguments.positional.first().and_then(|it| it.text.split_whitespace().next());
        self.makes_tables |= verb
            .is_some_and(|verb| ["alter", "create"].iter().any(|it| it.eq_ignore_ascii_case(verb)));
    }

    /// Whether the statement of a query has a place for a list, which is `in (?)`.
    pub(super) fn takes_list(&self, arguments: &Arguments<'_>) -> bool {
        let statement =
            arguments.positional.first().map(|it| it.text.replace(char::is_whitespace, ""));
        statement.is_none_or(|it| it.contains("(?)") || !it.contains('?'))
    }
}

/// Adds a hint to what the schema has found.
fn explained(error: Error, tables: &[(String, Vec<String>)]) -> Finding {
    let word = error.location().map(text_at).unwrap_or_default().to_owned();
    let says = |words| error.message().contains(words);
    let (is_table, is_column) =
        (says("no such table"), says("no such column") || says("no column named"));
    // The tables that the statement names come first, and are all that a fix should choose from.
    let statement = error.location().map(|it| it.source().to_lowercase()).unwrap_or_default();
    let named =
        tables.iter().filter(|(table, _)| is_column && statement.contains(&table.to_lowercase()));
    let names = named
        .flat_map(|(_, columns)| columns)
        .chain(tables.iter().filter(|_| is_table).map(|it| &it.0));
    let meant =
        nearest(&word, names.map(String::as_str)).filter(|it| !it.eq_ignore_ascii_case(&word));
    let hint = match error.hint() {
        Some(hint) => hint.to_owned(),
        None if is_table || is_column => {
            format!("the tables are those that the files of {MIGRATIONS} make")
        }
        None => "SQLite says so".into(),
    };
    Finding::from(error.with_hint(hint)).meaning(meant)
}
