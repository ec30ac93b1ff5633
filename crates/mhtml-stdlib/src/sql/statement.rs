//! A statement as it goes to the database.
//!
//! No character of data is ever a part of the SQL. So even if a database were to read the rest in
//! another way than the tokenizer, data could not add to it.

use std::borrow::Cow;

use mhtml_eval::{Block, Charge, Error, Kind, Result, SqlDialect, Text, Value};

use super::binding::{Binder, misplaced};
use super::commands::{commands, is_among};
use super::token::{DATA, SqlToken, tokens};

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
        let constant = argument.filter(|it| it.is_fixed() && !text.has_data());
        let shape = (dialect, given.len());
        if let Some(Constant(sql, _)) =
            constant.and_then(Block::recall).filter(|Constant(_, it)| *it == shape)
        {
            return Ok(Self { sql: sql.into(), values: given, _charge: Charge::default() });
        }
        let (statement, is_fixed) = Self::new(text, given, dialect)?;
        if let Some(argument) = constant.filter(|_| is_fixed) {
            argument.remember(Constant(statement.sql.to_string(), shape));
        }
        Ok(statement)
    }

    /// It also says whether other values would give the same SQL.
    fn new(text: &Text, given: Vec<Value>, dialect: SqlDialect) -> Result<(Self, bool)> {
        let places = text.parts().count() + given.len();
        let _charge = Charge::of::<u8>(3 * text.len() + 64 * places)?;
        let (skeleton, data) = without_data(text)?;
        check_command(&skeleton, dialect)?;
        let wanted = tokens(&skeleton, dialect).filter(|it| it.0 == SqlToken::Placeholder).count();
        if wanted != given.len() {
            return Err(miscounted(wanted, given.len(), dialect));
        }
        let binder = Binder::run(&skeleton, data, given, dialect)?;
        let is_fixed = !binder.has_list;
        Ok((Self { sql: binder.sql.into(), values: binder.values, _charge }, is_fixed))
    }
}

/// `text` with [`DATA`] in place of each run of data, even an empty one, and those runs.
fn without_data(text: &Text) -> Result<(String, Vec<Text>)> {
    let (mut skeleton, mut data) = (String::new(), Vec::<Text>::new());
    for (kind, part) in text.parts() {
        let is_source = matches!(kind, Kind::Source | Kind::SourceString);
        match data.last_mut().filter(|_| skeleton.ends_with(DATA)) {
            _ if kind == Kind::Collection => {
                return Err(Error::new("a list or a record cannot be a part of a statement")
                    .with_hint("write `in (?)`, and give the list after the statement"));
            }
            _ if is_source && part.contains(DATA) => {
                return Err(Error::new("a statement cannot have the character NUL"));
            }
            _ if is_source => skeleton.push_str(part),
            Some(run) => run.push_as(kind, part)?,
            None => {
                skeleton.push(DATA);
                data.push(Text::of(kind, part));
            }
        }
    }
    Ok((skeleton, data))
}

pub(super) fn check_command(skeleton: &str, dialect: SqlDialect) -> Result<()> {
    let mut commands = commands(skeleton, dialect);
    let Some(command) = commands.next() else { return Err(Error::new("the statement is blank")) };
    if commands.next().is_some() {
        Err(Error::new("a query is one statement, and this is several")
            .with_hint("give each a <sql::query> of its own, inside one <sql::transaction>"))
    } else if command.verb.contains(DATA) {
        Err(misplaced("be a statement"))
    } else if command.is_of_transactions() {
        Err(Error::new("a statement cannot start or end a transaction").with_hint(
            "put the statements inside <sql::transaction>, and undo them with <sql::rollback>",
        ))
    } else if is_among(command.verb, &["attach", "copy", "load"]) {
        Err(Error::new("a statement may reach no other file"))
    } else {
        Ok(())
    }
}

pub(super) fn miscounted(wanted: usize, given: usize, dialect: SqlDialect) -> Error {
    let values = if given == 1 { "value" } else { "values" };
    let error =
        Error::new(format!("the statement has {wanted} `?`, but is given {given} {values}"));
    match dialect {
        _ if wanted < given => {
            error.with_hint("a `?` in quotes is text, and a value that has a space needs quotes")
        }
        SqlDialect::Postgres => {
            error.with_hint("a value that has a `=` needs quotes, and the operator `?` is `??`")
        }
        _ => error.with_hint("a value that has a `=` needs quotes"),
    }
}
