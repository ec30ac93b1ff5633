//! Tags that hold a page until the test lets it go on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use mhtml_eval::{Call, Limits, Result, Value};

use crate::client::{Client, eventually};
use crate::site::Site;

/// `<work>` keeps its worker busy, and `<wait>` only waits. Both stop if the render is cancelled.
#[derive(Default)]
pub(crate) struct Gate {
    is_open: AtomicBool,
    arrivals: AtomicUsize,
}

impl Gate {
    /// Serves `files` with the gate's tags, and with no time limit.
    pub(crate) fn serve(files: &[(&str, &str)]) -> (Arc<Self>, Site) {
        let gate = Arc::new(Self::default());
        let (works, waits) = (gate.clone(), gate.clone());
        let engine = mhtml_stdlib::builder()
            .function("work", move |call| works.pass(call))
            .function("wait", move |call| call.watch().wait(|| waits.pass(call)));
        (
            gate,
            Site::with_website(engine, files, |it| it, |server| server.limits(Limits::default())),
        )
    }

    /// Sends `request` so many times, and returns when all of them are at the gate.
    pub(crate) fn fill(&self, site: &Site, request: &str, count: usize) -> Vec<Client> {
        let before = self.arrivals.load(SeqCst);
        let clients = Vec::from_iter((0..count).map(|_| site.begin(request, &[], b"")));
        eventually(|| self.arrivals.load(SeqCst) == before + count);
        clients
    }

    pub(crate) fn open(&self) {
        self.is_open.store(true, SeqCst);
    }

    fn pass(&self, call: &Call<'_>) -> Result<Value> {
        self.arrivals.fetch_add(1, SeqCst);
        eventually(|| self.is_open.load(SeqCst) || call.watch().check().is_err());
        call.watch().check().map(|()| Value::EMPTY)
    }
}
