//! Checks a statement against the tables that a site's migrations make, and runs nothing.
//!
//! The tables are made in an empty SQLite database in memory. That also has to stand for PostgreSQL,
//! so what it refuses is believed only where the two agree.

use std::path::Path;

use mhtml_eval::{
    Error, ErrorKind, Host, Location, Result, ScratchDatabase, SqlDialect, SqlSchema, Text,
};

use super::binding::Binder;
use super::commands::{commands, is_among};
use super::dialect::{is_of_postgres, may_need_postgres, needs_postgres, needs_sqlite};
use super::migration::read_all;
use super::outline::{selected, subject, translated};
use super::place::{faulty_token, written};
use super::statement::{check_command, miscounted};
use super::token::{DATA, SqlToken, tokens};

/// Parts of SQLite's messages about the tables, and about the statement's own text.
const OF_NAMES: [&str; 5] =
    ["no such table", "no such column", "has no column named", "ambiguous column", " values "];
const OF_SYNTAX: [&str; 3] = ["syntax error", "incomplete input", "unrecognized token"];

/// The starts of names that PostgreSQL or our own sections have, though no migration makes them.
const BUILT_IN: [&str; 8] =
    ["ctid", "current_", "information_schema.", "localtime", "mhtml_", "pg_", "session_user", "xm"];

struct MigratedSchema {
    scratch: Option<Box<dyn ScratchDatabase>>,
    /// That of the site's database, or else the one that its migrations need.
    dialect: Option<SqlDialect>,
    /// It is empty if a migration has an effect that is not known.
    tables: Vec<(String, Vec<String>)>,
    /// The tables and views whose columns are not known, in lower case.
    unknown: Vec<String>,
}

/// For [`Role::Queries`](mhtml_eval::Role::Queries).
pub(super) fn load(host: &dyn Host, folder: Option<&Path>) -> Box<dyn SqlSchema> {
    let migrations = folder.and_then(|it| read_all(host, it).ok()).unwrap_or_default();
    let scripts = || migrations.iter().map(|it| it.script.text());
    let scratch = host.scratch_database();
    let dialect = (scratch.as_ref().and_then(|it| it.real_dialect()))
        .or(scripts().any(needs_sqlite).then_some(SqlDialect::Sqlite))
        .or(scripts().any(needs_postgres).then_some(SqlDialect::Postgres));
    let mut schema = MigratedSchema { scratch, dialect, tables: Vec::new(), unknown: Vec::new() };
    let is_whole = scripts().all(|script| schema.migrate(script).is_some());
    if let Some(scratch) = schema.scratch.as_mut().filter(|_| is_whole) {
        for table in scratch.tables() {
            let columns =
                scratch.columns(&format!("select * from \"{}\"", table.replace('"', "\"\"")));
            schema.tables.push((table, columns.unwrap_or_default()));
        }
    }
    Box::new(schema)
}

impl MigratedSchema {
    /// Makes the tables of a script, and none of its rows. It gives `None` if they cannot be known.
    fn migrate(&mut self, script: &str) -> Option<()> {
        let scratch = self.scratch.as_mut()?;
        for command in commands(script, self.dialect.unwrap_or(SqlDialect::Sqlite)) {
            let statement = &script[command.span];
            if is_among(command.verb, &["call", "do"]) {
                return None;
            } else if is_among(command.verb, &["alter", "create", "drop"])
                && scratch.define(statement).is_err()
            {
                (*self.dialect.get_or_insert(SqlDialect::Postgres) == SqlDialect::Postgres)
                    .then_some(())?;
                let define =
                    |all: Vec<String>| all.iter().try_for_each(|it| scratch.define(it)).ok();
                if translated(statement).and_then(define).is_none() {
                    let name = subject(statement)?;
                    _ = scratch.define(&format!("drop table if exists \"{name}\""));
                    self.unknown.push(name);
                }
            }
        }
        Some(())
    }

    /// Whether the site's own database would also refuse `sql`. Text that is not known may stand in it
    /// from the offset `known` on.
    fn believes(&self, refusal: &Error, sql: &str, known: usize, dialect: SqlDialect) -> bool {
        let says = |parts: &[&str]| parts.iter().any(|it| refusal.message().contains(it));
        let name = refusal.message().rsplit(": ").next().unwrap_or_default().to_lowercase();
        if says(&OF_SYNTAX) {
            return dialect == SqlDialect::Sqlite && refusal.offset().unwrap_or(sql.len()) < known;
        } else if self.tables.is_empty()
            || self.unknown.contains(&name)
            || BUILT_IN.iter().any(|it| name.starts_with(it))
        {
            return false;
        }
        let (lower, is_table) = (sql.to_lowercase(), says(&["no such table"]));
        if known <= sql.len() && !is_table {
            // A piece that is not known may have commas, or give a column its name.
            let is_selected =
                lower.starts_with("select") && lower.find("from").is_none_or(|from| known < from);
            if is_selected || says(&[" values "]) || !says(&OF_NAMES) {
                return false;
            }
        }
        // PostgreSQL has schemas, functions that give tables, and functions that take a whole row.
        let may_be_known = match is_table {
            true => name.contains('.') || lower.contains(&format!("{name}(")),
            false => {
                is_of_postgres(&name)
                    || lower.contains('[')
                    || (name.contains('.') && lower.contains("returning"))
                    || (lower.contains("json") && lower.contains(&format!("({name})")))
            }
        };
        self.dialect == Some(SqlDialect::Sqlite) || (says(&OF_NAMES) && !may_be_known)
    }

    /// PostgreSQL names a column such as `count(*)` by one of its words.
    fn with_other_names(&self, mut columns: Vec<String>) -> Vec<String> {
        if self.dialect != Some(SqlDialect::Sqlite) {
            let computed = columns.iter().filter(|it| it.contains(['(', ' ']));
            let words = computed.flat_map(|it| tokens(it, SqlDialect::Sqlite));
            let words =
                Vec::from_iter(words.filter(|it| it.0 == SqlToken::Word).map(|it| it.1.to_owned()));
            columns.extend(words);
        }
        columns
    }
}

impl SqlSchema for MigratedSchema {
    fn prepare(
        &mut self,
        pieces: &[String],
        values: Option<usize>,
        place: &Location,
    ) -> Result<Option<Vec<String>>> {
        let (skeleton, holes) = (pieces.join(&DATA.to_string()), pieces.len() - 1);
        if pieces.iter().any(|it| it.contains(DATA)) {
            return Ok(None);
        }
        let guess =
            || if may_need_postgres(&skeleton) { SqlDialect::Postgres } else { SqlDialect::Sqlite };
        let dialect = self.dialect.unwrap_or_else(guess);
        let count =
            |dialect| tokens(&skeleton, dialect).filter(|it| it.0 == SqlToken::Placeholder).count();
        let wanted = count(dialect);
        // A piece that is not known may bring more places for values.
        let has_other_places = tokens(&skeleton, dialect).any(|it| it.0 == SqlToken::Parameter);
        if let Some(given) =
            values.filter(|&it| it < wanted || (it > wanted && holes == 0 && !has_other_places))
        {
            return Err(miscounted(wanted, given, dialect).at(place.clone()));
        }
        let (data, given) =
            (vec![Text::data("0"); holes], vec![0_i64.into(); count(SqlDialect::Sqlite)]);
        let sql = match check_command(&skeleton, dialect)
            .and_then(|()| Binder::run(&skeleton, data, given, SqlDialect::Sqlite))
        {
            Ok(binder) => binder.sql,
            Err(error) if holes == 0 && dialect == SqlDialect::Sqlite => {
                return Err(error.at(place.clone()));
            }
            Err(_) => return Ok(None),
        };
        let known = sql.find('$').filter(|_| holes > 0).unwrap_or(usize::MAX);
        let is_definition = commands(&sql, dialect)
            .any(|it| is_among(it.verb, &["alter", "create", "drop", "pragma"]));
        match self.scratch.as_mut().filter(|_| !is_definition).map(|it| it.columns(&sql)) {
            // To SQLite, an index of PostgreSQL's is a name in brackets.
            Some(Ok(_)) if sql.contains('[') && self.dialect != Some(SqlDialect::Sqlite) => {
                Ok(None)
            }
            Some(Ok(columns)) if holes > 0 && columns.iter().any(|it| it.contains('$')) => Ok(None),
            Some(Ok(columns)) if !self.tables.is_empty() => {
                Ok(Some(self.with_other_names(columns)))
            }
            Some(Err(refusal)) if self.believes(&refusal, &sql, known, dialect) => {
                let token = faulty_token(&refusal, &sql, SqlDialect::Sqlite);
                let message = format!("this statement does not prepare: {}", refusal.message());
                let mut warning = Error::with_kind(ErrorKind::Warning, message);
                if self.dialect.is_none()
                    && OF_SYNTAX.iter().any(|it| refusal.message().contains(it))
                {
                    warning = warning.with_hint(
                        "SQLite says so; for PostgreSQL, give `check` the site's --database",
                    );
                }
                Err(warning.at(token.and_then(|it| written(&sql, it, place))).at(place.clone()))
            }
            _ => Ok(selected(&skeleton, dialect)),
        }
    }

    fn tables(&self) -> &[(String, Vec<String>)] {
        &self.tables
    }
}
