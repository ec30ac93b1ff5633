//! Integer expressions without side effects. Each gives `None` where it cannot be sure.
//!
//! A formula is a tree of closures. Each closure is made for the very sorts of its operands, so
//! that a constant or a variable is read in line. A test is a formula that gives 1 or 0.

use super::{Function, Place};
use crate::name::Name;
use crate::table::Key;
use crate::vars::Vars;
use crate::{Package, Session, Value};

/// The most parameters that a function can have and still be called by a formula.
pub(crate) const MOST_ARGUMENTS: usize = 4;

/// The most integers that a function or a routine can keep in its frame.
pub(super) const REGISTERS: usize = 12;

/// What a formula can see.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(super) session: &'a Session,
    pub(super) frame: &'a Frame<'a>,
}

/// The arguments of a function that runs as a formula, or the integers that a routine has on loan.
#[derive(Default)]
pub(crate) struct Frame<'a> {
    pub(super) integers: [i64; REGISTERS],
    /// How many calls of formulas are in progress.
    pub(super) depth: usize,
    /// The function that is running, and the name that led to it.
    pub(super) callee: Option<(&'a Name, &'a Function)>,
}

impl Frame<'static> {
    /// The frame of a plan that stands alone.
    pub(crate) const NONE: &'static Self = &Self { integers: [0; _], depth: 0, callee: None };
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub(crate) fn new(session: &'a Session) -> Self {
        Self { session, frame: Frame::NONE }
    }

    /// An element of an array that a routine has on loan, or nothing.
    #[inline(always)]
    pub(super) fn element(self, array: usize, position: usize) -> Option<&'a Value> {
        Some(self.session.lent_arrays.get(array)?.get(position).unwrap_or(Value::nothing()))
    }
}

#[repr(u8)]
pub(crate) enum Formula {
    Constant(i64),
    Local(Local),
    Register(Register),
    Computed(Computed),
}

/// Element 0 of a variable of the current package, read as a number.
pub(crate) struct Local(pub(super) Key);

/// An integer in the frame.
pub(crate) struct Register(pub(super) usize);

pub(crate) type Computed = Box<dyn Fn(Scope<'_>) -> Option<i64> + Send + Sync>;

pub(crate) trait Term: Send + Sync + 'static {
    fn value(&self, scope: Scope<'_>) -> Option<i64>;

    /// What `next` makes of the value.
    #[inline(always)]
    fn then(&self, scope: Scope<'_>, next: impl FnOnce(i64) -> Option<i64>) -> Option<i64> {
        next(self.value(scope)?)
    }
}

/// Evaluates `$body` with `$term` bound to the [`Term`] inside a formula, whichever sort it is.
macro_rules! with_term {
    ($formula:expr, $term:ident => $body:expr) => {
        match $formula {
            Formula::Constant($term) => $body,
            Formula::Local($term) => $body,
            Formula::Register($term) => $body,
            Formula::Computed($term) => $body,
        }
    };
}
pub(super) use with_term;

impl Formula {
    pub(super) fn computed(
        compute: impl Fn(Scope<'_>) -> Option<i64> + Send + Sync + 'static,
    ) -> Self {
        Self::Computed(Box::new(compute))
    }

    pub(super) fn into_computed(self) -> Computed {
        match self {
            Self::Computed(computed) => computed,
            leaf => Box::new(move |scope| leaf.value(scope)),
        }
    }

    pub(super) fn binary(
        self,
        right: Self,
        apply: impl Fn(i64, i64) -> Option<i64> + Copy + Send + Sync + 'static,
    ) -> Self {
        with_term!(self, a => with_term!(right, b => Self::computed(move |scope| {
            let b = &b;
            a.then(scope, move |a| b.then(scope, move |b| apply(a, b)))
        })))
    }

    pub(super) fn choice(test: Self, then: Self, otherwise: Self) -> Self {
        let test = test.into_computed();
        with_term!(then, a => with_term!(otherwise, b => Self::computed(move |scope| {
            if test(scope)? != 0 { a.value(scope) } else { b.value(scope) }
        })))
    }

    /// The first of `tests` that gives `decisive` settles it.
    pub(super) fn junction(decisive: bool, tests: Vec<Self>) -> Self {
        Self::computed(move |scope| {
            for test in &tests {
                if (test.value(scope)? != 0) == decisive {
                    return Some(decisive.into());
                }
            }
            Some((!decisive).into())
        })
    }

    /// A variable read as a number, which it may hold as text.
    pub(super) fn number_at(place: Place) -> Self {
        match place {
            Place::Local(key) => Self::Local(Local(key)),
            place => place.read(number),
        }
    }
}

#[inline(always)]
fn number(value: &Value) -> Option<i64> {
    /// Numbers from data files are held as text.
    #[inline(never)]
    fn spelled(value: &Value) -> Option<i64> {
        value.as_text().filter(|text| text.len() <= "-9223372036854775808".len())?.parse().ok()
    }

    value.as_integer().or_else(|| spelled(value))
}

impl Term for Formula {
    #[inline(always)]
    fn value(&self, scope: Scope<'_>) -> Option<i64> {
        with_term!(self, term => term.value(scope))
    }
}

impl Term for i64 {
    #[inline(always)]
    fn value(&self, _: Scope<'_>) -> Option<i64> {
        Some(*self)
    }
}

impl Term for Local {
    #[inline(always)]
    fn value(&self, scope: Scope<'_>) -> Option<i64> {
        self.then(scope, Some)
    }

    /// The search takes `next` along, so that the usual way makes no call and saves no registers.
    #[inline(always)]
    fn then(&self, scope: Scope<'_>, next: impl FnOnce(i64) -> Option<i64>) -> Option<i64> {
        #[cold]
        #[inline(never)]
        fn search(vars: &Vars, key: &Key, next: impl FnOnce(i64) -> Option<i64>) -> Option<i64> {
            next(local_number(vars, key)?)
        }

        match scope.session.vars.local(&self.0).and_then(Value::as_integer) {
            Some(integer) => next(integer),
            None => search(&scope.session.vars, &self.0, next),
        }
    }
}

#[inline(never)]
fn local_number(vars: &Vars, key: &Key) -> Option<i64> {
    number(vars.element(&Package::CURRENT, key, 0)?)
}

impl Term for Register {
    #[inline(always)]
    fn value(&self, scope: Scope<'_>) -> Option<i64> {
        scope.frame.integers.get(self.0).copied()
    }
}

impl Term for Computed {
    #[inline(always)]
    fn value(&self, scope: Scope<'_>) -> Option<i64> {
        self(scope)
    }
}
