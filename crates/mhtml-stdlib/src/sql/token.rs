//! Cuts SQL into tokens where its database would.

use mhtml_eval::SqlDialect;

/// Stands in a statement for a part that is data. No database allows it in SQL.
pub(super) const DATA: char = '\0';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum SqlToken {
    Space,
    Comment,
    /// A keyword, a name or a number.
    Word,
    /// A name in quotes or brackets.
    QuotedName,
    /// `'...'`, in which `''` is a quote.
    String,
    /// `$tag$...$tag$`, with the length of that mark.
    DollarString(usize),
    /// A string that is not closed, or whose prefix gives its characters another meaning.
    OddString,
    /// The `?` of a value.
    Placeholder,
    /// Any other way to write the place of a value, such as `$1` or `:name`.
    Parameter,
    /// PostgreSQL's operator `?`, which is written `??`.
    QuestionMark,
    Data,
    Symbol,
}

impl SqlToken {
    /// Whether it only keeps others apart.
    pub(super) fn is_filler(self) -> bool {
        matches!(self, Self::Space | Self::Comment)
    }
}

/// Each token of `sql`, with its text.
pub(super) fn tokens(
    mut sql: &str,
    dialect: SqlDialect,
) -> impl Iterator<Item = (SqlToken, &str)> + Clone {
    std::iter::from_fn(move || {
        let (token, length) = match dialect {
            _ if sql.is_empty() => return None,
            SqlDialect::Sqlite => of_sqlite(sql),
            _ => of_postgres(sql),
        };
        let text;
        (text, sql) = sql.split_at(length);
        Some((token, text))
    })
}

fn of_sqlite(sql: &str) -> (SqlToken, usize) {
    match sql.as_bytes() {
        [b'-', b'-', ..] => (SqlToken::Comment, sql.find('\n').unwrap_or(sql.len())),
        [b'/', b'*', ..] => (SqlToken::Comment, through(sql, 2, "*/").unwrap_or(sql.len())),
        [b'[', ..] => (SqlToken::QuotedName, through(sql, 1, "]").unwrap_or(sql.len())),
        [b'`', ..] => (SqlToken::QuotedName, quoted(sql, 0, false).unwrap_or(sql.len())),
        [b'x' | b'X', b'\'', ..] => {
            (SqlToken::OddString, through(sql, 2, "'").unwrap_or(sql.len()))
        }
        [b':' | b'@' | b'#' | b'$', ..] => {
            (SqlToken::Parameter, 1 + run(&sql[1..], continues_word))
        }
        _ => of_either(sql),
    }
}

fn of_postgres(sql: &str) -> (SqlToken, usize) {
    let odd = |length: Option<usize>| (SqlToken::OddString, length.unwrap_or(sql.len()));
    match sql.as_bytes() {
        [b'-', b'-', ..] => (SqlToken::Comment, sql.find(['\n', '\r']).unwrap_or(sql.len())),
        [b'/', b'*', ..] => (SqlToken::Comment, nested_comment(sql)),
        [b'e' | b'E', b'\'', ..] => odd(escaped(sql)),
        [b'b' | b'B' | b'n' | b'N' | b'x' | b'X', b'\'', ..] => odd(quoted(sql, 1, false)),
        [b'u' | b'U', b'&', b'\'', ..] => odd(quoted(sql, 2, false)),
        [b'?', b'?', ..] => (SqlToken::QuestionMark, 2),
        [b'$', b'0'..=b'9', ..] => {
            (SqlToken::Parameter, 1 + run(&sql[1..], |it| it.is_ascii_digit()))
        }
        [b'$', ..] => {
            let tag = 1 + run(&sql[1..], starts_word);
            match sql[tag..].starts_with('$').then(|| through(sql, tag + 1, &sql[..=tag])) {
                Some(Some(length)) => (SqlToken::DollarString(tag + 1), length),
                Some(None) => odd(None),
                None => (SqlToken::Symbol, 1),
            }
        }
        // A `$` is a part of a name, but not of a number.
        [b'0'..=b'9', ..] => (SqlToken::Word, run(sql, starts_word)),
        _ => of_either(sql),
    }
}

fn of_either(sql: &str) -> (SqlToken, usize) {
    match sql.as_bytes() {
        [b'\'', ..] => quoted(sql, 0, false)
            .map_or((SqlToken::OddString, sql.len()), |it| (SqlToken::String, it)),
        [b'"', ..] => (SqlToken::QuotedName, quoted(sql, 0, false).unwrap_or(sql.len())),
        [b'?', b'0'..=b'9', ..] => {
            (SqlToken::Parameter, 1 + run(&sql[1..], |it| it.is_ascii_digit()))
        }
        [b'?', ..] => (SqlToken::Placeholder, 1),
        _ if sql.starts_with(DATA) => (SqlToken::Data, 1),
        _ if sql.starts_with(is_space) => (SqlToken::Space, run(sql, is_space)),
        _ if sql.starts_with(starts_word) => (SqlToken::Word, run(sql, continues_word)),
        _ => (SqlToken::Symbol, 1),
    }
}

fn is_space(character: char) -> bool {
    character.is_ascii_whitespace()
}

fn starts_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

fn continues_word(character: char) -> bool {
    starts_word(character) || character == '$'
}

/// How many bytes at the start of `sql` pass the `test`.
fn run(sql: &str, test: impl Fn(char) -> bool) -> usize {
    sql.find(|it| !test(it)).unwrap_or(sql.len())
}

/// Where the first `closer` from `start` on ends.
fn through(sql: &str, start: usize, closer: &str) -> Option<usize> {
    Some(start + sql[start..].find(closer)? + closer.len())
}

/// Where the text ends whose opening quote is at `start`. Two quotes stand for one.
fn quoted(sql: &str, start: usize, has_escapes: bool) -> Option<usize> {
    let (bytes, mut at) = (sql.as_bytes(), start + 1);
    loop {
        match *bytes.get(at)? {
            b'\\' if has_escapes => at += 2,
            byte if byte != bytes[start] => at += 1,
            quote if bytes.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}

/// Where an `E'...'` ends. A string on the next line goes on with it, and has its escapes too.
fn escaped(sql: &str) -> Option<usize> {
    let mut end = quoted(sql, 1, true)?;
    loop {
        let mut next = end + run(&sql[end..], is_space);
        while sql[next..].starts_with("--") {
            next += run(&sql[next..], |it| !matches!(it, '\n' | '\r'));
            next += run(&sql[next..], is_space);
        }
        if !(sql[next..].starts_with('\'') && sql[end..next].contains(['\n', '\r'])) {
            return Some(end);
        }
        end = quoted(sql, next, true)?;
    }
}

fn nested_comment(sql: &str) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < sql.len() {
        match sql.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    at
}
