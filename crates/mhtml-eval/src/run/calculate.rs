//! The node of a call that makes one result of two operands, which are mostly integers.

use super::node::{RunNode, run_after_checks};
use super::{Block, Call, Node, Place, Session, Site, Spelling};
use crate::error::Result;
use crate::value::{Outcome, Repr, TableKey, Value};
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
    /// The settings that change the result. In a page that has set any of them,
    /// [`of_integers`](Self::of_integers) is not asked.
    const SETTINGS: &'static [Setting] = &[];

    /// The result for any two values. A text that is just the digits of an integer may come as
    /// that integer.
    fn of_values(&self, call: &mut Call<'_>, left: Value, right: Value) -> Result<Value>;

    /// The same result for two integers, or `None` to leave them to [`of_values`](Self::of_values).
    fn of_integers(&self, left: i64, right: i64) -> Option<Value>;
}

impl Site {
    /// The node that evaluates two operands in order, and gives what `calculation` makes of them.
    /// For integers it is several times faster than one that [runs](Self::run) a function.
    pub fn calculate(self, [left, right]: [Operand; 2], calculation: impl Calculation) -> Node {
        if !self.is_optimized || self.warns_of_unset {
            return self.run(move |call| {
                let (left, right) = (left.read(call)?, right.read(call)?);
                of_values(&calculation, Call::new(call.session, call.site), left, right)
            });
        }
        // Each pair of sorts gets code of its own, in which nothing is asked twice.
        match left.sort() {
            OperandKind::Local(left) => self.calculate_with(left, right, calculation),
            OperandKind::Argument(left) => self.calculate_with(left, right, calculation),
            OperandKind::Constant(left) => self.calculate_with(left, right, calculation),
            OperandKind::Other(left) => self.calculate_with(left, right, calculation),
        }
    }

    fn calculate_with(
        self,
        left: impl OperandSource,
        right: Operand,
        calculation: impl Calculation,
    ) -> Node {
        let site = self;
        Node(match right.sort() {
            OperandKind::Local(right) => Box::new(Calculator { site, left, right, calculation }),
            OperandKind::Argument(right) => Box::new(Calculator { site, left, right, calculation }),
            OperandKind::Constant(right) => Box::new(Calculator { site, left, right, calculation }),
            OperandKind::Other(right) => Box::new(Calculator { site, left, right, calculation }),
        })
    }
}

enum OperandKind {
    Constant(i64),
    Local(TableKey),
    Argument(Block),
    Other(Operand),
}

impl Operand {
    fn sort(self) -> OperandKind {
        match self {
            Self::Argument(block) => block
                .constant()
                .and_then(Value::as_integer)
                .map_or(OperandKind::Argument(block), OperandKind::Constant),
            Self::Variable(ref place) => match place.fixed(Spelling::Full) {
                Some(reference) if reference.is_local() => {
                    OperandKind::Local(reference.key.clone())
                }
                _ => OperandKind::Other(self),
            },
        }
    }

    /// As `evaluate`, with any warning that a variable is unset.
    fn read(&self, call: &mut Call<'_>) -> Result<Value> {
        match self {
            Self::Argument(block) => call.session.evaluate(block),
            Self::Variable(place) => call.read_place(place, |session, it| session.vars.get(it)),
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
trait OperandSource: Send + Sync + 'static {
    /// Starts to get the operand, which is done if that gives an integer.
    fn start(&self, session: &mut Session) -> Outcome;

    fn finish(&self, _: &Session, started: Outcome) -> Result<Value> {
        started.into_result()
    }
}

impl OperandSource for i64 {
    #[inline(always)]
    fn start(&self, _: &mut Session) -> Outcome {
        Outcome::Integer(*self)
    }
}

impl OperandSource for TableKey {
    #[inline(always)]
    fn start(&self, session: &mut Session) -> Outcome {
        match session.vars.guess_local(self) {
            Some(Value(Repr::Integer(integer))) => Outcome::Integer(*integer),
            _ => Outcome::Empty,
        }
    }

    fn finish(&self, session: &Session, started: Outcome) -> Result<Value> {
        let held = || operand(session.vars.local(self).unwrap_or(Value::nothing()));
        Ok(started.into_integer().map_or_else(|_| held(), Value::from))
    }
}

impl OperandSource for Block {
    #[inline(always)]
    fn start(&self, session: &mut Session) -> Outcome {
        session.outcome_of(self)
    }
}

impl OperandSource for Operand {
    #[inline(never)]
    fn start(&self, session: &mut Session) -> Outcome {
        match self {
            Self::Variable(place)
                if let Some(held) =
                    place.fixed(Spelling::Full).and_then(|it| session.vars.guess(it)) =>
            {
                Ok(operand(held)).into()
            }
            _ => self.evaluate(session).into(),
        }
    }
}

/// What a variable holds, as an integer if it is spelled as one. That saves sharing its text.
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

impl<L: OperandSource, R: OperandSource, C: Calculation> RunNode for Calculator<L, R, C> {
    fn run(&self, session: &mut Session) -> Outcome {
        self.value(session)
    }

    fn value(&self, session: &mut Session) -> Outcome {
        if !session.admits_call() {
            return run_after_checks(self, session);
        }
        let left = match self.left.start(session).into_integer() {
            Ok(integer) => integer,
            Err(started) => return self.conclude(session, started, None),
        };
        let right = match self.right.start(session).into_integer() {
            Ok(integer) => integer,
            Err(started) => return self.conclude(session, Outcome::Integer(left), Some(started)),
        };
        match self.of_integers(session, left, right) {
            Some(result) => Ok(result).into(),
            None => self.conclude(session, Outcome::Integer(left), Some(Outcome::Integer(right))),
        }
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl<L: OperandSource, R: OperandSource, C: Calculation> Calculator<L, R, C> {
    fn of_integers(&self, session: &Session, left: i64, right: i64) -> Option<Value> {
        let is_usual = C::SETTINGS.iter().all(|setting| !session.vars.may_have(*setting));
        if is_usual { self.calculation.of_integers(left, right) } else { None }
    }

    /// Goes on with what has been started, when an operand or the result is no integer.
    #[inline(never)]
    fn conclude(&self, session: &mut Session, left: Outcome, right: Option<Outcome>) -> Outcome {
        let conclude = || {
            let left = self.left.finish(session, left)?;
            let right = right.unwrap_or_else(|| self.right.start(session));
            let right = self.right.finish(session, right)?;
            let integers =
                right.spelled_integer().and_then(|it| Some((left.spelled_integer()?, it)));
            match integers.and_then(|(left, right)| self.of_integers(session, left, right)) {
                Some(result) => Ok(result),
                None => session.capture(|it| {
                    of_values(&self.calculation, Call::new(it, &self.site), left, right)
                }),
            }
        };
        conclude().map_err(|error| self.site.blame(error)).into()
    }
}

fn of_values(
    how: &impl Calculation,
    mut call: Call<'_>,
    left: Value,
    right: Value,
) -> Result<Value> {
    call.note_data(left.has_data() || right.has_data());
    how.of_values(&mut call, left, right)
}
