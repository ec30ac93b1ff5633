//! Has the server read each statement once.

use std::sync::Arc;

use bytes::BytesMut;
use mhtml_eval::{Result, Watch};
use postgres_protocol::Oid;
use postgres_protocol::message::frontend;

use super::prepared::Prepared;
use super::refusal::Refusal;
use super::{Answer, Postgres, unsendable};

/// How many statements a connection keeps prepared. Past this it starts afresh.
const MOST_STATEMENTS: usize = 256;

/// The state of a connection in a transaction that has not failed.
const IN_TRANSACTION: u8 = b'T';

/// The type of a value that the server is to infer, and that of text.
const INFERRED: Oid = 0;
const TEXT: Oid = 25;

impl Postgres {
    pub(super) fn prepare(
        &mut self,
        statement: &str,
        watch: &Watch,
    ) -> Result<Answer<Arc<Prepared>>> {
        if let Some(prepared) = self.statements.get(statement) {
            return Ok(Ok(prepared.clone()));
        }
        if self.statements.len() == MOST_STATEMENTS {
            self.statements.clear();
        }
        // A try that fails must not fail the transaction.
        let is_guarded = self.state == Some(IN_TRANSACTION) && statement.contains('$');
        if is_guarded {
            self.script("SAVEPOINT mhtml_prepare", watch)?;
        }
        let mut types = Vec::new();
        let answer = loop {
            let answer = self.describe(statement, &types, watch)?;
            // Nothing says what the value in `concat(?, '!')` is. A string there would be text.
            let untyped = answer.as_ref().err().and_then(Refusal::untyped_value);
            let Some(position) = untyped.filter(|it| types.get(*it) != Some(&TEXT)) else {
                break answer;
            };
            types.resize(types.len().max(position + 1), INFERRED);
            types[position] = TEXT;
            if is_guarded {
                self.script("ROLLBACK TO mhtml_prepare", watch)?;
            }
        };
        if is_guarded && answer.is_ok() {
            self.script("RELEASE mhtml_prepare", watch)?;
        }
        Ok(answer.inspect(|it| _ = self.statements.insert(statement.into(), it.clone())))
    }

    fn describe(
        &mut self,
        statement: &str,
        types: &[Oid],
        watch: &Watch,
    ) -> Result<Answer<Arc<Prepared>>> {
        let name = format!("mhtml{}", self.statements.len());
        let mut prepared = Prepared::named(name.clone());
        let write = |output: &mut BytesMut| {
            frontend::close(b'S', &name, output).map_err(unsendable)?;
            frontend::parse(&name, statement, types.iter().copied(), output).map_err(unsendable)?;
            frontend::describe(b'S', &name, output).map_err(unsendable)?;
            frontend::sync(output);
            Ok(())
        };
        let answer = self.exchange(write, |it| prepared.learn(it).map_err(unsendable), watch)?;
        Ok(answer.map(|_| prepared.into()))
    }
}
