//! Transactions and locks, which last while a body is evaluated.

use mhtml_eval::{Error, Result, SqlDialect};

use super::Link;

/// It stands for the letters `mhtml`, so that no other program's lock is likely to have it.
const TAKE_TURN: &str = "SELECT pg_advisory_xact_lock(469920804204)";

/// Whether a transaction waits for those of other connections to end. SQLite's always do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Waits,
    Overlaps,
}

impl Link {
    /// Runs `body` in a transaction, or in a part of the one that is open. It commits unless `body`
    /// fails, which leaving by a jump does not count as.
    pub(crate) fn transaction<T>(&self, turn: Turn, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_inner = self.line.borrow().depth > 0;
        let (begin, commit, undo): (_, _, &[_]) = match self.dialect() {
            _ if is_inner => {
                ("SAVEPOINT mhtml", "RELEASE mhtml", &["ROLLBACK TO mhtml", "RELEASE mhtml"])
            }
            // One that began by reading could not wait for its turn to write.
            SqlDialect::Sqlite => ("BEGIN IMMEDIATE", "COMMIT", &["ROLLBACK"]),
            _ => ("BEGIN", "COMMIT", &["ROLLBACK"]),
        };
        self.run(begin, &[])?;
        self.line.borrow_mut().depth += 1;
        let outcome = match (turn, self.dialect()) {
            (Turn::Waits, SqlDialect::Postgres) => self.run(TAKE_TURN, &[]).and_then(|_| body()),
            _ => body(),
        };
        let outcome =
            if has_failed(&outcome) { outcome } else { self.run(commit, &[]).and(outcome) };
        let is_stuck = has_failed(&outcome) && undo.iter().any(|it| self.run(it, &[]).is_err());
        let mut line = self.line.borrow_mut();
        line.depth -= 1;
        line.formats.retain(|_| !has_failed(&outcome));
        // Closing rolls back too. It also keeps the rest of an outer one from running unprotected.
        line.connection.take_if(|_| is_stuck);
        outcome
    }

    /// Runs `body` so that its failure does not fail the transaction that may be open.
    pub(crate) fn attempt<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.line.borrow().depth == 0 { body() } else { self.transaction(Turn::Overlaps, body) }
    }

    /// Whether it can still be used. A statement may end the whole of a transaction as it fails.
    pub(crate) fn is_open(&self) -> bool {
        self.line.borrow().connection.is_some()
    }

    /// Runs `body` while no other connection has the lock of this name.
    pub(crate) fn locked<T>(&self, name: &str, body: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.line.borrow().locks.iter().any(|held| held == name) {
            return body();
        }
        self.with(|connection, watch| connection.lock(name, watch))?;
        self.line.borrow_mut().locks.push(name.into());
        let outcome = body();
        let unlocked = self.with(|connection, watch| connection.unlock(name, watch));
        let mut line = self.line.borrow_mut();
        line.locks.pop();
        line.connection.take_if(|_| unlocked.is_err());
        if has_failed(&outcome) { outcome } else { unlocked.and(outcome) }
    }
}

fn has_failed<T>(outcome: &Result<T>) -> bool {
    !outcome.as_ref().err().is_none_or(Error::is_jump)
}
