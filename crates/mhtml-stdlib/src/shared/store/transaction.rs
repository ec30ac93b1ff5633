//! Transactions and locks, which last while a body is evaluated.

use mhtml_eval::{Call, Error, Result, SqlDialect, Value};

use super::Link;

/// It stands for the letters `mhtml`, so that no other program's lock is likely to have it.
const TAKE_TURN: &str = "SELECT pg_advisory_xact_lock(469903895916)";

/// Whether a transaction waits for those of other connections to end. SQLite's always do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TransactionTurn {
    Waits,
    Overlaps,
}

impl Link {
    /// Runs `body` in a transaction, or in a part of the one that is open. It commits unless `body`
    /// fails, which leaving by a jump does not count as.
    pub(crate) fn transaction<T>(
        &self,
        turn: TransactionTurn,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.transaction_unless(turn, || (body(), false))
    }

    /// A [`transaction`](Self::transaction) around a part of a page. It also rolls back if the page
    /// gives up: if it sets a status of failure and jumps out, or ends with such a status.
    pub(crate) fn around(
        &self,
        call: &mut Call<'_>,
        turn: TransactionTurn,
        body: impl FnOnce(&mut Call<'_>) -> Result<Value>,
    ) -> Result<Value> {
        let was_failing = is_failing(call, None);
        self.transaction_unless(turn, || {
            let outcome = body(call);
            let gives_up = outcome.as_ref().is_err_and(|jump| {
                let output = call.ending(jump).cloned();
                (output.is_some() || !was_failing) && is_failing(call, output.as_ref())
            });
            (outcome, gives_up)
        })
    }

    /// `body` also says whether to roll back, though it has not failed.
    fn transaction_unless<T>(
        &self,
        turn: TransactionTurn,
        body: impl FnOnce() -> (Result<T>, bool),
    ) -> Result<T> {
        let depth = self.line.borrow().open.len();
        let _permit = match (turn, depth) {
            (TransactionTurn::Waits, 0) => {
                self.with(|connection, watch| connection.await_turn(watch))?
            }
            _ => None,
        };
        let (begin, commit, undo) = self.commands(depth);
        self.run(begin, &[])?;
        self.line.borrow_mut().open.push(turn);
        let (mut outcome, gives_up) =
            self.take(turn).map_or_else(|it| (Err(it), true), |()| body());
        if !gives_up && !has_failed(&outcome) {
            outcome = self.run(commit, &[]).and(outcome);
        }
        let is_undone = gives_up || has_failed(&outcome);
        let is_stuck = is_undone && undo.iter().any(|it| self.run(it, &[]).is_err());
        let mut line = self.line.borrow_mut();
        line.open.pop();
        if is_undone {
            line.note_rollback();
        }
        // Closing rolls back too. It also keeps the rest of an outer one from running unprotected.
        line.connection.take_if(|_| is_stuck);
        outcome
    }

    /// Undoes all of the innermost transaction so far, and says whether there is one. It stays open.
    pub(crate) fn start_over(&self) -> Result<bool> {
        let open = self.line.borrow().open.clone();
        let Some((turn, outer)) = open.split_last() else { return Ok(false) };
        let (begin, _, undo) = self.commands(outer.len());
        self.line.borrow_mut().note_rollback();
        undo.iter().chain([&begin]).try_for_each(|it| self.run(it, &[]).map(drop))?;
        self.take(*turn).map(|()| true)
    }

    /// How often something has been undone, which may have been what a tag has found out.
    pub(crate) fn rollbacks(&self) -> usize {
        self.line.borrow().rollbacks
    }

    /// What begins, commits and undoes a transaction that is inside so many others.
    fn commands(&self, depth: usize) -> (&'static str, &'static str, &'static [&'static str]) {
        match self.dialect() {
            _ if depth > 0 => {
                ("SAVEPOINT mhtml", "RELEASE mhtml", &["ROLLBACK TO mhtml", "RELEASE mhtml"])
            }
            // One that began by reading could not wait for its turn to write.
            SqlDialect::Sqlite => ("BEGIN IMMEDIATE", "COMMIT", &["ROLLBACK"]),
            _ => ("BEGIN", "COMMIT", &["ROLLBACK"]),
        }
    }

    fn take(&self, turn: TransactionTurn) -> Result<()> {
        match (turn, self.dialect()) {
            (TransactionTurn::Waits, SqlDialect::Postgres) => self.run(TAKE_TURN, &[]).map(drop),
            _ => Ok(()),
        }
    }

    /// Runs `body` so that its failure does not fail the transaction that may be open.
    pub(crate) fn attempt<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.line.borrow().open.is_empty() {
            body()
        } else {
            self.transaction(TransactionTurn::Overlaps, body)
        }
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

/// Whether the page's status so far tells of a failure. The `output` that it ends with may give one.
#[cfg_attr(not(feature = "web-tags"), allow(unused_variables))]
fn is_failing(call: &mut Call<'_>, output: Option<&Value>) -> bool {
    #[cfg(feature = "web-tags")]
    if crate::web::has_error_status(call, output) {
        return true;
    }
    #[cfg(feature = "pages")]
    if let Some(status) = crate::pages::status_by_variable(call) {
        return status != 0;
    }
    call.exit_status() != 0
}
