//! The names of columns, read from the text of a statement that SQLite cannot prepare.

use mhtml_eval::SqlDialect;

use super::commands::is_among;
use super::token::{SqlToken, tokens};

/// What starts a part of a table's definition that is no column.
const CONSTRAINTS: [&str; 6] = ["check", "constraint", "exclude", "foreign", "primary", "unique"];

/// What may be made, changed or dropped with no effect on any table's columns.
const NOT_TABLES: [&str; 12] = [
    "collation",
    "domain",
    "extension",
    "function",
    "index",
    "policy",
    "procedure",
    "role",
    "rule",
    "schema",
    "trigger",
    "type",
];

/// The columns of a `select`, if each has a plain name.
pub(super) fn selected(statement: &str, dialect: SqlDialect) -> Option<Vec<String>> {
    let words = words(statement, dialect);
    let list = after(&words, "select")?;
    let list = after(list, "distinct").unwrap_or(list);
    let names = items(list, &["from"]).into_iter().map(|item| match item {
        [name] | [.., ".", name] => plain_name(name),
        [.., before, name] if is_among(before, &["as"]) => plain_name(name),
        _ => None,
    });
    names.collect()
}

/// Statements for SQLite that give a table the same columns as one for PostgreSQL does.
pub(super) fn translated(statement: &str) -> Option<Vec<String>> {
    let words = words(statement, SqlDialect::Postgres);
    let sort = words
        .iter()
        .take(5)
        .position(|it| is_among(it, &["table"]) || is_among(it, &NOT_TABLES))?;
    if is_among(words[sort], &NOT_TABLES) {
        return (!words.iter().any(|it| is_among(it, &["cascade", "table"]))
            || !is_among(words[sort], &["schema"]))
        .then(Vec::new);
    }
    let (table, rest) = without_condition(&words[sort + 1..]).split_first()?;
    if is_among(words[0], &["drop"]) {
        return (!rest.contains(&",")).then(|| vec![format!("drop table if exists {table}")]);
    } else if is_among(words[0], &["alter"]) {
        let actions = items(rest, &[]).into_iter().map(altered).collect::<Option<Vec<_>>>()?;
        return Some(
            actions.iter().flatten().map(|it| format!("alter table {table} {it}")).collect(),
        );
    }
    let is_derived = |it: &&str| is_among(it, &["inherits", "like"]);
    let columns = items(after(rest, "(").filter(|it| !it.iter().any(is_derived))?, &[")"]);
    let names = columns.iter().filter_map(|it| it.first()).filter(|it| !is_among(it, &CONSTRAINTS));
    let names = Vec::from_iter(names.map(|it| quoted(it))).join(", ");
    Some(vec![format!("create table if not exists {table} ({names})")])
}

/// The name of the table, the view or the sequence that a statement is about, unless it renames that.
pub(super) fn subject(statement: &str) -> Option<String> {
    let words = words(statement, SqlDialect::Postgres);
    let sort = words.iter().take(5).position(|it| is_among(it, &["sequence", "table", "view"]))?;
    let is_renamed =
        words.windows(2).any(|it| is_among(it[0], &["rename"]) && is_among(it[1], &["to"]));
    let name = match without_condition(&words[sort + 1..]) {
        [_, ".", name, ..] | [name, ..] if !is_renamed => name,
        _ => return None,
    };
    plain_name(name).map(|it| it.to_lowercase())
}

/// What one action of `alter table` does to the columns, if that is known. It may be nothing.
fn altered(action: &[&str]) -> Option<Option<String>> {
    let (verb, rest) = action.split_first()?;
    let name = without_condition(after(rest, "column").unwrap_or(rest)).first()?;
    match &*verb.to_lowercase() {
        _ if is_among(name, &CONSTRAINTS) => Some(None),
        "add" | "drop" => Some(Some(format!("{verb} column {}", quoted(name)))),
        "alter" | "disable" | "enable" | "owner" => Some(None),
        _ => None,
    }
}

fn words(statement: &str, dialect: SqlDialect) -> Vec<&str> {
    tokens(statement, dialect).filter(|it| !it.0.is_filler()).map(|it| it.1).collect()
}

fn after<'a, 'w>(words: &'a [&'w str], first: &str) -> Option<&'a [&'w str]> {
    words.split_first().filter(|it| it.0.eq_ignore_ascii_case(first)).map(|it| it.1)
}

/// The words after any `if exists` or `if not exists`.
fn without_condition<'a, 'w>(words: &'a [&'w str]) -> &'a [&'w str] {
    &words[words.iter().take_while(|it| is_among(it, &["exists", "if", "not", "only"])).count()..]
}

/// What stands between the commas that are outside parentheses, up to one of the `ends`.
fn items<'a, 'w>(words: &'a [&'w str], ends: &[&str]) -> Vec<&'a [&'w str]> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, word) in words.iter().enumerate() {
        match *word {
            _ if depth == 0 && is_among(word, ends) => {
                return [items, vec![&words[start..at]]].concat();
            }
            "(" | "[" => depth += 1,
            ")" | "]" => depth = depth.saturating_sub(1),
            "," if depth == 0 => items.push(&words[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
    }
    [items, vec![&words[start..]]].concat()
}

fn plain_name(word: &str) -> Option<String> {
    match tokens(word, SqlDialect::Sqlite).next()? {
        (SqlToken::Word, _) if !word.starts_with(|it: char| it.is_ascii_digit()) => {
            Some(word.into())
        }
        (SqlToken::QuotedName, _) => word.get(1..word.len() - 1).map(String::from),
        _ => None,
    }
}

fn quoted(name: &str) -> String {
    if name.starts_with('"') { name.into() } else { format!("\"{name}\"") }
}
