//! The node of a call that gives what a variable holds.

use super::node::{RunNode, run_after_checks};
use super::{Node, Place, Session, Site, Spelling};
use crate::error::Result;
use crate::limits::steps;
use crate::value::{Outcome, Repr, Value};
use crate::vars::{Holding, Reference, Vars};

impl Site {
    /// The node that gives the value at `place`, or nothing. If it `rescans`, it evaluates that
    /// value as source. Unlike one that [runs](Self::run) a function, it need not copy the value.
    pub fn fetch(self, place: Place, rescans: bool) -> Node {
        match place.fixed(Spelling::Full).filter(|_| !self.warns_of_unset).cloned() {
            Some(it) if it.is_local() => {
                self.fetch_by(it, rescans, |vars, it| vars.guess_local(&it.key))
            }
            Some(it) if it.is_local_field() => self.fetch_by(
                it,
                rescans,
                #[inline(always)]
                |vars, it| vars.guess_field(it),
            ),
            Some(it) => self.fetch_by(
                it,
                rescans,
                #[inline(always)]
                |vars, it| vars.guess_element(it),
            ),
            None => self.run(move |call| {
                let value = call.read_place(&place, Session::fetched)?;
                call.session.give_fetched(value, rescans, call.site)
            }),
        }
    }

    fn fetch_by(self, reference: Reference, rescans: bool, guess: impl Guess) -> Node {
        Node(Box::new(Fetch { site: self, reference, rescans, guess }))
    }
}

impl Session {
    /// A binary variable gives its bytes to a tag, but prints as nothing.
    #[inline(always)]
    fn fetched(&self, reference: &Reference) -> Value {
        let is_binary =
            || self.vars.find(reference).is_some_and(|it| matches!(it.content, Holding::Binary(_)));
        match self.vars.get(reference) {
            Value(Repr::Binary(_)) if !self.out.is_capturing() && is_binary() => Value::EMPTY,
            value => value,
        }
    }

    /// Writes the value unless it is awaited, so that misplaced data is blamed on this call and
    /// not on one around it.
    fn give_fetched(&mut self, value: Value, rescans: bool, site: &Site) -> Result<Value> {
        let value = if rescans { self.rescan(value)? } else { value };
        if self.out.is_awaiting_value() {
            return Ok(value);
        }
        self.out.write(&value, &site.opener).map(|()| Value::EMPTY)
    }
}

/// Finds a value where it was last time, for one sort of reference.
trait Guess: for<'a> Fn(&'a Vars, &Reference) -> Option<&'a Value> + Send + Sync + 'static {}

impl<F: for<'a> Fn(&'a Vars, &Reference) -> Option<&'a Value> + Send + Sync + 'static> Guess for F {}

struct Fetch<G> {
    site: Site,
    reference: Reference,
    rescans: bool,
    guess: G,
}

impl<G: Guess> Fetch<G> {
    #[inline(never)]
    fn search(&self, session: &mut Session) -> Outcome {
        if !session.admits_call() {
            return run_after_checks(self, session);
        }
        let checked = session.check_indices(&self.reference);
        let result = checked.and_then(|()| {
            let value = session.fetched(&self.reference);
            session.give_fetched(value, self.rescans, &self.site)
        });
        result.map_err(|error| self.site.blame(error)).into()
    }

    #[inline(never)]
    fn value_of_any(&self, session: &mut Session) -> Outcome {
        match (self.guess)(&session.vars, &self.reference) {
            Some(held) if self.is_ready(held) => Ok(held.copied()).into(),
            _ => session.capture(|session| self.search(session).into_result()).into(),
        }
    }

    /// Whether a value is the result as it is. If so, the step is counted.
    #[inline(always)]
    fn is_ready(&self, held: &Value) -> bool {
        (!self.rescans || held.is_plain()) && steps::try_take()
    }
}

impl<G: Guess> RunNode for Fetch<G> {
    fn run(&self, session: &mut Session) -> Outcome {
        match (self.guess)(&session.vars, &self.reference) {
            Some(held) if self.is_ready(held) => {
                Outcome::from(if session.out.is_awaiting_value() {
                    Ok(held.copied())
                } else {
                    let written = session.out.write(held, &self.site.opener);
                    written.map(|()| Value::EMPTY).map_err(|error| self.site.blame(error))
                })
            }
            _ => self.search(session),
        }
    }

    fn value(&self, session: &mut Session) -> Outcome {
        match (self.guess)(&session.vars, &self.reference) {
            Some(Value(Repr::Integer(integer))) if steps::try_take() => Outcome::Integer(*integer),
            Some(Value(Repr::Text(text)))
                if (!self.rescans || text.is_known_plain()) && steps::try_take() =>
            {
                Outcome::Text(text.clone())
            }
            Some(Value(Repr::Empty)) if steps::try_take() => Outcome::Empty,
            _ => self.value_of_any(session),
        }
    }

    fn site(&self) -> &Site {
        &self.site
    }
}
