//! Finds the place in a page or a migration that a database's error is about.

use std::ops::Range;

use mhtml_eval::{Error, Location, SqlDialect};

use super::token::{SqlToken, tokens};

/// What stands before a name in those of SQLite's messages that have no offset.
const BEFORE_NAME: [&str; 4] =
    ["no such table: ", "no such column: ", "no such index: ", " has no column named "];

/// The bytes of the token in `sql` at which the database has found a fault.
pub(super) fn faulty_token(error: &Error, sql: &str, dialect: SqlDialect) -> Option<Range<usize>> {
    let mut spans = tokens(sql, dialect).scan(0, |end, (token, text)| {
        *end += text.len();
        Some((token, *end - text.len()..*end))
    });
    if let Some(offset) = error.offset() {
        return spans.map(|(_, span)| span).find(|span| span.contains(&offset));
    }
    let (_, name) = BEFORE_NAME.iter().find_map(|words| error.message().split_once(words))?;
    let name = name.rsplit('.').next()?;
    let is_named = |token: SqlToken, text: &str| match token {
        SqlToken::QuotedName => text.get(1..text.len() - 1) == Some(name),
        _ => token == SqlToken::Word && text == name,
    };
    spans.find(|(token, span)| is_named(*token, &sql[span.clone()])).map(|(_, span)| span)
}

/// Where a `token` of `sql` is written in the `argument` that gave it. Tags and values make the
/// two texts differ, so it is known by which of its kind it is, or else by its line.
pub(super) fn written(sql: &str, token: Range<usize>, argument: &Location) -> Option<Location> {
    let (source, word) = (&argument.source()[argument.span()], &sql[token.clone()]);
    let (sent, written) = (starts(sql, word), starts(source, word));
    let span = match sent.iter().position(|start| *start == token.start) {
        Some(nth) if sent.len() == written.len() => written[nth]..written[nth] + word.len(),
        _ if sql.matches('\n').count() == source.matches('\n').count() => {
            let mut lines = source.split_inclusive('\n');
            let above = lines.by_ref().take(sql[..token.start].matches('\n').count());
            let (start, line): (usize, _) = (above.map(str::len).sum(), lines.next()?.trim_end());
            start + line.len() - line.trim_start().len()..start + line.len()
        }
        _ => return None,
    };
    let start = argument.span().start;
    let page = argument.source().to_owned();
    Some(Location::in_text(argument.file(), page, start + span.start..start + span.end))
}

/// Where `word` stands in `text`, other than as a part of a longer one.
fn starts(text: &str, word: &str) -> Vec<usize> {
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    let is_part = |start: usize| {
        word.starts_with(is_letter)
            && (text[..start].ends_with(is_letter)
                || text[start + word.len()..].starts_with(is_letter))
    };
    text.match_indices(word).map(|(start, _)| start).filter(|start| !is_part(*start)).collect()
}
