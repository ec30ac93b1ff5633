//! Calls of user functions that only calculate with their arguments.

use super::Intrinsics;
use super::formula::{Computed, Formula, Frame, Scope, Term};
use crate::table::Key;
use crate::{Callable, Definition, Session, Value};

/// The compiled text of such a function.
pub(crate) struct Function {
    pub(super) formula: Computed,
    pub(super) arity: usize,
    pub(super) uses: Intrinsics,
    pub(super) steps: u32,
}

impl Formula {
    /// A call of a user function, which succeeds if its own text is a formula. There is none for
    /// more than [`MOST_ARGUMENTS`](super::MOST_ARGUMENTS).
    pub(super) fn call(name: Key, arguments: Vec<Self>) -> Option<Self> {
        match arguments.len() {
            0 => Self::call_with::<0>(name, arguments),
            1 => Self::call_with::<1>(name, arguments),
            2 => Self::call_with::<2>(name, arguments),
            3 => Self::call_with::<3>(name, arguments),
            _ => Self::call_with::<4>(name, arguments),
        }
    }

    fn call_with<const N: usize>(name: Key, arguments: Vec<Self>) -> Option<Self> {
        let arguments: [Computed; N] =
            Vec::from_iter(arguments.into_iter().map(Self::into_computed)).try_into().ok()?;
        Some(Self::computed(move |scope| {
            let mut frame = Frame { depth: scope.frame.depth + 1, ..Frame::default() };
            for (slot, argument) in frame.integers.iter_mut().zip(&arguments) {
                *slot = argument.value(scope)?;
            }
            match scope.frame.callee {
                // No formula can change what a name means, so a recursion need not look it up.
                Some((running, function)) if function.arity == N && *running == name.name => {
                    frame.callee = Some((running, function));
                    function.run(scope.session, &frame)
                }
                _ => call_by_name(scope.session, &name, &mut frame, N),
            }
        }))
    }
}

#[inline(never)]
fn call_by_name<'a>(
    session: &'a Session,
    name: &'a Key,
    frame: &mut Frame<'a>,
    arity: usize,
) -> Option<i64> {
    let Callable::User(definition) = session.vars.user_tag(name)? else { return None };
    calculate(session, definition, arity, |function| {
        frame.callee = Some((&name.name, function));
        function.run(session, frame)
    })
}

impl Session {
    /// What a user function gives for these arguments, if it is a formula and they are integers.
    pub(crate) fn calculate(&self, definition: &Definition, arguments: &[Value]) -> Option<i64> {
        let mut frame = Frame { depth: 1, ..Frame::default() };
        for (slot, argument) in frame.integers.iter_mut().zip(arguments) {
            *slot = argument.as_integer()?;
        }
        calculate(self, definition, arguments.len(), |function| function.run(self, &frame))
    }
}

/// What `run` makes of a definition's formula, if it has one that may be used now.
#[inline(always)]
fn calculate<'a>(
    Session { vars, .. }: &Session,
    definition: &'a Definition,
    arity: usize,
    run: impl FnOnce(&'a Function) -> Option<i64>,
) -> Option<i64> {
    let function = definition.as_formula(vars).filter(|it| it.arity == arity)?;
    let result =
        if function.uses.overlaps(vars.hidden_intrinsics()) { None } else { run(function) };
    if result.is_none() {
        definition.give_up_formula();
    }
    result
}

impl Function {
    #[inline(always)]
    fn run(&self, session: &Session, frame: &Frame<'_>) -> Option<i64> {
        let may_run = session.meter.admits_call(frame.depth, self.steps);
        if may_run { (self.formula)(Scope { session, frame }) } else { None }
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Function").field("arity", &self.arity).finish_non_exhaustive()
    }
}
