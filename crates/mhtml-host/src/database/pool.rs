//! Keeps connections open from one page to the next.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mhtml_eval::{Connection, Record, Result, SqlDialect, Value, Watch};

/// The longest wait between two looks at the time limit.
const PATIENCE: Duration = Duration::from_millis(20);

/// A connection that a pool can keep.
pub(super) trait Driver: Connection + Send {
    /// Whether a page has left nothing behind, such as a transaction, a lock or a setting.
    fn is_clean(&self) -> bool;

    /// Whether it still leads to the database.
    fn is_alive(&self) -> bool;
}

pub(super) struct Pool(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    returned: Condvar,
    most: usize,
}

#[derive(Default)]
struct State {
    /// The last to come back is the first to be lent, since its caches are the warmest.
    idle: Vec<Box<dyn Driver>>,
    lent: usize,
}

impl Pool {
    pub(super) fn new(most: usize) -> Self {
        Self(Arc::new(Shared { state: Mutex::default(), returned: Condvar::new(), most }))
    }

    /// Waits until fewer than the most are lent, and gives an idle connection or one from `open`.
    pub(super) fn lend(
        &self,
        watch: &Watch,
        open: impl FnOnce() -> Result<Box<dyn Driver>>,
    ) -> Result<Box<dyn Connection>> {
        let mut state = self.0.state();
        while state.lent == self.0.most {
            watch.check()?;
            let woken = self.0.returned.wait_timeout(state, PATIENCE);
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        state.lent += 1;
        let mut loan = Loan { driver: state.idle.pop(), pool: self.0.clone() };
        drop(state);
        if loan.driver.take_if(|it| !it.is_alive()).is_some() {
            // What has ended one has ended the others.
            drop(std::mem::take(&mut self.0.state().idle));
        }
        if loan.driver.is_none() {
            loan.driver = Some(open()?);
        }
        Ok(Box::new(loan))
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One place in a pool, which it gives back when it is dropped.
struct Loan {
    driver: Option<Box<dyn Driver>>,
    pool: Arc<Shared>,
}

impl Loan {
    fn driver(&mut self) -> &mut dyn Driver {
        self.driver.as_deref_mut().expect("a loan is handed out with a driver")
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let kept = self.driver.take().filter(|it| it.is_clean());
        let mut state = self.pool.state();
        state.idle.extend(kept);
        state.lent -= 1;
        drop(state);
        self.pool.returned.notify_one();
    }
}

impl Connection for Loan {
    fn dialect(&self) -> SqlDialect {
        self.driver.as_ref().expect("a loan is handed out with a driver").dialect()
    }

    fn run(
        &mut self,
        statement: &str,
        values: &[Value],
        take: &mut dyn FnMut(Record) -> Result<()>,
        watch: &Watch,
    ) -> Result<u64> {
        self.driver().run(statement, values, take, watch)
    }

    fn apply(&mut self, statements: &mut dyn Iterator<Item = &str>, watch: &Watch) -> Result<()> {
        self.driver().apply(statements, watch)
    }

    fn lock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.driver().lock(name, watch)
    }

    fn unlock(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.driver().unlock(name, watch)
    }

    fn wait_for(&mut self, name: &str, watch: &Watch) -> Result<()> {
        self.driver().wait_for(name, watch)
    }
}
