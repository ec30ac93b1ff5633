//! Whole rounds of a loop, where every call in the body has a plan.
//!
//! While a routine runs it has the loop's integers and arrays on loan, so it looks up no name and
//! checks the definitions only once. A round is all or nothing: one that meets anything unusual is
//! undone, and left to the tags.

mod compile;
mod round;
mod run;
mod undo;

pub(crate) use round::{Rounds, Stop};

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::{Computed, Fetch, Formula, Intrinsics};
use crate::ledger::Charge;
use crate::table::Key;
use crate::tree::Site;
use crate::value::Literal;
use crate::{Package, Value};

pub(crate) struct Routine {
    /// Of the definitions under which the body was read.
    fingerprint: u64,
    uses: Intrinsics,
    /// The steps that each round is sure to take.
    steps: u32,
    loans: Loans,
    /// The registers that the body may change.
    assigned: Box<[usize]>,
    /// What must hold before each round.
    test: Option<Computed>,
    body: Box<[Op]>,
    /// By how many the latest runs that were too short to pay outnumber the others.
    short_runs: AtomicU8,
    _charge: Charge,
}

impl Routine {
    /// Borrowing the variables costs about as much as so many rounds save.
    pub(crate) const WORTHWHILE_ROUNDS: usize = 4;
    const PATIENCE: u8 = 16;

    /// Whether its runs tend to be worthwhile.
    pub(crate) fn pays(&self) -> bool {
        self.short_runs.load(Relaxed) < Self::PATIENCE
    }

    /// Notes how many rounds a run made.
    pub(crate) fn note(&self, rounds: usize) {
        let change = if rounds < Self::WORTHWHILE_ROUNDS { 1 } else { -1 };
        let count = self.short_runs.load(Relaxed).checked_add_signed(change);
        // Threads share the count, so it is not written once it has settled at either end.
        if let Some(count @ ..=Self::PATIENCE) = count {
            self.short_runs.store(count, Relaxed);
        }
    }
}

#[repr(u8)]
enum Op {
    Literal(Literal),
    Text(Box<str>),
    WriteInteger(Computed),
    WriteRegister(usize),
    WriteValue(Fetch, Box<Site>),
    /// Sets a register.
    Assign(usize, Computed),
    /// Adds to a register.
    Count(usize, i64),
    Store {
        array: usize,
        index: Formula,
        item: Item,
    },
    Branch {
        test: Computed,
        then: Box<[Op]>,
        otherwise: Box<[Op]>,
    },
}

/// What is stored in an array.
enum Item {
    Integer(Computed),
    Constant(Value),
}

/// The variables that a routine borrows, in the order of their places in its frame.
#[derive(Default)]
pub(super) struct Loans {
    pub(super) integers: Names,
    pub(super) arrays: Names,
}

#[derive(Default)]
pub(super) struct Names(Vec<(Package, Key)>);

impl Names {
    pub(super) fn position(&self, package: &Package, key: &Key) -> Option<usize> {
        self.0.iter().position(|known| known.0.is_same(package) && known.1.name == key.name)
    }

    /// The position of a variable, which is added if it is new.
    pub(super) fn include(&mut self, package: &Package, key: &Key) -> usize {
        self.position(package, key).unwrap_or_else(|| {
            self.0.push((package.clone(), key.clone()));
            self.0.len() - 1
        })
    }
}
