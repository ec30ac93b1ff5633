//! A server's errors, as a page is told of them.

use fallible_iterator::FallibleIterator;
use mhtml_eval::{Error, ErrorKind};
use postgres_protocol::message::backend::ErrorResponseBody;

use super::wire::Wire;

/// The starts of the codes that blame the server or other clients, and not the statement.
const PASSING: [&str; 6] = ["08", "25006", "40", "53", "55P03", "57"];

/// Those that tell of a failing disk or damaged files.
const DAMAGE: [&str; 2] = ["58", "XX"];

/// Its detail is left out, since that quotes rows.
#[derive(Debug, Default)]
pub(super) struct Refusal {
    code: String,
    message: String,
    hint: Option<String>,
    routine: String,
    ends_connection: bool,
}

impl Refusal {
    pub(super) fn of(body: &ErrorResponseBody) -> Self {
        let mut refusal = Self::default();
        for field in body.fields().iterator().map_while(Result::ok) {
            let text = String::from_utf8_lossy(field.value_bytes()).into_owned();
            match field.type_() {
                b'C' => refusal.code = text,
                b'M' => refusal.message = text,
                b'H' => refusal.hint = Some(text),
                b'R' => refusal.routine = text,
                b'V' => refusal.ends_connection = text != "ERROR",
                _ => {}
            }
        }
        refusal
    }

    pub(super) fn message(&self) -> &str {
        &self.message
    }

    pub(super) fn ends_connection(&self) -> bool {
        self.ends_connection
    }

    /// Whether the tables have changed since the statement was prepared.
    pub(super) fn is_stale(&self) -> bool {
        self.code == "0A000" && self.routine == "RevalidateCachedQuery"
    }

    /// The position, from 0, of the value whose type the server cannot infer.
    pub(super) fn untyped_value(&self) -> Option<usize> {
        let (_, after) = self.message.split_once('$').filter(|_| self.code == "42P18")?;
        let number = after.split(|it: char| !it.is_ascii_digit()).next()?;
        number.parse::<u16>().ok()?.checked_sub(1).map(usize::from)
    }

    pub(super) fn into_error(self, wire: &Wire) -> Error {
        let is_among = |codes: &[&str]| codes.iter().any(|code| self.code.starts_with(code));
        if self.ends_connection || self.is_stale() || is_among(&PASSING) {
            wire.down(self.message)
        } else if is_among(&DAMAGE) {
            Error::with_kind(ErrorKind::Io, wire.down(self.message).message())
        } else {
            self.hint.into_iter().fold(Error::new(self.message), Error::with_hint)
        }
    }
}
