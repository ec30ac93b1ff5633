//! Runs cases, on all cores.

use std::ffi::OsString;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{io, thread};

use mhtml_eval::Engine;

use crate::command::CommandLine;
use crate::verdict::{CaseVerdict, Ending};
use crate::{Case, ConformanceReport, ExpectedFailures, Suite, in_process};

/// An implementation that hangs on this many cases, and has finished none, is given no more.
const MOST_HANGS: usize = 6;

/// An implementation under test. Each case runs in a new folder, as `page.mhtml`, and with an
/// empty database.
#[derive(Debug)]
#[must_use]
pub struct Runner {
    subject: Subject,
    timeout: Duration,
    expected_failures: ExpectedFailures,
}

#[derive(Debug)]
enum Subject {
    Engine(Engine),
    Command(CommandLine),
}

/// What the threads of one run share.
#[derive(Default)]
struct RunProgress {
    next: AtomicUsize,
    hangs: AtomicUsize,
    has_finished_one: AtomicBool,
}

impl Runner {
    /// Tests an engine in this process. In place of its own host, each case gets one that grants
    /// the case's folder. A case that needs an [absent](mhtml_eval::EngineBuilder::absent) section
    /// is skipped.
    pub fn engine(engine: &Engine) -> Self {
        Self::new(Subject::Engine(engine.clone()))
    }

    /// Tests a program, given with its arguments. The page's name is added as the last.
    pub fn command(words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self::new(Subject::Command(CommandLine::new(words.into_iter().map(Into::into))))
    }

    fn new(subject: Subject) -> Self {
        Self {
            subject,
            timeout: Duration::from_secs(10),
            expected_failures: ExpectedFailures::default(),
        }
    }

    /// Sets how long one case may take. The default is 10 s.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets the cases that must fail. They are counted apart, and are no failures of the run.
    pub fn expect_failures(self, expected_failures: ExpectedFailures) -> Self {
        Self { expected_failures, ..self }
    }

    /// Runs every case. One that hangs, floods its output or crashes fails, and the rest go on.
    pub fn run(&self, suite: &Suite) -> ConformanceReport {
        let slots: Vec<_> = suite.cases().iter().map(|case| (case, OnceLock::new())).collect();
        let progress = RunProgress::default();
        let work = || {
            while let Some((case, slot)) = slots.get(progress.next.fetch_add(1, Relaxed)) {
                slot.get_or_init(|| {
                    self.judge(case, &progress).unwrap_or_else(CaseVerdict::not_run)
                });
            }
        };
        thread::scope(|scope| {
            for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
                scope.spawn(work);
            }
        });
        ConformanceReport::new(
            slots.into_iter().filter_map(|(case, slot)| Some((case, slot.into_inner()?))),
        )
    }

    fn judge(&self, case: &Case, progress: &RunProgress) -> io::Result<CaseVerdict> {
        if progress.hangs.load(Relaxed) >= MOST_HANGS && !progress.has_finished_one.load(Relaxed) {
            return Ok(CaseVerdict::not_run("every case before it timed out"));
        }
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path().canonicalize()?;
        case.lay_out(&folder)?;
        let ending = match &self.subject {
            Subject::Command(command) => command.run(&folder, self.timeout)?,
            Subject::Engine(engine) => match in_process::lacking(engine, case, &folder) {
                Some(section) => return Ok(CaseVerdict::Skipped(section.to_owned())),
                None => in_process::run(engine, case, &folder, self.timeout),
            },
        };
        match ending {
            Ending::Hung(_) => _ = progress.hangs.fetch_add(1, Relaxed),
            _ => progress.has_finished_one.store(true, Relaxed),
        }
        Ok(match (CaseVerdict::of(case, &ending), self.expected_failures.has(case)) {
            (verdict, false) => verdict,
            (CaseVerdict::Passed, true) => CaseVerdict::PassedUnexpectedly,
            (_, true) => CaseVerdict::FailedAsExpected,
        })
    }
}
