//! The threads that evaluate pages.
//!
//! Most pages take microseconds, and a few workers that never sleep get through them far faster
//! than many that are each woken for one. So only as many as there are cores start at once. If the
//! queue then stands still, because they loop or wait, a foreman adds one more each moment.

use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

/// How long the queue may stand still.
const MOMENT: Duration = Duration::from_millis(2);

type Job = Box<dyn FnOnce() + Send>;

/// Workers, which end when this is dropped.
pub(crate) struct Pool(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    foreman: Condvar,
    eager: usize,
    most: usize,
}

struct State {
    queue: VecDeque<Job>,
    /// The last to fall asleep is the first to be woken, since its caches are the warmest.
    asleep: Vec<Thread>,
    workers: usize,
    has_moved: bool,
    needs_foreman: bool,
    is_closed: bool,
}

impl Pool {
    /// A pool that runs `eager` jobs at once as a matter of course, and up to `most` if they are slow.
    pub(crate) fn new(eager: usize, most: usize) -> io::Result<Self> {
        let state = Mutex::new(State {
            queue: VecDeque::new(),
            asleep: Vec::new(),
            workers: 0,
            has_moved: false,
            needs_foreman: false,
            is_closed: false,
        });
        let pool = Self(Arc::new(Shared { state, foreman: Condvar::new(), eager, most }));
        let shared = pool.0.clone();
        thread::Builder::new().name("foreman".into()).spawn(move || shared.oversee())?;
        Ok(pool)
    }

    pub(crate) fn run(&self, job: impl FnOnce() + Send + 'static) {
        let (job, mut state) = (Box::new(job), self.0.state());
        state.queue.push_back(job);
        if state.workers - state.asleep.len() < self.0.eager {
            self.0.add_worker(state);
        } else {
            self.0.call_foreman(&mut state);
        }
    }

    /// Whether a job that is added now may have to wait for a slow one to end.
    pub(crate) fn is_full(&self) -> bool {
        let state = self.0.state();
        state.queue.len() + state.workers - state.asleep.len() >= self.0.most
    }

    pub(crate) fn is_idle(&self) -> bool {
        let state = self.0.state();
        state.queue.is_empty() && state.asleep.len() == state.workers
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.is_closed = true;
        state.asleep.iter().for_each(Thread::unpark);
        self.0.foreman.notify_one();
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn call_foreman(&self, state: &mut State) {
        if !std::mem::replace(&mut state.needs_foreman, true) {
            self.foreman.notify_one();
        }
    }

    fn add_worker(self: &Arc<Self>, mut state: MutexGuard<'_, State>) {
        if let Some(worker) = state.asleep.pop() {
            drop(state);
            worker.unpark();
        } else if state.workers < self.most {
            let shared = self.clone();
            match thread::Builder::new().name("worker".into()).spawn(move || shared.work()) {
                Ok(_) => state.workers += 1,
                Err(_) => self.call_foreman(&mut state),
            }
        }
    }

    fn work(&self) {
        while let Some(job) = self.next_job() {
            // A panic has been reported already, and the job's client learns of it by getting no answer.
            _ = catch_unwind(AssertUnwindSafe(job));
        }
    }

    fn next_job(&self) -> Option<Job> {
        let mut state = self.state();
        while state.queue.is_empty() && !state.is_closed {
            let me = thread::current();
            state.asleep.push(me.clone());
            drop(state);
            thread::park();
            state = self.state();
            // A thread may also wake by itself.
            state.asleep.retain(|worker| worker.id() != me.id());
        }
        state.has_moved = true;
        state.queue.pop_front()
    }

    fn oversee(self: Arc<Self>) {
        while self.await_call() {
            thread::sleep(MOMENT);
            let mut state = self.state();
            state.needs_foreman = !state.queue.is_empty();
            if state.needs_foreman && !state.has_moved {
                self.add_worker(state);
            }
        }
    }

    /// Waits until a job has to wait, and says whether the pool is still open.
    fn await_call(&self) -> bool {
        let state = self.foreman.wait_while(self.state(), |it| !it.needs_foreman && !it.is_closed);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        state.has_moved = false;
        !state.is_closed
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    const LONG: Duration = Duration::from_secs(30);

    #[test]
    fn slow_jobs_get_more_workers_up_to_the_bound() {
        let (pool, gate) = (Pool::new(1, 3).unwrap(), Arc::new(Mutex::new(())));
        let (closed, (started, starts)) = (gate.lock().unwrap(), mpsc::channel());
        for _ in 0..4 {
            let (gate, started) = (gate.clone(), started.clone());
            pool.run(move || {
                started.send(()).unwrap();
                drop(gate.lock());
            });
        }
        (0..3).for_each(|_| starts.recv_timeout(LONG).unwrap());
        assert!(starts.recv_timeout(25 * MOMENT).is_err());
        drop(closed);
        starts.recv_timeout(LONG).unwrap();
    }

    #[test]
    fn a_panic_costs_no_worker() {
        let (pool, (send, results)) = (Pool::new(1, 1).unwrap(), mpsc::channel());
        pool.run(|| std::panic::resume_unwind(Box::new(())));
        pool.run(move || send.send(()).unwrap());
        assert_eq!(results.recv_timeout(LONG), Ok(()));
    }
}
