//! The exact arithmetic of `calc` and of expressions.

pub(crate) mod formula;
mod number;
pub(crate) mod operand;

pub(crate) use self::number::{Exact, ExactOperator, MOST_PLACES, MOST_WHOLE_DIGITS, Short};
