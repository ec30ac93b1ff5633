//! Puts a numbered parameter in each place that data or a `?` has.

use std::fmt::Write;

use mhtml_eval::{Charge, Error, ErrorKind, Result, SqlDialect, Text, Value};

use super::commands::is_among;
use super::token::{DATA, SqlToken, tokens};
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

/// What may follow the type `interval`, to say what a bare number counts.
const UNITS: [&str; 6] = ["year", "month", "day", "hour", "minute", "second"];

pub(super) const ONLY_VALUES: &str = "data is bound as a value; to let it choose a table, a column or \
    an order, pick among names that are written in the page, with <var-case> for one";

pub(super) struct Binder {
    pub(super) sql: String,
    pub(super) values: Vec<Value>,
    /// Whether a `?` has stood for a list, which may have another length the next time.
    pub(super) has_list: bool,
    dialect: SqlDialect,
    data: std::vec::IntoIter<Text>,
    given: std::vec::IntoIter<Value>,
    /// For each parenthesis that is open, whether a comma there starts a term to sort or group by.
    is_sorting: Vec<bool>,
    list: List,
}

/// How much of `not in (` has been written, with nothing after it but values.
#[derive(Clone, Copy)]
enum List {
    Outside,
    /// Each of these has the offset of its first word, and the last two whether that is `not`.
    Not(usize),
    In(usize, bool),
    Open(usize, bool),
}

impl Binder {
    /// Binds the `data` and the `given` values to their places in `skeleton`.
    pub(super) fn run(
        skeleton: &str,
        data: Vec<Text>,
        given: Vec<Value>,
        dialect: SqlDialect,
    ) -> Result<Self> {
        let ((sql, values, has_list), is_sorting) = (Default::default(), vec![false]);
        let (data, given, list) = (data.into_iter(), given.into_iter(), List::Outside);
        let mut binder = Self { sql, values, has_list, dialect, data, given, is_sorting, list };
        binder.bind(skeleton).map(|()| binder)
    }

    fn bind(&mut self, skeleton: &str) -> Result<()> {
        let mut rest = tokens(skeleton, self.dialect);
        let (mut before, mut last_word) = ((SqlToken::Space, ""), "");
        while let Some((token, text)) = rest.next() {
            let after = || rest.clone().next().unwrap_or((SqlToken::Space, ""));
            let touches_name =
                || [before, after()].iter().any(|it| it.0 == SqlToken::Word || it.1 == ".");
            if token == SqlToken::Data && touches_name() {
                return Err(misplaced("be a part of a name or a number"));
            }
            let (start, is_listed) = (self.sql.len(), matches!(self.list, List::Open(..)));
            match self.value(token, text)? {
                Some(value) => {
                    let ahead = rest.clone().filter(|it| !it.0.is_filler()).map(|it| it.1);
                    let next = ahead.clone().next().unwrap_or_default();
                    self.check_term(last_word, next)?;
                    let unit = self.unit(last_word, ahead)?;
                    match (token, last_word, next) {
                        (SqlToken::Placeholder, "(", ")") if is_listed => self.push_list(&value)?,
                        _ if unit.is_some() || is_among(last_word, &TYPES) => {
                            self.push_typed(value, last_word, unit)
                        }
                        // The elements of an array have line breaks between them.
                        (SqlToken::Data, ..) if is_listed && last_word.starts_with(DATA) => {
                            self.push_value(",", value)
                        }
                        _ => self.push_value("", value),
                    }
                }
                None if token == SqlToken::QuestionMark => self.sql.push('?'),
                None if text == ")" => self.close(),
                None => self.sql.push_str(text),
            }
            before = (token, text);
            if !token.is_filler() {
                self.follow_clauses(text);
                self.follow_list(token, text, start);
                last_word = text;
            }
        }
        Ok(())
    }

    /// The value that a token stands for, unless it is to be sent as it is.
    fn value(&mut self, token: SqlToken, text: &str) -> Result<Option<Value>> {
        match token {
            SqlToken::Placeholder => Ok(self.given.next()),
            SqlToken::Data => Ok(self.data.next().map(Value::from)),
            SqlToken::Parameter => {
                Err(Error::new(format!("`{text}` cannot stand for a value; write `?`")))
            }
            // A number that the page has computed from data is not marked as data.
            SqlToken::Comment if is_number(text.trim_start_matches('-')) => Err(Error::with_kind(
                ErrorKind::UnsafeData,
                "`--` before a number would start a comment",
            )
            .with_hint("put a space between a minus and what follows it")),
            _ if !text.contains(DATA) => Ok(None),
            SqlToken::String => Ok(Some(self.filled(&text[1..text.len() - 1].replace("''", "'")))),
            SqlToken::DollarString(mark) => Ok(Some(self.filled(&text[mark..text.len() - mark]))),
            SqlToken::Comment => Err(misplaced("stand in a comment")),
            SqlToken::QuotedName => Err(misplaced("be a name")),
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

    fn follow_list(&mut self, token: SqlToken, word: &str, start: usize) {
        self.list = match self.list {
            _ if is_among(word, &["not"]) => List::Not(start),
            List::Not(start) if is_among(word, &["in"]) => List::In(start, true),
            _ if is_among(word, &["in"]) => List::In(start, false),
            List::In(start, is_negated) if word == "(" => List::Open(start, is_negated),
            open @ List::Open(..) if matches!(token, SqlToken::Data | SqlToken::Placeholder) => {
                open
            }
            _ => List::Outside,
        };
    }

    fn push_value(&mut self, separator: &str, value: Value) {
        self.values.push(value);
        _ = write!(self.sql, "{separator} ${} ", self.values.len());
    }

    /// Only a line break that is not data parts two elements.
    fn push_list(&mut self, list: &Value) -> Result<()> {
        self.has_list = true;
        if let Some(elements) = list.as_list() {
            Charge::of::<[Value; 2]>(self.values.len() + elements.len())?;
            for (position, element) in elements.iter().enumerate() {
                self.push_value(if position == 0 { "" } else { "," }, element.clone());
            }
            return Ok(());
        }
        let text = list.text()?;
        if text.is_empty() && !text.has_data() {
            return Ok(());
        }
        let (mask, mut start) = (text.masked(), 0);
        if !mask.contains(&b'\n') {
            self.push_value("", list.clone());
            return Ok(());
        }
        for line in mask.split(|byte| *byte == b'\n') {
            Charge::of::<[Value; 2]>(self.values.len())?;
            self.push_value(
                if start == 0 { "" } else { "," },
                text.slice(start..start + line.len()).into(),
            );
            start += line.len() + 1;
        }
        Ok(())
    }

    /// The unit of the interval that a value is, as in `interval '3' day` or `?::interval day`.
    /// PostgreSQL heeds that only for a constant, and would take a value for so many seconds.
    fn unit<'a>(
        &self,
        before: &str,
        ahead: impl Iterator<Item = &'a str>,
    ) -> Result<Option<&'a str>> {
        let is_before = is_among(before, &["interval"]);
        let mut ahead = ahead.skip_while(|it| !is_before && is_among(it, &[":", "as"]));
        let is_interval = is_before || ahead.next().is_some_and(|it| is_among(it, &["interval"]));
        let is_postgres = self.dialect == SqlDialect::Postgres;
        let unit = ahead.next().filter(|it| is_postgres && is_interval && is_among(it, &UNITS));
        match ahead.next() {
            Some(word) if unit.is_some() && is_among(word, &["to"]) => {
                Err(Error::new("an interval that is bound as a value cannot have a range of units")
                    .with_hint("name the units in the value, as in `interval '3 days 4 hours'`"))
            }
            _ => Ok(unit),
        }
    }

    /// A type may stand before a constant, but must follow a parameter.
    fn push_typed(&mut self, value: Value, before: &str, unit: Option<&str>) {
        let is_typed = self.dialect == SqlDialect::Postgres && is_among(before, &TYPES);
        let untyped = self.sql.trim_end().strip_suffix(before).map(str::len).filter(|_| is_typed);
        self.sql.truncate(untyped.unwrap_or(self.sql.len()));
        self.push_value(unit.map_or("", |_| " ("), value);
        self.sql.extend(unit.map_or([""; 3], |unit| ["|| ' ", unit, "') "]));
        self.sql.extend(untyped.map_or([""; 3], |_| ["::", before, " "]));
    }

    /// PostgreSQL has no way to write an empty list but as an array.
    fn close(&mut self) {
        if let (List::Open(start, is_negated), SqlDialect::Postgres) = (self.list, self.dialect)
            && self.sql.trim_end().ends_with('(')
        {
            self.sql.truncate(start);
            self.sql.push_str(if is_negated { " <> all('{}'" } else { " = any('{}'" });
        }
        self.sql.push(')');
    }
}

/// Whether `text` starts as arithmetic would write a number.
fn is_number(text: &str) -> bool {
    let word = text.split(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
    word.starts_with(|first: char| first.is_ascii_digit()) || is_among(word, &["inf", "nan"])
}

pub(super) fn misplaced(what: &str) -> Error {
    Error::with_kind(ErrorKind::UnsafeData, format!("data cannot {what}")).with_hint(ONLY_VALUES)
}
