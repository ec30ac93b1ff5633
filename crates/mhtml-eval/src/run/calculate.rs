//! The node of a call that makes one result of two operands, which are mostly integers.

use super::node::{Runner, run_after_checks};
use super::{Block, Call, Node, Place, Session, Site, Spelling};
use crate::error::Result;
use crate::limits::steps;
use crate::value::{Key, Outcome, Repr, Value};
use crate::vars::Setting;

/// Where a [`Calculation`] gets one of its two values.
#[derive(Debug)]
#[non_exhaustive]
pub enum Operand {
    /// From a variable. One that is unset gives nothing.
    Variable(Place),
    /// By evaluating an argument.
    Argument(Block),
}

/// What a tag makes of two values. See [`Site::calculate`].
pub trait Calculation: Send + Sync + 'static {
    /// Once the page has made one of these, [`of_integers`](Self::of_integers) is not asked.
    const SETTINGS: &'static [Setting] = &[];

    /// The result for any two values. A text that is just the digits of an integer may come as
    /// that integer.
    fn of_values(&self, call: &mut Call<'_>, left: Value, right: Value) -> Result<Value>;

    /// The same result for two integers. With `None`, they go
    /// to [`of_values`](Self::of_values) after all.
    fn of_integers(&self, left: i64, right: i64) -> Option<Value>;
}

impl Site {
    /// The node that evaluates two operands in order, and gives what `calculation` makes of them.
    /// For integers it is several times faster than one that [runs](Self::run) a function.
    pub fn calculate(self, [left, right]: [Operand; 2], calculation: impl Calculation) -> Node {
        if !self.is_optimized {
            return self.run(move |call| {
                let (left, right) = (left.evaluate(call.session)?, right.evaluate(call.session)?);
                call.note_data(left.has_data() || right.has_data());
                calculation.of_values(call, left, right)
            });
        }
        // Each pair of sorts gets code of its own, in which nothing is asked twice.
        match left.sort() {
            Sort::Local(left) => self.calculate_with(left, right, calculation),
            Sort::Argument(left) => self.calculate_with(left, right, calculation),
            Sort::Constant(left) => self.calculate_with(left, right, calculation),
            Sort::Other(left) => self.calculate_with(left, right, calculation),
        }
    }

    fn calculate_with(
        self,
        left: impl Input,
        right: Operand,
        calculation: impl Calculation,
    ) -> Node {
        let site = self;
        Node(match right.sort() {
            Sort::Local(right) => Box::new(Calculator { site, left, right, calculation }),
            Sort::Argument(right) => Box::new(Calculator { site, left, right, calculation }),
            Sort::Constant(right) => Box::new(Calculator { site, left, right, calculation }),
            Sort::Other(right) => Box::new(Calculator { site, left, right, calculation }),
        })
    }
}

enum Sort {
    Constant(i64),
    Local(Key),
    Argument(Block),
    Other(Operand),
}

impl Operand {
    fn sort(self) -> Sort {
        match self {
            Self::Argument(block) => block
                .constant()
                .and_then(Value::as_integer)
                .map_or(Sort::Argument(block), Sort::Constant),
            Self::Variable(ref place) => match place.fixed(Spelling::Full) {
                Some(reference) if reference.is_local() => Sort::Local(reference.key.clone()),
                _ => Sort::Other(self),
            },
        }
    }

    fn evaluate(&self, session: &mut Session) -> Result<Value> {
        match self {
            Self::Argument(block) => session.evaluate(block),
            Self::Variable(place) => session.value_at(place),
        }
    }
}

/// One sort of operand.
trait Input: Send + Sync + 'static {
    /// Whether getting it may run other nodes.
    const NESTS: bool = false;

    /// Starts to get the operand. Whatever is not an integer must be [finished](Self::finish).
    fn start(&self, session: &mut Session) -> Outcome;

    fn finish(&self, _: &Session, started: Outcome) -> Result<Value> {
        started.into_result()
    }
}

impl Input for i64 {
    #[inline(always)]
    fn start(&self, _: &mut Session) -> Outcome {
        Outcome::Integer(*self)
    }
}

impl Input for Key {
    #[inline(always)]
    fn start(&self, session: &mut Session) -> Outcome {
        match session.vars.guess_local(self) {
            Some(Value(Repr::Integer(integer))) => Outcome::Integer(*integer),
            _ => Outcome::Empty,
        }
    }

    fn finish(&self, session: &Session, _: Outcome) -> Result<Value> {
        Ok(operand(session.vars.local(self).unwrap_or(Value::nothing())))
    }
}

impl Input for Block {
    const NESTS: bool = true;

    #[inline(always)]
    fn start(&self, session: &mut Session) -> Outcome {
        session.outcome_of(self)
    }
}

impl Input for Operand {
    const NESTS: bool = true;

    #[inline(never)]
    fn start(&self, session: &mut Session) -> Outcome {
        let Self::Variable(place) = self else { return self.evaluate(session).into() };
        let Some(reference) = place.fixed(Spelling::Full) else {
            return self.evaluate(session).into();
        };
        Outcome::from(Ok(match session.vars.guess(reference) {
            Some(held) => operand(held),
            None => session.vars.get(reference),
        }))
    }
}

/// What a variable holds, as an integer if it is spelled as one. That saves sharing its text.
#[inline]
fn operand(held: &Value) -> Value {
    match held.spelled_integer() {
        Some(integer) => integer.into(),
        None => held.clone(),
    }
}

struct Calculator<L, R, C> {
    site: Site,
    left: L,
    right: R,
    calculation: C,
}

impl<L: Input, R: Input, C: Calculation> Runner for Calculator<L, R, C> {
    fn run(&self, session: &mut Session) -> Outcome {
        self.value(session)
    }

    fn value(&self, session: &mut Session) -> Outcome {
        if !(if L::NESTS || R::NESTS { session.admits_call() } else { steps::try_take() }) {
            return run_after_checks(self, session);
        }
        let left = match self.left.start(session).into_integer() {
            Ok(integer) => integer,
            Err(started) => return self.after_odd_left(session, started),
        };
        let right = match self.right.start(session).into_integer() {
            Ok(integer) => integer,
            Err(started) => return self.after_odd_right(session, left, started),
        };
        match of_integers(&self.calculation, session, left, right) {
            Some(result) => Ok(result).into(),
            None => conclude(&self.calculation, session, &self.site, left.into(), right.into()),
        }
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl<L: Input, R: Input, C: Calculation> Calculator<L, R, C> {
    #[inline(never)]
    fn after_odd_left(&self, session: &mut Session, started: Outcome) -> Outcome {
        let left = self.left.finish(session, started);
        let both = left.and_then(|left| match self.right.start(session).into_integer() {
            Ok(integer) => Ok((left, integer.into())),
            Err(started) => Ok((left, self.right.finish(session, started)?)),
        });
        match both {
            Ok((left, right)) => conclude(&self.calculation, session, &self.site, left, right),
            Err(error) => Outcome::Failure(self.site.blame(error)),
        }
    }

    #[inline(never)]
    fn after_odd_right(&self, session: &mut Session, left: i64, started: Outcome) -> Outcome {
        match self.right.finish(session, started) {
            Ok(right) => conclude(&self.calculation, session, &self.site, left.into(), right),
            Err(error) => Outcome::Failure(self.site.blame(error)),
        }
    }
}

#[inline(always)]
fn of_integers<C: Calculation>(
    calculation: &C,
    session: &Session,
    left: i64,
    right: i64,
) -> Option<Value> {
    let is_usual = C::SETTINGS.iter().all(|setting| !session.vars.may_have(*setting));
    if is_usual { calculation.of_integers(left, right) } else { None }
}

#[inline(never)]
fn conclude(
    calculation: &impl Calculation,
    session: &mut Session,
    site: &Site,
    left: Value,
    right: Value,
) -> Outcome {
    if let Some(right) = right.spelled_integer()
        && let Some(left) = left.spelled_integer()
        && let Some(result) = of_integers(calculation, session, left, right)
    {
        return Ok(result).into();
    }
    let result = session.capture(|session| {
        let mut call = Call::new(session, site);
        call.note_data(left.has_data() || right.has_data());
        calculation.of_values(&mut call, left, right)
    });
    result.map_err(|error| site.blame(error)).into()
}
