//! A server's errors, as a page is told of them.

use std::error::Error as _;
use std::io;

use mhtml_eval::{Error, ErrorKind, Result};
use tokio_postgres::error::{DbError, ErrorPosition, Severity, SqlState};

use super::address::PostgresAddress;

/// The starts of the codes that blame the server or other clients, and not the statement.
const PASSING: [&str; 6] = ["08", "25006", "40", "53", "55P03", "57"];

/// Those that tell of a failing disk or damaged files.
const DAMAGE: [&str; 2] = ["58", "XX"];

/// How an exchange ended that left the connection usable.
pub(super) type Answer<T> = Result<T, Refusal>;

pub(super) enum Refusal {
    Server(Box<DbError>),
    /// The client has not sent the statement.
    Client(tokio_postgres::Error),
}

/// Tells a refusal from a failure of the connection.
pub(super) fn answer<T>(
    result: Result<T, tokio_postgres::Error>,
    address: &PostgresAddress,
) -> Result<Answer<T>> {
    result.map(Ok).or_else(|cause| match cause.as_db_error() {
        Some(error) if error.parsed_severity() == Some(Severity::Error) => {
            Ok(Err(Refusal::Server(error.clone().into())))
        }
        None if cause.source().is_some() => Ok(Err(Refusal::Client(cause))),
        _ => Err(lost(cause, address)),
    })
}

/// The error that has ended a connection. It may be one of the page's own limits.
pub(super) fn lost(cause: tokio_postgres::Error, address: &PostgresAddress) -> Error {
    let summary = cause.as_db_error().map(|error| error.message().to_owned());
    let summary = summary.unwrap_or_else(|| cause.source().unwrap_or(&cause).to_string());
    let of_stream = cause.into_source().and_then(|it| it.downcast::<io::Error>().ok());
    of_stream.and_then(|it| it.downcast().ok()).unwrap_or_else(|| address.down(summary))
}

impl Refusal {
    fn code(&self) -> &str {
        match self {
            Self::Server(error) => error.code().code(),
            Self::Client(_) => "",
        }
    }

    fn is_one_of(&self, states: &[SqlState]) -> bool {
        states.iter().any(|state| state.code() == self.code())
    }

    /// Whether the statement or one of its values does not suit the tables.
    pub(super) fn is_of_the_statement(&self) -> bool {
        self.code().starts_with("42") || self.is_one_of(&[SqlState::INVALID_TEXT_REPRESENTATION])
    }

    /// Whether values of other types might be accepted.
    pub(super) fn is_of_types(&self) -> bool {
        self.is_one_of(&[
            SqlState::AMBIGUOUS_FUNCTION,
            SqlState::DATATYPE_MISMATCH,
            SqlState::UNDEFINED_FUNCTION,
        ])
    }

    /// Whether the statement runs only outside a transaction, as `VACUUM` does.
    pub(super) fn forbids_transaction(&self) -> bool {
        self.is_one_of(&[
            SqlState::ACTIVE_SQL_TRANSACTION,
            SqlState::INVALID_TRANSACTION_TERMINATION,
        ])
    }

    /// The position, from 0, of the value whose type the server cannot infer.
    pub(super) fn untyped_value(&self) -> Option<usize> {
        let Self::Server(error) = self else { return None };
        let is_so =
            self.is_one_of(&[SqlState::INDETERMINATE_DATATYPE, SqlState::AMBIGUOUS_PARAMETER]);
        let (_, after) = error.message().split_once('$').filter(|_| is_so)?;
        let number = after.split(|it: char| !it.is_ascii_digit()).next()?;
        number.parse::<usize>().ok()?.checked_sub(1)
    }

    /// The offset in `statement` that the server points at.
    pub(super) fn offset(&self, statement: &str) -> Option<usize> {
        let Self::Server(error) = self else { return None };
        let ErrorPosition::Original(position) = error.position()? else { return None };
        Some(statement.char_indices().nth(position.checked_sub(1)? as usize)?.0)
    }

    /// The server's detail is left out, since that quotes rows.
    pub(super) fn into_error(self, statement: &str, address: &PostgresAddress) -> Error {
        let is_among = |codes: &[&str]| codes.iter().any(|code| self.code().starts_with(code));
        match &self {
            Self::Client(cause) => {
                let cause = cause.source().unwrap_or(cause);
                Error::new(format!("cannot send the statement and its values: {cause}"))
            }
            Self::Server(error) if is_among(&PASSING) => address.down(error.message()),
            Self::Server(error) if is_among(&DAMAGE) => {
                Error::with_kind(ErrorKind::Io, address.down(error.message()).message())
            }
            Self::Server(error) => {
                let refusal = Error::new(error.message()).at_offset(self.offset(statement));
                error.hint().into_iter().fold(refusal, Error::with_hint)
            }
        }
    }
}
