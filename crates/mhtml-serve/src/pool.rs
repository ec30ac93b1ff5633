//! The threads that evaluate pages.
//!
//! Most pages take microseconds, and a few workers that never sleep get through them far faster
//! than many that are each woken for one. So only as many as there are cores start at once. If no
//! job then ends, a supervisor adds one more each moment. It also replaces each worker that only
//! [waits](mhtml_eval::Watch::wait), since that one leaves its core free.
//!
//! Large pages are slow too, but more workers would only hold more of them in memory at once. So
//! the more the process has grown since jobs began to queue, the longer a moment is.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;
use std::{fs, io, mem};

use mhtml_eval::internal::Waiting;

/// How long the queue may stand still.
const MOMENT: Duration = Duration::from_millis(2);

/// Each so many KiB that the process has grown add one more of those.
const KIB_PER_MOMENT: u64 = 1 << 10;

/// It is given the count to which its session must report.
type Job = Box<dyn FnOnce(&Waiting) + Send>;

/// Workers, which end when this is dropped.
pub(crate) struct WorkerPool(Arc<PoolShared>);

/// How many workers a pool has.
pub(crate) struct Size {
    /// So many run jobs at once as a matter of course.
    pub(crate) eager: usize,
    /// So many do if the jobs are slow. Those that only wait are not counted.
    pub(crate) working: usize,
    /// There are never more threads than this.
    pub(crate) threads: usize,
    /// A thread beyond the eager ones ends when it has had no job for this long.
    pub(crate) idle: Duration,
}

struct PoolShared {
    state: Mutex<State>,
    supervisor: Condvar,
    size: Size,
    waiting: Waiting,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Job>,
    /// The last to fall asleep is the first to be woken, since its caches are the warmest.
    asleep: Vec<Thread>,
    threads: usize,
    has_job_ended: bool,
    needs_supervisor: bool,
    is_closed: bool,
}

impl WorkerPool {
    pub(crate) fn new(size: Size) -> io::Result<Self> {
        let (state, supervisor, waiting) = Default::default();
        let pool = Self(Arc::new(PoolShared { state, supervisor, size, waiting }));
        let shared = pool.0.clone();
        thread::Builder::new().name("supervisor".into()).spawn(move || shared.supervise())?;
        Ok(pool)
    }

    pub(crate) fn run(&self, job: impl FnOnce(&Waiting) + Send + 'static) {
        let (job, mut state) = (Box::new(job), self.0.state());
        state.queue.push_back(job);
        if self.0.working(&state) < self.0.size.eager {
            self.0.add_worker(state);
        } else {
            self.0.call_supervisor(&mut state);
        }
    }

    /// Whether a job that is added now may have to wait for a slow one to end.
    pub(crate) fn is_full(&self) -> bool {
        let (state, size) = (self.0.state(), &self.0.size);
        state.queue.len() + self.0.working(&state) >= size.working
            || state.queue.len() + state.awake() >= size.threads
    }

    pub(crate) fn is_idle(&self) -> bool {
        let state = self.0.state();
        state.queue.is_empty() && state.awake() == 0
    }
}

impl Drop for WorkerPool {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.is_closed = true;
        state.asleep.iter().for_each(Thread::unpark);
        self.0.supervisor.notify_one();
    }
}

impl State {
    fn awake(&self) -> usize {
        self.threads - self.asleep.len()
    }
}

impl PoolShared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn working(&self, state: &State) -> usize {
        state.awake().saturating_sub(self.waiting.count())
    }

    fn call_supervisor(&self, state: &mut State) {
        if !mem::replace(&mut state.needs_supervisor, true) {
            self.supervisor.notify_one();
        }
    }

    /// Wakes or starts one. If that cannot be done now, the supervisor tries again.
    fn add_worker(self: &Arc<Self>, mut state: MutexGuard<'_, State>) {
        if self.working(&state) < self.size.working {
            if let Some(worker) = state.asleep.pop() {
                drop(state);
                return worker.unpark();
            }
            let (shared, builder) = (self.clone(), thread::Builder::new().name("worker".into()));
            if state.threads < self.size.threads && builder.spawn(move || shared.work()).is_ok() {
                state.threads += 1;
                return;
            }
        }
        self.call_supervisor(&mut state);
    }

    fn work(&self) {
        let mut state = self.state();
        while let Some(job) = self.next_job(state) {
            // A panic has been reported already, and the job's client learns of it by getting no answer.
            _ = catch_unwind(AssertUnwindSafe(|| job(&self.waiting)));
            state = self.state();
            state.has_job_ended = true;
        }
    }

    /// `None` means that the thread must end.
    fn next_job<'a>(&'a self, mut state: MutexGuard<'a, State>) -> Option<Job> {
        let mut is_idle = false;
        loop {
            if !state.queue.is_empty() {
                // Too many are at work if some have been replaced and have then stopped waiting.
                if self.working(&state) <= self.size.working {
                    return state.queue.pop_front();
                }
                self.call_supervisor(&mut state);
            }
            if state.is_closed || (is_idle && state.threads > self.size.eager) {
                state.threads -= 1;
                return None;
            }
            let me = thread::current();
            state.asleep.push(me.clone());
            drop(state);
            thread::park_timeout(self.size.idle);
            state = self.state();
            // Whoever wakes a worker takes it off the list.
            let place = state.asleep.iter().position(|worker| worker.id() == me.id());
            is_idle = place.map(|place| state.asleep.remove(place)).is_some();
        }
    }

    fn supervise(self: Arc<Self>) {
        let (mut replaced, mut stall) = (0, Stall::default());
        while self.await_call() {
            thread::sleep(MOMENT);
            let is_stalled = stall.has_lasted(self.state().has_job_ended, resident_kib);
            let (mut state, waiting) = (self.state(), self.waiting.count());
            let wanted = waiting.saturating_sub(replaced) + usize::from(is_stalled);
            let wanted = wanted.min(state.queue.len());
            (replaced, state.needs_supervisor) = (waiting, !state.queue.is_empty());
            if state.queue.is_empty() {
                stall = Stall::default();
            }
            drop(state);
            (0..wanted).for_each(|_| self.add_worker(self.state()));
        }
    }

    /// Waits until a job has to wait, and says whether the pool is still open.
    fn await_call(&self) -> bool {
        let is_unneeded = |state: &mut State| !state.needs_supervisor && !state.is_closed;
        let state = self.supervisor.wait_while(self.state(), is_unneeded);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        state.has_job_ended = false;
        !state.is_closed
    }
}

/// How long the queue has stood still.
#[derive(Default)]
struct Stall {
    moments: u64,
    /// The size of the process when the queue first stood still.
    first_kib: Option<u64>,
}

impl Stall {
    /// Takes in one moment, and says whether it is time for another worker.
    fn has_lasted(&mut self, has_job_ended: bool, kib: impl FnOnce() -> Option<u64>) -> bool {
        if has_job_ended {
            self.moments = 0;
            return false;
        }
        let kib = kib().unwrap_or(0);
        let growth = kib.saturating_sub(*self.first_kib.get_or_insert(kib));
        let has_lasted = self.moments >= growth / KIB_PER_MOMENT;
        self.moments = if has_lasted { 0 } else { self.moments + 1 };
        has_lasted
    }
}

/// The memory that the process has in use, on a system that tells.
fn resident_kib() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use std::sync::{RwLock, mpsc};
    use std::time::Instant;

    use mhtml_eval::Engine;

    use super::*;

    const LONG: Duration = Duration::from_secs(30);

    fn pool(idle: Duration) -> WorkerPool {
        WorkerPool::new(Size { eager: 1, working: 3, threads: 5, idle }).unwrap()
    }

    #[track_caller]
    fn eventually(pool: &WorkerPool, holds: impl Fn(&State) -> bool) {
        let start = Instant::now();
        while !holds(&pool.0.state()) {
            assert!(start.elapsed() < LONG, "it never happened");
            thread::yield_now();
        }
    }

    /// Adds eight jobs that cannot end until the pool is as large as it gets, and gives that size.
    fn threads_under_load(pool: &WorkerPool, only_wait: bool) -> usize {
        let gate = Arc::new(RwLock::new(()));
        let closed = gate.write().unwrap();
        for gate in vec![gate.clone(); 8] {
            pool.run(move |waiting| {
                let pass = || drop(gate.read());
                let session = Engine::builder().build().session();
                let acted =
                    mhtml_eval::internal::queued(session, Instant::now(), waiting).act(|call| {
                        if only_wait {
                            call.watch().wait(pass)
                        } else {
                            pass()
                        }
                        Ok(())
                    });
                acted.unwrap();
            });
        }
        eventually(pool, |state| state.queue.len() <= if only_wait { 3 } else { 5 });
        pool.0.add_worker(pool.0.state());
        let threads = pool.0.state().threads;
        assert!(pool.is_full());
        drop(closed);
        eventually(pool, |state| state.queue.is_empty() && state.awake() == 0);
        threads
    }

    #[test]
    fn slow_jobs_get_more_workers_up_to_the_bound() {
        assert_eq!(threads_under_load(&pool(LONG), false), 3);
    }

    #[test]
    fn workers_that_only_wait_are_replaced_up_to_the_bound_on_threads() {
        assert_eq!(threads_under_load(&pool(LONG), true), 5);
    }

    #[test]
    fn idle_threads_end_and_others_start_when_they_are_needed() {
        let pool = pool(MOMENT);
        for _ in 0..2 {
            assert_eq!(threads_under_load(&pool, true), 5);
            eventually(&pool, |state| state.threads == 1);
        }
    }

    #[test]
    fn workers_are_added_more_slowly_once_the_process_has_grown() {
        let mut stall = Stall::default();
        let mut added =
            |mib: u64| (0..100).filter(|_| stall.has_lasted(false, || Some(mib << 10))).count();
        assert_eq!([added(500), added(509), added(549)], [100, 10, 2]);
    }

    #[test]
    fn a_panic_costs_no_worker() {
        let pool = WorkerPool::new(Size { eager: 1, working: 1, threads: 1, idle: LONG }).unwrap();
        let (send, results) = mpsc::channel();
        pool.run(|_| std::panic::resume_unwind(Box::new(())));
        pool.run(move |_| send.send(()).unwrap());
        assert_eq!(results.recv_timeout(LONG), Ok(()));
    }
}
