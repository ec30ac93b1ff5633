//! Makes one round of a routine, or changes nothing.

use super::undo::Changes;
use super::{Item, Op, Routine};
use crate::plan::formula::{Frame, REGISTERS, Scope};
use crate::plan::place::position;
use crate::vars::Reference;
use crate::{Session, Value};

/// What rounds work on.
pub(crate) struct Rounds<'a> {
    pub(super) routine: &'a Routine,
    pub(super) session: &'a mut Session,
    pub(super) frame: &'a mut Frame<'static>,
    /// What the registers that a round assigns held before it.
    pub(super) before: &'a mut [i64; REGISTERS],
    pub(super) changes: &'a mut Changes,
}

/// Why a round was not made.
#[derive(PartialEq, Eq)]
pub(crate) enum Stop {
    /// The loop's test does not hold.
    Ended,
    /// The round is for the tags to make.
    Unsure,
}

impl Rounds<'_> {
    /// The register that stands for a variable, if there is one.
    pub(crate) fn register(&self, variable: &Reference) -> Option<usize> {
        self.routine.loans.integers.position(&variable.package, &variable.key)
    }

    /// Sets a variable between two rounds, or its [`register`](Self::register).
    #[inline(always)]
    pub(crate) fn set(
        &mut self,
        variable: &Reference,
        register: Option<usize>,
        value: &Value,
    ) -> Option<()> {
        match register {
            Some(register) => *self.frame.integers.get_mut(register)? = value.as_integer()?,
            None if value.is_array() => return None,
            None => self.session.vars.sole_value_mut(variable)?.overwrite(value.clone()),
        }
        Some(())
    }

    #[inline(always)]
    pub(crate) fn make_one(&mut self) -> Result<(), Stop> {
        let Routine { test, steps, body, assigned, .. } = self.routine;
        if let Some(test) = test
            && test(self.scope()).ok_or(Stop::Unsure)? == 0
        {
            return Err(Stop::Ended);
        }
        if !self.session.meter.spend(*steps) {
            return Err(Stop::Unsure);
        }
        self.changes.forget();
        for &register in assigned {
            self.before[register] = self.frame.integers[register];
        }
        let output = self.session.out.checkpoint();
        if self.perform(body).is_some() {
            return Ok(());
        }
        for &register in assigned {
            self.frame.integers[register] = self.before[register];
        }
        self.session.out.retract(output);
        self.session.meter.refund(*steps);
        self.changes.undo(&mut self.session.lent_arrays);
        Err(Stop::Unsure)
    }

    #[inline(always)]
    fn scope(&self) -> Scope<'_> {
        Scope { session: self.session, frame: self.frame }
    }

    #[inline(always)]
    fn perform(&mut self, ops: &[Op]) -> Option<()> {
        for op in ops {
            match op {
                Op::Literal(literal) => self.session.out.tape.push_literal(literal).ok()?,
                Op::Text(text) => self.session.out.tape.push_source(text).ok()?,
                Op::WriteInteger(formula) => {
                    let integer = formula(self.scope())?;
                    self.session.out.tape.push_integer(integer).ok()?;
                }
                Op::WriteRegister(register) => {
                    let integer = *self.frame.integers.get(*register)?;
                    self.session.out.tape.push_integer(integer).ok()?;
                }
                Op::WriteValue(fetch, site) => {
                    let value = fetch.value(self.scope())?.clone();
                    self.session.out.write(&value, site).ok()?;
                    value.discard();
                }
                Op::Assign(register, formula) => {
                    *self.frame.integers.get_mut(*register)? = formula(self.scope())?;
                }
                Op::Count(register, amount) => {
                    let held = self.frame.integers.get_mut(*register)?;
                    *held = held.checked_add(*amount)?;
                }
                Op::Store { array, index, item } => {
                    let position = position(index, self.scope())?;
                    match item {
                        Item::Integer(formula) => {
                            self.store_integer(*array, position, formula(self.scope())?)?;
                        }
                        Item::Constant(it) => {
                            self.reborrow().store(*array, position, it.clone())?
                        }
                    }
                }
                Op::Branch { test, then, otherwise } => {
                    let ops = if test(self.scope())? != 0 { then } else { otherwise };
                    if !ops.is_empty() {
                        self.reborrow().branch(ops)?;
                    }
                }
            }
        }
        Some(())
    }

    /// A copy for a call that is not inlined, so that the original can stay in registers.
    #[inline(always)]
    fn reborrow(&mut self) -> Rounds<'_> {
        let Self { routine, session, frame, before, changes } = self;
        Rounds { routine, session, frame, before, changes }
    }

    #[inline(never)]
    fn branch(mut self, ops: &[Op]) -> Option<()> {
        self.perform(ops)
    }

    #[inline(always)]
    fn store_integer(&mut self, array: usize, position: usize, integer: i64) -> Option<()> {
        let Some(held) = self.session.lent_arrays.get_mut(array)?.integer_mut(position) else {
            return self.reborrow().store(array, position, integer.into());
        };
        self.changes.note_integer(array, position, std::mem::replace(held, integer));
        Some(())
    }

    #[inline(never)]
    fn store(self, array: usize, position: usize, value: Value) -> Option<()> {
        let elements = self.session.lent_arrays.get_mut(array)?;
        let (old, end) = (elements.get(position).cloned(), elements.len());
        elements.set(position, value).ok()?;
        self.changes.note(array, position.min(end), old);
        Some(())
    }
}
