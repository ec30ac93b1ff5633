//! Tells which database a text of SQL was written for, when a checker is given none.

use mhtml_eval::SqlDialect;

use super::commands::is_among;
use super::token::{SqlToken, tokens};

/// The statements that only PostgreSQL has.
const POSTGRES_VERBS: &str = "call checkpoint close cluster comment deallocate declare discard do \
    execute fetch grant listen lock merge notify prepare refresh reset revoke set show table \
    truncate unlisten";

/// Its words and signs, of which SQLite has none, or not in all the places that it has.
const POSTGRES_WORDS: &str = "all any array at bigserial concurrently constraint cube default \
    extension extract fetch for function grouping identity ilike information_schema interval jsonb \
    lateral localtime localtimestamp now offset only ordinality overlaps overlay overriding position \
    rollup serial similar some symmetric tablesample timestamptz unknown unnest using within zone \
    : ~ @ # ^ [ &";

/// Those that may also stand before a string, or take words such as `from` in their parentheses.
const POSTGRES_FORMS: &str = "date numeric substring time timestamp trim";

/// Its other types that may stand before a string, and its constants that look like columns.
const POSTGRES_TYPES: &str = "bigint boolean inet int integer json text user uuid";

const SQLITE_WORDS: [&str; 7] =
    ["autoincrement", "blob", "fts5", "nocase", "pragma", "rowid", "strict"];

/// Whether SQLite might refuse a statement that PostgreSQL takes.
pub(super) fn may_need_postgres(statement: &str) -> bool {
    let tokens =
        Vec::from_iter(tokens(statement, SqlDialect::Postgres).filter(|it| !it.0.is_filler()));
    let is_form = |at: usize| match &tokens[at + 1..] {
        [(SqlToken::String, _), ..] => true,
        [(_, "("), rest @ ..] => {
            rest.iter().take_while(|it| it.1 != ")").any(|it| is_among(it.1, &["from"]))
        }
        _ => false,
    };
    // SQLite wants `as` before the other name of a table that is changed.
    let has_bare_alias = match tokens[..] {
        [(_, verb), _, (SqlToken::Word, next), ..] if is_in("update", verb) => {
            !is_in("as indexed not set", next)
        }
        [(_, verb), _, _, (SqlToken::Word, next), ..] if is_in("delete", verb) => {
            !is_in("as indexed not returning where", next)
        }
        _ => false,
    };
    has_bare_alias
        || tokens.first().is_some_and(|(_, verb)| *verb == "(" || is_in(POSTGRES_VERBS, verb))
        || tokens
            .windows(2)
            .any(|it| is_among(it[0].1, &["distinct"]) && is_among(it[1].1, &["on"]))
        || tokens.iter().enumerate().any(|(at, &(token, text))| match token {
            SqlToken::DollarString(_) | SqlToken::OddString | SqlToken::QuestionMark => true,
            SqlToken::Word => {
                is_in(POSTGRES_WORDS, text) || (is_in(POSTGRES_FORMS, text) && is_form(at))
            }
            SqlToken::Symbol => text.get(..1).is_some_and(|sign| is_in(POSTGRES_WORDS, sign)),
            _ => false,
        })
}

/// Whether SQLite may have taken a word of PostgreSQL's for the name of a column.
pub(super) fn is_of_postgres(word: &str) -> bool {
    is_in(POSTGRES_WORDS, word) || is_in(POSTGRES_FORMS, word) || is_in(POSTGRES_TYPES, word)
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// Whether a migration has a word that only SQLite knows.
pub(super) fn needs_sqlite(script: &str) -> bool {
    tokens(script, SqlDialect::Sqlite).any(|(_, text)| is_among(text, &SQLITE_WORDS))
}

/// Whether a migration has a type or a function that only PostgreSQL knows.
pub(super) fn needs_postgres(script: &str) -> bool {
    let words = ["bigserial", "gen_random_uuid", "jsonb", "now", "serial", "timestamptz"];
    tokens(script, SqlDialect::Postgres).any(|(_, text)| is_among(text, &words))
}
