//! Loops. Their rounds are made by a [routine](crate::plan::Routine) where the body has one.

use std::iter::{self, Peekable};

use super::{Call, Select};
use crate::error::Jump;
use crate::plan::{Rounds, Routine, Stop};
use crate::{Block, Ref, Result, Value, Variable};

/// A routine that seldom pays is tried only in a loop that has made so many rounds.
const LONG_LOOP: usize = 64;

impl<'a> Call<'a> {
    /// Runs `rounds` as the loop that `<break>` and `<return>` end. Return what this gives.
    #[inline(always)]
    pub fn run_loop(&mut self, rounds: impl FnOnce(&mut Self) -> Result<()>) -> Result<Value> {
        rounds(self).map(|()| Value::EMPTY).or_else(|error| match error.as_jump() {
            Some(Jump::Break) => Ok(Value::EMPTY),
            Some(Jump::Return) => Ok(std::mem::take(&mut self.session.returned)),
            _ => Err(error),
        })
    }

    /// [Emits](Self::emit) the body again and again, for as long as the argument `test` is not
    /// blank before a round. It must be the same argument at every call.
    pub fn emit_while(&mut self, test: impl Select<'a>) -> Result<()> {
        let Some(test) = test.select(self) else { return Ok(()) };
        let mut attempts = Attempts::new(self.body());
        loop {
            if attempts.is_due() {
                let mut stop = Stop::Unsure;
                self.attempt(&mut attempts, Some(test), |run| run_while(run, &mut stop));
                if stop == Stop::Ended {
                    return Ok(());
                }
            }
            if !self.test(test)? {
                return Ok(());
            }
            self.tick()?;
            self.emit(self.body())?;
        }
    }

    /// [Emits](Self::emit) the body once for each of `elements`, with the whole of `variable`
    /// replaced by the element and `counter` by its index.
    pub fn emit_for_each<'v>(
        &mut self,
        variable: Option<&Ref<'_>>,
        counter: Option<&Ref<'_>>,
        elements: impl Iterator<Item = (usize, &'v Value)>,
    ) -> Result<()> {
        let (mut elements, mut attempts) = (elements.peekable(), Attempts::new(self.body()));
        loop {
            if attempts.is_due()
                && let Some(variable) = variable
            {
                let rounds = |run: Rounds<'_>| run_for_each(run, variable, counter, &mut elements);
                self.attempt(&mut attempts, None, rounds);
            }
            let Some((index, element)) = elements.next() else { return Ok(()) };
            self.tick()?;
            if let Some(variable) = variable {
                self.replace(variable, Variable::new(element.clone())?);
            }
            if let Some(counter) = counter {
                self.replace(counter, Variable::new(index.into())?);
            }
            self.emit(self.body())?;
        }
    }

    /// Lets `make_rounds` run the loop's routine, if it has one that can start now.
    #[inline(never)]
    fn attempt(
        &mut self,
        attempts: &mut Attempts,
        test: Option<&Block>,
        make_rounds: impl FnOnce(Rounds<'_>) -> usize,
    ) {
        let Some(body) = self.body().filter(|_| self.session.caching) else { return };
        if body.recall::<Option<Routine>>().is_none() {
            body.remember(Routine::new(&self.session.vars, test, body));
        }
        if let Some(Some(routine)) = body.recall::<Option<Routine>>() {
            let rounds = routine.run(self.session, make_rounds).unwrap_or(0);
            routine.note(rounds);
            attempts.note(rounds);
        }
    }
}

/// Makes rounds until there is a reason to `stop`, and gives their number.
#[inline(never)]
fn run_while(mut run: Rounds<'_>, stop: &mut Stop) -> usize {
    iter::from_fn(|| run.make_one().map_err(|reason| *stop = reason).ok()).count()
}

/// Takes each element whose round could be made, and gives their number.
#[inline(never)]
fn run_for_each<'v>(
    mut run: Rounds<'_>,
    variable: &Ref<'_>,
    counter: Option<&Ref<'_>>,
    elements: &mut Peekable<impl Iterator<Item = (usize, &'v Value)>>,
) -> usize {
    let (variable, register) = (variable.get(), run.register(variable.get()));
    let counter = counter.map(|counter| (counter.get(), run.register(counter.get())));
    let mut round = |&(index, element): &(usize, &Value)| {
        run.set(variable, register, element)?;
        if let Some((counter, register)) = counter {
            run.set(counter, register, &index.into())?;
        }
        run.make_one().ok()
    };
    iter::from_fn(|| elements.next_if(|element| round(element).is_some())).count()
}

/// When to try the routine next. The wait doubles for as long as it does little good.
struct Attempts {
    left: usize,
    wait: usize,
}

impl Attempts {
    #[inline]
    fn new(body: Option<&Block>) -> Self {
        let left = match body.and_then(Block::recall::<Option<Routine>>) {
            Some(Some(routine)) if routine.pays() => 0,
            Some(Some(_)) => LONG_LOOP,
            Some(None) => usize::MAX,
            None => Routine::WORTHWHILE_ROUNDS,
        };
        Self { left, wait: 1 }
    }

    #[inline(always)]
    fn is_due(&mut self) -> bool {
        let is_due = self.left == 0;
        if is_due {
            (self.left, self.wait) = (self.wait, self.wait.saturating_mul(2));
        }
        self.left -= 1;
        is_due
    }

    /// Notes how many rounds an attempt made.
    fn note(&mut self, rounds: usize) {
        if rounds >= Routine::WORTHWHILE_ROUNDS {
            *self = Self { left: 0, wait: 1 };
        }
    }
}
