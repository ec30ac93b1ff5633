//! Borrows a routine's variables, and gives them back.

use super::Routine;
use super::round::Rounds;
use super::undo::Changes;
use crate::plan::Frame;
use crate::value::Repr;
use crate::vars::{Content, Loan};
use crate::{Session, Value};

impl Routine {
    /// Lets `make_rounds` run the routine, if it may be used now and the variables hold what it
    /// expects.
    pub(crate) fn run<T>(
        &self,
        session: &mut Session,
        make_rounds: impl FnOnce(Rounds<'_>) -> T,
    ) -> Option<T> {
        if self.fingerprint != session.vars.quick_fingerprint()
            || self.uses.overlaps(session.vars.hidden_intrinsics())
        {
            return None;
        }
        let (frame, changes, loans) =
            (&mut Frame::default(), &mut Changes::default(), &mut Vec::new());
        let outcome = (self.borrow(session, frame, loans)).map(|()| {
            make_rounds(Rounds { routine: self, session, frame, before: &mut [0; _], changes })
        });
        let integers = frame.integers.iter().take(self.loans.integers.0.len());
        let integers = integers.map(|integer| Content::One((*integer).into()));
        let contents = integers.chain(session.lent_arrays.drain(..).map(Content::Many));
        loans.iter().zip(contents).for_each(|(loan, it)| session.vars.take_back(*loan, it));
        outcome
    }

    /// Takes the integers and then the arrays, as far as it can.
    fn borrow(
        &self,
        session: &mut Session,
        frame: &mut Frame<'_>,
        loans: &mut Vec<Loan>,
    ) -> Option<()> {
        loans.reserve(self.loans.integers.0.len() + self.loans.arrays.0.len());
        for ((package, key), register) in self.loans.integers.0.iter().zip(&mut frame.integers) {
            let is_integer = |it: &_| matches!(it, Content::One(Value(Repr::Integer(_))));
            if let (loan, Content::One(value)) = session.vars.lend(package, key, is_integer)? {
                *register = value.as_integer()?;
                loans.push(loan);
            }
        }
        for (package, key) in &self.loans.arrays.0 {
            let is_array = |it: &_| matches!(it, Content::Many(_));
            if let (loan, Content::Many(array)) = session.vars.lend(package, key, is_array)? {
                session.lent_arrays.push(array);
                loans.push(loan);
            }
        }
        Some(())
    }
}
