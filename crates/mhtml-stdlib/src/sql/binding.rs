//! Takes the data out of a statement, and puts a parameter in each place that it had.
//!
//! No character of data is ever a part of the SQL. So even if a database were to read the rest in
//! another way than the tokenizer, data could not add to it.

use std::borrow::Cow;
use std::fmt::Write;

use mhtml_eval::{Block, Charge, Error, ErrorKind, Kind, Result, SqlDialect, Text, Value};

use super::commands::{commands, is_among};
use super::token::{DATA, Token, tokens};
use crate::shared::store::string;

/// What ends a list of terms to sort or group by.
const AFTER_TERMS: [&str; 13] = [
    "except",
    "fetch",
    "for",
    "groups",
    "having",
    "intersect",
    "limit",
    "offset",
    "order",
    "range",
    "rows",
    "union",
    "window",
];

/// What else may follow one of those terms.
const AFTER_TERM: [&str; 8] = ["", ",", ")", ";", "asc", "collate", "desc", "nulls"];

/// The types that PostgreSQL often has before a string, as in `interval '3 days'`.
const TYPES: [&str; 5] = ["date", "interval", "time", "timestamp", "timestamptz"];

pub(super) const ONLY_VALUES: &str = "data is bound as a value; to let it choose a table, a column or \
    an order, pick among names that are written in the page, with <var-case> for one";

/// SQL with numbered parameters, and their values.
pub(super) struct Statement<'a> {
    pub(super) sql: Cow<'a, str>,
    pub(super) values: Vec<Value>,
    _charge: Charge,
}

/// The SQL of an argument that has no tags, for one dialect and so many values.
struct Constant(String, (SqlDialect, usize));

impl<'a> Statement<'a> {
    /// Binds the data in `text`, which `argument` has given, and one of `given` to each `?`.
    pub(super) fn of(
        argument: Option<&'a Block>,
        text: &Text,
        given: Vec<Value>,
        dialect: SqlDialect,
    ) -> Result<Self> {
        let constant = argument.filter(|it| it.constant().is_some() && !text.has_data());
        let shape = (dialect, given.len());
        if let Some(Constant(sql, _)) =
            constant.and_then(Block::recall).filter(|Constant(_, it)| *it == shape)
        {
            return Ok(Self { sql: sql.into(), values: given, _charge: Charge::default() });
        }
        let statement = Self::new(text, given, dialect)?;
        constant.iter().for_each(|it| it.remember(Constant(statement.sql.to_string(), shape)));
        Ok(statement)
    }

    fn new(text: &Text, given: Vec<Value>, dialect: SqlDialect) -> Result<Self> {
        let places = text.parts().count() + given.len();
        let _charge = Charge::of::<u8>(3 * text.len() + 64 * places)?;
        let (skeleton, data) = without_data(text)?;
        check_command(&skeleton, dialect)?;
        let wanted = tokens(&skeleton, dialect).filter(|it| it.0 == Token::Placeholder).count();
        if wanted != given.len() {
            return Err(miscounted(wanted, given.len(), dialect));
        }
        let (data, given) = (data.into_iter(), given.into_iter());
        let (sql, values, is_sorting) = (String::new(), Vec::new(), vec![false]);
        let mut binder = Binder { sql, values, dialect, data, given, is_sorting };
        binder.bind(&skeleton)?;
        Ok(Self { sql: binder.sql.into(), values: binder.values, _charge })
    }
}

/// `text` with [`DATA`] in place of each run of data, even an empty one, and those runs.
fn without_data(text: &Text) -> Result<(String, Vec<Text>)> {
    let (mut skeleton, mut data) = (String::new(), Vec::<Text>::new());
    for (kind, part) in text.parts() {
        match data.last_mut().filter(|_| skeleton.ends_with(DATA)) {
            _ if kind == Kind::Source && part.contains(DATA) => {
                return Err(Error::new("a statement cannot have the character NUL"));
            }
            _ if kind == Kind::Source => skeleton.push_str(part),
            Some(run) => run.push_as(kind, part)?,
            None => {
                skeleton.push(DATA);
                data.push(Text::of(kind, part));
            }
        }
    }
    Ok((skeleton, data))
}

fn check_command(skeleton: &str, dialect: SqlDialect) -> Result<()> {
    let mut commands = commands(skeleton, dialect);
    let Some(command) = commands.next() else { return Err(Error::new("the statement is blank")) };
    if commands.next().is_some() {
        Err(Error::new("a query is one statement, and this is several")
            .with_hint("give each a <sql::query> of its own, inside one <sql::transaction>"))
    } else if command.verb.contains(DATA) {
        Err(misplaced("be a statement"))
    } else if command.is_of_transactions() {
        Err(Error::new("a statement cannot start or end a transaction")
            .with_hint("put the statements inside <sql::transaction>"))
    } else if is_among(command.verb, &["attach", "copy", "load"]) {
        Err(Error::new("a statement may reach no other file"))
    } else {
        Ok(())
    }
}

struct Binder {
    sql: String,
    values: Vec<Value>,
    dialect: SqlDialect,
    data: std::vec::IntoIter<Text>,
    given: std::vec::IntoIter<Value>,
    /// For each parenthesis that is open, whether a comma there starts a term to sort or group by.
    is_sorting: Vec<bool>,
}

impl Binder {
    fn bind(&mut self, skeleton: &str) -> Result<()> {
        let mut rest = tokens(skeleton, self.dialect);
        let (mut before, mut last_word) = ((Token::Space, ""), "");
        while let Some((token, text)) = rest.next() {
            let after = || rest.clone().next().unwrap_or((Token::Space, ""));
            let touches_name =
                || [before, after()].iter().any(|it| it.0 == Token::Word || it.1 == ".");
            if token == Token::Data && touches_name() {
                return Err(misplaced("be a part of a name or a number"));
            }
            match self.value(token, text)? {
                Some(value) => {
                    let next = rest.clone().find(|it| !it.0.is_filler()).map_or("", |it| it.1);
                    self.check_term(last_word, next)?;
                    self.push_parameter(value, last_word, token == Token::String);
                }
                None if token == Token::QuestionMark => self.sql.push('?'),
                None => self.sql.push_str(text),
            }
            before = (token, text);
            if !token.is_filler() {
                self.follow_clauses(text);
                last_word = text;
            }
        }
        Ok(())
    }

    /// The value that a token stands for, unless it is to be sent as it is.
    fn value(&mut self, token: Token, text: &str) -> Result<Option<Value>> {
        match token {
            Token::Placeholder => Ok(self.given.next()),
            Token::Data => Ok(self.data.next().map(Value::from)),
            Token::Parameter => {
                Err(Error::new(format!("`{text}` cannot stand for a value; write `?`")))
            }
            // A number that the page has computed from data is not marked as data.
            Token::Comment
                if text.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit()) =>
            {
                Err(Error::with_kind(
                    ErrorKind::UnsafeData,
                    "`--` before a number would start a comment",
                )
                .with_hint("put a space between a minus and what follows it"))
            }
            _ if !text.contains(DATA) => Ok(None),
            Token::String => Ok(Some(self.filled(&text[1..text.len() - 1].replace("''", "'")))),
            Token::DollarString(mark) => Ok(Some(self.filled(&text[mark..text.len() - mark]))),
            Token::Comment => Err(misplaced("stand in a comment")),
            Token::QuotedName => Err(misplaced("be a name")),
            _ => Err(Error::with_kind(
                ErrorKind::UnsafeData,
                "data cannot stand in a string that has a prefix, or is not closed",
            )),
        }
    }

    /// The content of a string, with its data put back.
    fn filled(&mut self, content: &str) -> Value {
        let mut pieces = content.split(DATA);
        let mut whole = String::from(pieces.next().unwrap_or_default());
        for (piece, data) in pieces.zip(&mut self.data) {
            whole.extend([data.as_str(), piece]);
        }
        string(&whole)
    }

    /// A database would take a value there, and silently not sort by it.
    fn check_term(&self, before: &str, after: &str) -> Result<()> {
        let starts = self.is_sorting.last() == Some(&true) && is_among(before, &["by", ","]);
        let ends = is_among(after, &AFTER_TERM) || is_among(after, &AFTER_TERMS);
        if starts && ends { Err(misplaced("name a column to sort or group by")) } else { Ok(()) }
    }

    fn follow_clauses(&mut self, word: &str) {
        match (word, &mut self.is_sorting[..]) {
            ("(", _) => self.is_sorting.push(false),
            (")", [_, _, ..]) => _ = self.is_sorting.pop(),
            (_, [.., is_sorting]) if *is_sorting => *is_sorting = !is_among(word, &AFTER_TERMS),
            (_, [.., is_sorting]) => *is_sorting = is_among(word, &["by"]),
            _ => {}
        }
    }

    fn push_parameter(&mut self, value: Value, before: &str, is_string: bool) {
        let Self { sql, values, dialect, .. } = self;
        values.push(value);
        let is_typed = is_string && *dialect == SqlDialect::Postgres && is_among(before, &TYPES);
        let untyped = sql.trim_end().strip_suffix(before).map(str::len).filter(|_| is_typed);
        sql.truncate(untyped.unwrap_or(sql.len()));
        let cast = untyped.map_or(["", ""], |_| ["::", before]).concat();
        _ = write!(sql, " ${}{cast} ", values.len());
    }
}

fn misplaced(what: &str) -> Error {
    Error::with_kind(ErrorKind::UnsafeData, format!("data cannot {what}")).with_hint(ONLY_VALUES)
}

fn miscounted(wanted: usize, given: usize, dialect: SqlDialect) -> Error {
    let values = if given == 1 { "value" } else { "values" };
    let error =
        Error::new(format!("the statement has {wanted} `?`, but is given {given} {values}"));
    match dialect {
        _ if wanted < given => error.with_hint("a `?` in quotes is text; put the whole statement in double quotes, and write each value as one word"),
        SqlDialect::Postgres => error.with_hint("the operator `?` is written `??`"),
        _ => error,
    }
}
