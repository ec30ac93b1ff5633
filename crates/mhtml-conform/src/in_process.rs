//! Runs a page with an engine, as the `mhtml` command would.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use mhtml_check::Checker;
use mhtml_eval::{Cancel, Engine, ErrorKind, Host, Page, Result, Session};
use mhtml_host::{Capture, Database, Machine, Standalone};

use crate::case::{Case, DATABASE, PAGE};
use crate::verdict::{Ending, OUTPUT_LIMIT};

/// A section that the case in `folder` needs and `engine` lacks.
pub(crate) fn lacking(engine: &Engine, case: &Case, folder: &Path) -> Option<&'static str> {
    let absent =
        |section: &str| engine.absent_tags().iter().map(|it| it.1).find(|it| *it == section);
    engine.absent_tags().first()?;
    absent(&case.section).or_else(|| {
        let checker = Checker::new(engine).with_host(Arc::new(Machine::new(folder).allow_read("")));
        let report =
            checker.check(&Page::script(folder.join(PAGE).display().to_string(), &case.source));
        // A name that is computed may be that of any tag.
        let doubtful = report.doubts().first().and(engine.absent_tags().first()).map(|it| it.1);
        report.sections().find_map(absent).or(doubtful)
    })
}

pub(crate) fn run(engine: &Engine, case: &Case, folder: &Path, timeout: Duration) -> Ending {
    let capture = Capture::new(OUTPUT_LIMIT);
    let standalone = Standalone::new(folder, PAGE).environment([("TZ", "UTC")]);
    let host = standalone.host().allow_write("").allow_run(case.may_run_programs);
    let host = Database::new(folder.join(DATABASE)).into_iter().fold(host, Machine::database);
    let host = Arc::new(host.capture(&capture));
    let outcome = within(timeout, |cancel| {
        let mut session = engine.session().with_host(host.clone()).with_cancel(cancel);
        render(&mut session, &*host, case, &standalone)
    });
    let (output, mut errors) = (capture.take_output(), capture.take_errors());
    match outcome {
        Ok(Ok(status)) => Ending::Exited { status, output, errors },
        Ok(Err(error)) if error.kind() == ErrorKind::Cancelled => Ending::Hung(timeout),
        Ok(Err(error)) => {
            errors.extend(format!("{error}\n{}", error.hint().unwrap_or_default()).bytes());
            Ending::Exited { status: 1, output, errors }
        }
        Err(_) => Ending::Crashed("a tag panicked".into()),
    }
}

/// Prints the page's output, and gives its exit status.
fn render(
    session: &mut Session,
    host: &dyn Host,
    case: &Case,
    standalone: &Standalone,
) -> Result<i32> {
    standalone.start(session)?;
    session.run(&Page::script(PAGE, &case.source))?;
    host.process().print(&session.finish()?.into_bytes())?;
    session.run_deferred()?;
    Ok(session.exit_status())
}

/// Does `work`, with a switch that is thrown after `timeout`. A panic is caught.
fn within<T>(timeout: Duration, work: impl FnOnce(&Cancel) -> T) -> thread::Result<T> {
    let cancel = &Cancel::default();
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            if done.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                cancel.cancel();
            }
        });
        panic::catch_unwind(AssertUnwindSafe(|| work(cancel)))
    })
}
