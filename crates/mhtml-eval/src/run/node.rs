//! A compiled call. Running a node is the one way in which a call is made.

use std::cell::Cell;
use std::fmt;

use super::place::Spelling;
use super::{Place, Session, Site};
use crate::error::Result;
use crate::limits::Meter;
use crate::source::Extent;
use crate::value::{Text, Value};
use crate::vars::{Reference, Vars};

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
}

impl<'a> Call<'a> {
    #[inline]
    pub(crate) fn new(session: &'a mut Session, site: &'a Site) -> Self {
        Self { session, site, saw_data: Cell::new(false) }
    }

    #[inline]
    pub(crate) fn note_data(&self, has_data: bool) {
        if has_data {
            self.saw_data.set(true);
        }
    }
}

/// What runs for one call in a page. A tag makes it from the call's [`Site`].
pub struct Node {
    runner: Box<dyn Runner>,
    /// If the call does nothing but fetch, its result can be used where it lies.
    fetch: Option<Box<Fetch>>,
    /// That of the site, kept at hand.
    pub(super) opener: Extent,
}

struct Fetch {
    reference: Reference,
    rescans: bool,
}

trait Runner: Send + Sync {
    fn run(&self, session: &mut Session) -> Result<Value>;
    fn site(&self) -> &Site;
}

struct Compiled<F> {
    site: Site,
    function: F,
}

impl<F: Fn(&mut Call<'_>) -> Result<Value> + Send + Sync> Runner for Compiled<F> {
    fn run(&self, session: &mut Session) -> Result<Value> {
        if session.meter.is_stack_low() || !session.meter.try_tick() {
            return run_after_checks(self, session);
        }
        (self.function)(&mut Call::new(session, &self.site)).map_err(|it| self.site.blame(it))
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

/// Checks the limits, and finds more stack if need be.
#[cold]
#[inline(never)]
fn run_after_checks(runner: &dyn Runner, session: &mut Session) -> Result<Value> {
    let result = if session.meter.is_stack_low() {
        session.with_new_stack(|session| runner.run(session))
    } else {
        session.meter.start_batch().and_then(|()| runner.run(session))
    };
    result.map_err(|error| runner.site().blame(error))
}

impl Site {
    /// The node that calls `function` each time, as it would a [tag's own](crate::Tag::simple).
    pub fn run(
        self,
        function: impl Fn(&mut Call<'_>) -> Result<Value> + Send + Sync + 'static,
    ) -> Node {
        Node {
            opener: self.opener.clone(),
            runner: Box::new(Compiled { site: self, function }),
            fetch: None,
        }
    }

    /// The node that gives the value at `place`, or nothing. If it `rescans`, it evaluates that
    /// value as source. Unlike one that [runs](Self::run) a function, it need not copy the value.
    pub fn fetch(self, place: Place, rescans: bool) -> Node {
        let fetch = place
            .fixed(Spelling::Full)
            .map(|it| Box::new(Fetch { reference: it.clone(), rescans }));
        let node = self.run(move |Call { session, .. }| {
            let value = match place.fixed(Spelling::Full) {
                Some(reference) => session.vars.lookup(reference),
                None => session
                    .compute_name(&place, Spelling::Full)?
                    .0
                    .and_then(|it| session.vars.lookup(it.get())),
            };
            if rescans { session.rescan(value.into()) } else { Ok(value.into()) }
        });
        Node { fetch, ..node }
    }
}

impl Node {
    /// Writes the start of the call's result, and gives the rest.
    #[inline]
    pub(crate) fn run(&self, session: &mut Session) -> Result<Value> {
        self.runner.run(session)
    }

    /// The call's result where it lies, in place of running it. That counts as its step.
    #[inline]
    pub(super) fn peek<'a>(&self, vars: &'a Vars, meter: &Meter) -> Option<&'a Value> {
        let Fetch { reference, rescans } = self.fetch.as_deref()?;
        vars.peek(reference).filter(|value| (!rescans || value.is_plain()) && meter.try_tick())
    }

    pub(super) fn site(&self) -> &Site {
        self.runner.site()
    }

    /// The same, with `name` on the session's trace while it runs.
    pub(super) fn traced(self, name: impl Fn(&Session) -> Text + Send + Sync + 'static) -> Self {
        Self {
            opener: self.opener.clone(),
            runner: Box::new(Traced { node: self, name }),
            fetch: None,
        }
    }
}

struct Traced<F> {
    node: Node,
    name: F,
}

impl<F: Fn(&Session) -> Text + Send + Sync> Runner for Traced<F> {
    fn run(&self, session: &mut Session) -> Result<Value> {
        session.trace.push((self.name)(session));
        let result = self.node.run(session);
        session.trace.pop();
        result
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
