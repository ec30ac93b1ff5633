//! A compiled call. Running a node is the one way in which a call is made.

use std::cell::Cell;
use std::fmt;

use super::{Session, Site};
use crate::error::Result;
use crate::limits::steps;
use crate::value::{Outcome, Text, Value};

/// One call of a built-in tag: its arguments, and the page in which it runs.
///
/// Nothing is evaluated until the tag asks, so its body shows the order of side effects. The tag's
/// result is whatever it [emits](Self::emit), followed by the value that it returns; it is not
/// evaluated again unless the tag says [`rescan`](Self::rescan).
///
/// | for | see |
/// | --- | --- |
/// | arguments | [`text`](Self::text), [`value`](Self::value), [`test`](Self::test), [`integer`](Self::integer), [`reference`](Self::reference) |
/// | variables | [`get`](Self::get), [`set`](Self::set), [`array`](Self::array), [`array_mut`](Self::array_mut) |
/// | branches and loops | [`choose`](Self::choose), [`run_loop`](Self::run_loop), [`invoke`](Self::invoke) |
/// | results | [`derive`](Self::derive), and the methods of [`Text`] |
/// | state | [`state`](Self::state), [`extension`](Self::extension), [`host`](Self::host) |
pub struct Call<'a> {
    pub(crate) session: &'a mut Session,
    pub(crate) site: &'a Site,
    /// Whether the tag has been handed any data.
    pub(crate) saw_data: Cell<bool>,
    /// The session's count of expressions when the call started.
    pub(crate) expressions: u32,
}

impl<'a> Call<'a> {
    pub(crate) fn new(session: &'a mut Session, site: &'a Site) -> Self {
        Self { expressions: session.expressions, session, site, saw_data: Cell::new(false) }
    }

    pub(crate) fn note_data(&self, has_data: bool) {
        if has_data {
            self.saw_data.set(true);
        }
    }
}

/// What runs for one call in a page. A tag makes it from the call's [`Site`].
pub struct Node(pub(super) Box<dyn RunNode>);

/// What a tag wants of an argument that it tests.
#[derive(Clone, Copy)]
pub(crate) enum Test {
    Truth,
    /// The value as well, as `or` does.
    Value,
}

/// A node is asked for its result in one of three forms.
pub(super) trait RunNode: Send + Sync {
    /// Writes the start of the result, and gives the rest.
    fn run(&self, session: &mut Session) -> Outcome;

    /// Gives all of the result.
    fn value(&self, session: &mut Session) -> Outcome {
        session.capture(|session| self.run(session).into_result()).into()
    }

    /// As `value`, for a tag that tests the result.
    #[inline]
    fn test(&self, session: &mut Session, _: Test) -> Outcome {
        self.value(session)
    }

    fn site(&self) -> &Site;
}

struct Compiled<F> {
    site: Site,
    function: F,
}

impl<F: Fn(&mut Call<'_>) -> Result<Value> + Send + Sync> RunNode for Compiled<F> {
    fn run(&self, session: &mut Session) -> Outcome {
        if !session.admits_call() {
            return run_after_checks(self, session);
        }
        (self.function)(&mut Call::new(session, &self.site))
            .map_err(|it| self.site.blame(it))
            .into()
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl Session {
    /// Counts a call, unless it must [wait for checks](run_after_checks).
    pub(super) fn admits_call(&self) -> bool {
        !self.meter.is_stack_low() && steps::try_take()
    }
}

/// Checks the limits, and finds more stack if need be.
#[cold]
#[inline(never)]
pub(super) fn run_after_checks(runner: &dyn RunNode, session: &mut Session) -> Outcome {
    let result = if session.meter.is_stack_low() {
        session.with_new_stack(|session| runner.run(session).into_result())
    } else {
        steps::start_batch(1).and_then(|()| runner.run(session).into_result())
    };
    result.map_err(|error| runner.site().blame(error)).into()
}

impl Site {
    /// The node that calls `function` each time, as it would a [tag's own](crate::Tag::simple).
    pub fn run(
        self,
        function: impl Fn(&mut Call<'_>) -> Result<Value> + Send + Sync + 'static,
    ) -> Node {
        Node(Box::new(Compiled { site: self, function }))
    }
}

impl Node {
    /// The node of a step that has no call.
    pub(super) fn idle() -> Self {
        Self(Box::new(Idle))
    }

    /// Writes the start of the call's result, and gives the rest.
    pub(crate) fn run(&self, session: &mut Session) -> Result<Value> {
        self.0.run(session).into_result()
    }

    pub(super) fn site(&self) -> &Site {
        self.0.site()
    }

    /// The same, with `name` on the session's trace while it runs.
    pub(super) fn traced(self, name: impl Fn(&Session) -> Text + Send + Sync + 'static) -> Self {
        Self(Box::new(Traced { node: self, name }))
    }
}

struct Idle;

impl RunNode for Idle {
    fn run(&self, _: &mut Session) -> Outcome {
        Outcome::Empty
    }

    fn site(&self) -> &Site {
        Site::host()
    }
}

struct Traced<F> {
    node: Node,
    name: F,
}

impl<F: Fn(&Session) -> Text> Traced<F> {
    fn trace(&self, session: &mut Session, run: impl FnOnce(&mut Session) -> Outcome) -> Outcome {
        session.trace.push((self.name)(session));
        let outcome = run(session);
        session.trace.pop();
        outcome
    }
}

impl<F: Fn(&Session) -> Text + Send + Sync> RunNode for Traced<F> {
    fn run(&self, session: &mut Session) -> Outcome {
        self.trace(session, |session| self.node.0.run(session))
    }

    fn test(&self, session: &mut Session, test: Test) -> Outcome {
        self.trace(session, |session| self.node.0.test(session, test))
    }

    fn site(&self) -> &Site {
        self.node.site()
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(self.site()).finish()
    }
}
