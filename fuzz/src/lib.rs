//! What the targets share.

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use mhtml_eval::{Engine, EngineBuilder, Error, ErrorKind, Escape, Host, Clock, Limits, Page, Text};

/// Grants nothing, and has a clock and dice that give the same every time.
struct Still;

impl Host for Still {
    fn clock(&self) -> &dyn Clock {
        self
    }
}

impl Clock for Still {
    fn now(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000)
    }

    fn random(&self) -> u64 {
        611
    }
}

/// All the sections, under limits so low that each input is soon done with.
pub fn builder() -> EngineBuilder {
    let limits = Limits::default().depth(40).steps(3000).memory(4 << 20);
    mhtml_stdlib::builder().host(Still).limits(limits.timeout(Duration::from_secs(1)))
}

/// Whether a budget ran out, which may happen at any spot.
pub fn is_spent(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::StepLimit | ErrorKind::MemoryLimit | ErrorKind::TimeLimit)
}

/// What `page` makes of the variable `input`, unescaped. Only a budget may stop it.
pub fn render(page: &Page, input: Text) -> Option<String> {
    static ENGINE: LazyLock<Engine> = LazyLock::new(|| builder().escape(Escape::None).build());
    let mut session = ENGINE.session();
    let output = session.set("input", input).and_then(|()| session.render(page));
    output.inspect_err(|error| assert!(is_spent(error), "{error}")).ok()
}
