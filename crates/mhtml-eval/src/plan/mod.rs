//! Short cuts for the calls that pages make most: fetching, storing and integer arithmetic.
//!
//! A tag may declare that in the ordinary case it is an [`Intrinsic`]. A call of it, with the calls
//! nested in its arguments, is then compiled to a [`Plan`] that works on machine integers. Trying a
//! plan changes nothing unless it succeeds; wherever it does not, as with a fraction, an overflow
//! or a value to be rescanned, the tag's own function runs. So the function alone defines the tag.

mod compile;
mod formula;
mod function;
mod naming;
mod place;
mod routine;

pub(crate) use compile::Compiler;
use formula::Formula;
pub(crate) use formula::{Computed, Frame, MOST_ARGUMENTS, Scope};
pub(crate) use function::Function;
pub(crate) use place::{Address, Fetch, Place};
pub(crate) use routine::{Rounds, Routine, Stop};

use crate::Value;

/// An operation that the evaluator can do without calling the tag: see
/// [`Tag::intrinsic`](crate::Tag::intrinsic).
///
/// An *operand* is an integer, the name of a variable that holds one, or a call that gives one.
/// The operators fold two or more operands from the left, and the comparisons take two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Intrinsic {
    /// `<tag REF...>` gives the values, joined. An unset variable gives nothing.
    Get,
    /// As `Get`, and the result is rescanned.
    GetAndRescan,
    /// `<tag REF=VALUE...>` stores each value in turn.
    Set,
    /// `<tag REF>` adds 1.
    Increment,
    /// `<tag REF>` subtracts 1.
    Decrement,
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient, cut towards zero.
    Divide,
    /// The remainder, with the sign of the dividend.
    Remainder,
    /// The greatest.
    Maximum,
    /// The least.
    Minimum,
    /// `true` if the operands are equal.
    Equal,
    /// `true` if the operands differ.
    NotEqual,
    /// `true` if the first operand is less.
    Less,
    /// `true` unless the first operand is greater.
    LessOrEqual,
    /// `true` if the first operand is greater.
    Greater,
    /// `true` unless the first operand is less.
    GreaterOrEqual,
    /// The last argument, if none is blank.
    And,
    /// The first argument that is not blank.
    Or,
    /// `true` if the one argument is blank.
    Not,
    /// `<tag TEST THEN ELSE>` evaluates THEN unless TEST is blank, and otherwise ELSE.
    If,
    /// `<tag TEST>BODY</tag>` evaluates BODY unless TEST is blank.
    When,
    /// The tag evaluates its one argument, however that is [cut](crate::Cut), in its own place.
    Group,
}

/// A set of intrinsics.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Intrinsics(u32);

impl Intrinsics {
    pub(crate) const ALL: Self = Self(u32::MAX);

    pub(crate) fn of(intrinsic: Intrinsic) -> Self {
        Self(1 << intrinsic as u32)
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    #[inline(always)]
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// A compiled call.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) work: Work,
    /// What it is made of. It is of no use to a page that has redefined any of that.
    pub(crate) uses: Intrinsics,
    /// How many calls it stands for.
    pub(crate) steps: u32,
}

#[derive(Default)]
#[repr(u8)]
pub(crate) enum Work {
    #[default]
    None,
    Integer(Computed),
    /// `is_boolean` says that the call gives just `true` or nothing.
    Test {
        test: Computed,
        is_boolean: bool,
    },
    Get(Fetch),
    Join {
        places: Box<[Place]>,
        rescans: bool,
    },
    Group,
    /// The test that chooses the body, or one of the two arguments after it.
    Branch(Computed),
    /// Each pair, if it could be compiled.
    Set(Box<[Option<Store>]>),
    Count(Place, i64),
}

pub(crate) struct Store {
    pub(crate) place: Place,
    pub(crate) operand: Operand,
}

/// What a store puts in its place.
#[repr(u8)]
pub(crate) enum Operand {
    Integer(Computed),
    Constant(Value),
    Fetched(Fetch),
    Joined(Box<[Place]>),
}
