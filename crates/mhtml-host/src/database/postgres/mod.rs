//! The driver of PostgreSQL.
//!
//! It stands on `postgres-protocol` and not on a whole client. Those take rows only in binary form,
//! which each type has its own of, and cannot end a wait at a render's time limit.

mod address;
mod login;
mod prepared;
mod preparing;
mod refusal;
mod tls;
mod wire;

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use bytes::BytesMut;
use mhtml_eval::{Connection, Error, Fields, Record, Result, SqlDialect, Value, Watch};
use postgres_protocol::message::backend::Message;
use postgres_protocol::message::frontend;
use xxhash_rust::xxh3::xxh3_64;

pub(super) use self::address::Address;
use self::login::Ticket;
use self::prepared::Prepared;
use self::refusal::Refusal;
use self::wire::Wire;
use super::pool::Driver;

/// A server allows a hundred unless it is told otherwise, and several of ours may share it.
pub(super) const MOST_CONNECTIONS: usize = 16;

const CHANGES: [&str; 4] = ["INSERT", "UPDATE", "DELETE", "MERGE"];

/// With those, the commands after which a connection is as it was.
const TRACELESS: [&str; 7] =
    ["SELECT", "SHOW", "BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT", "RELEASE"];

/// The states of a connection between statements.
const IDLE: u8 = b'I';
const FAILED: u8 = b'E';

pub(super) struct Postgres {
    wire: Wire,
    ticket: Ticket,
    statements: HashMap<String, Arc<Prepared>>,
    /// There is none during an exchange, and so after one that was broken off.
    state: Option<u8>,
    locks: usize,
    has_traces: bool,
}

/// How an exchange ended that left the connection usable.
type Answer<T> = Result<T, Refusal>;

impl Postgres {
    pub(super) fn open(address: &Address, watch: &Watch) -> Result<Self> {
        let ((wire, ticket), statements) = (login::log_in(address, watch)?, HashMap::new());
        Ok(Self { wire, ticket, statements, state: Some(IDLE), locks: 0, has_traces: false })
    }

    /// Connects again if the server has hung up, and nothing was lost with that.
    fn revive(&mut self, watch: &Watch) -> Result<()> {
        if self.is_clean() && !self.is_alive() {
            *self = Self::open(&self.wire.address, watch)?;
        }
        Ok(())
    }

    /// Sends what `write` writes, and hands the answer to `take`. Gives the number of changed rows.
    fn exchange(
        &mut self,
        write: impl FnOnce(&mut BytesMut) -> Result<()>,
        take: impl FnMut(&Message) -> Result<()>,
        watch: &Watch,
    ) -> Result<Answer<u64>> {
        if self.state.is_none() {
            return Err(self.wire.down("the connection has been lost"));
        }
        self.wire.output.clear();
        write(&mut self.wire.output)?;
        watch.check()?;
        self.state = None;
        self.wire.send(watch).and_then(|()| self.listen(take, watch)).inspect_err(|_| {
            // The server may be gone, and then the statement has ended already.
            _ = login::cancel(&self.wire.address, self.ticket);
        })
    }

    fn listen(
        &mut self,
        mut take: impl FnMut(&Message) -> Result<()>,
        watch: &Watch,
    ) -> Result<Answer<u64>> {
        let mut answer = Ok(0);
        loop {
            match self.wire.receive(watch)? {
                Message::ReadyForQuery(body) => {
                    self.state = Some(body.status());
                    return Ok(answer);
                }
                Message::ErrorResponse(body) => match Refusal::of(&body) {
                    refusal if refusal.ends_connection() => {
                        return Err(refusal.into_error(&self.wire));
                    }
                    refusal => answer = Err(refusal),
                },
                Message::CommandComplete(body) => {
                    answer = Ok(self.note(body.tag().unwrap_or_default()))
                }
                Message::ParameterStatus(body) => {
                    self.has_traces = true;
                    let (name, value) =
                        (body.name().unwrap_or_default(), body.value().unwrap_or_default());
                    if login::RELIED_ON.iter().any(|it| it.0 == name && it.1 != value) {
                        return Err(Error::new(format!("`{name}` cannot be changed")));
                    }
                }
                Message::CopyInResponse(_) | Message::CopyOutResponse(_) => {
                    return Err(Error::new(
                        "COPY has no input or output here; use INSERT or SELECT",
                    ));
                }
                message => take(&message)?,
            }
        }
    }

    /// Takes in what a command says at its end, such as `UPDATE 3`, and gives its changed rows.
    fn note(&mut self, tag: &str) -> u64 {
        let (command, _) = tag.split_once(' ').unwrap_or((tag, ""));
        let count = tag.rsplit(' ').next().filter(|_| CHANGES.contains(&command));
        self.has_traces |= count.is_none() && !TRACELESS.contains(&command);
        count.and_then(|count| count.parse().ok()).unwrap_or(0)
    }

    fn execute(
        &mut self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<Answer<u64>> {
        let prepared = match self.prepare(statement, watch)? {
            Ok(prepared) => prepared,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let write = |output: &mut BytesMut| {
            prepared.bind(values, output)?;
            frontend::execute("", 0, output).map_err(unsendable)?;
            frontend::sync(output);
            Ok(())
        };
        let mut fields = None;
        let take = |message: &Message| {
            let Message::DataRow(row) = message else { return Ok(()) };
            let fields = fields.get_or_insert_with(|| Fields::new(&prepared.columns));
            take(Record::new(fields, prepared.cells(row)?))
        };
        let answer = self.exchange(write, take, watch)?;
        if answer.as_ref().is_err_and(Refusal::is_stale) {
            self.statements.clear();
        }
        Ok(answer)
    }

    fn script(&mut self, script: &str, watch: &Watch) -> Result<()> {
        let write = |output: &mut BytesMut| frontend::query(script, output).map_err(unsendable);
        self.exchange(write, |_| Ok(()), watch)?.map(drop).map_err(|it| it.into_error(&self.wire))
    }

    /// Runs a statement whose one value is the number that stands for a lock.
    fn on_lock(&mut self, statement: &str, name: &str, watch: &Watch) -> Result<()> {
        let key = xxh3_64(name.as_bytes()).cast_signed();
        self.run(statement, &[key.into()], &mut |_| Ok(()), watch).map(drop)
    }
}

impl Connection for Postgres {
    fn dialect(&self) -> SqlDialect {
        SqlDialect::Postgres
    }

    fn run(
        &mut self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<u64> {
        // The server would roll back, and report no error.
        if self.state == Some(FAILED) && statement == "COMMIT" {
            return Err(Error::new(
                "cannot commit, since a statement of the transaction has failed",
            ));
        }
        self.revive(watch)?;
        let mut answer = self.execute(statement, values, take, watch)?;
        if answer.as_ref().is_err_and(Refusal::is_stale) && self.state == Some(IDLE) {
            answer = self.execute(statement, values, take, watch)?;
        }
        answer.map_err(|refusal| refusal.into_error(&self.wire))
    }

    fn apply(&mut self, statements: &mut dyn Iterator<Item = &str>, watch: &Watch) -> Result<()> {
        self.revive(watch)?;
        let mut all = ["BEGIN"].into_iter().chain(statements).chain(["COMMIT", "RESET ALL"]);
        let applied = all.try_for_each(|script| self.script(script, watch));
        if self.state.is_some_and(|state| state != IDLE) {
            return applied.and(self.script("ROLLBACK", watch));
        }
        applied
    }

    fn lock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.on_lock("SELECT pg_advisory_lock($1)", name, watch).map(|()| self.locks += 1)
    }

    fn unlock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.on_lock("SELECT pg_advisory_unlock($1)", name, watch)?;
        self.locks = self.locks.saturating_sub(1);
        Ok(())
    }

    fn wait_for(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.on_lock(
            "SELECT pg_advisory_lock_shared($1), pg_advisory_unlock_shared($1)",
            name,
            watch,
        )
    }
}

impl Driver for Postgres {
    fn is_clean(&self) -> bool {
        self.state == Some(IDLE) && self.locks == 0 && !self.has_traces
    }

    fn is_alive(&self) -> bool {
        self.wire.is_quiet()
    }
}

/// Without a goodbye the server would log a lost connection.
impl Drop for Postgres {
    fn drop(&mut self) {
        if self.state.is_some() {
            self.wire.output.clear();
            frontend::terminate(&mut self.wire.output);
            _ = self.wire.send(&Watch::default());
        }
    }
}

fn unsendable(cause: io::Error) -> Error {
    Error::new(format!("cannot prepare the statement: {cause}"))
}
