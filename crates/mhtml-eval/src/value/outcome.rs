//! The result of a call, in the form in which it crosses a function's boundary fastest.

use super::{Alist, Array, Bytes, Real, Record, Repr, Text, Value};
use crate::error::{Error, Result};

/// A `Result<Value>`. The compiler returns this type in registers and that one through memory. Both
/// are laid out alike, so converting takes no time.
#[must_use]
pub(crate) enum Outcome {
    Empty,
    True,
    Integer(i64),
    Zero,
    TwoPlaces(Real),
    SixPlaces(Real),
    Text(Text),
    Record(Record),
    Alist(Alist),
    Binary(Bytes),
    List(Array),
    Lines(Array),
    Failure(Error),
}

impl From<Result<Value>> for Outcome {
    #[inline(always)]
    fn from(result: Result<Value>) -> Self {
        match result {
            Ok(Value(Repr::Empty)) => Self::Empty,
            Ok(Value(Repr::True)) => Self::True,
            Ok(Value(Repr::Integer(it))) => Self::Integer(it),
            Ok(Value(Repr::Zero)) => Self::Zero,
            Ok(Value(Repr::TwoPlaces(it))) => Self::TwoPlaces(it),
            Ok(Value(Repr::SixPlaces(it))) => Self::SixPlaces(it),
            Ok(Value(Repr::Text(it))) => Self::Text(it),
            Ok(Value(Repr::Record(it))) => Self::Record(it),
            Ok(Value(Repr::Alist(it))) => Self::Alist(it),
            Ok(Value(Repr::Binary(it))) => Self::Binary(it),
            Ok(Value(Repr::List(it))) => Self::List(it),
            Ok(Value(Repr::Lines(it))) => Self::Lines(it),
            Err(error) => Self::Failure(error),
        }
    }
}

impl Outcome {
    pub(crate) fn into_integer(self) -> Result<i64, Self> {
        let Self::Integer(integer) = self else { return Err(self) };
        std::mem::forget(self);
        Ok(integer)
    }

    #[inline(always)]
    pub(crate) fn into_result(self) -> Result<Value> {
        Ok(Value(match self {
            Self::Empty => Repr::Empty,
            Self::True => Repr::True,
            Self::Integer(it) => Repr::Integer(it),
            Self::Zero => Repr::Zero,
            Self::TwoPlaces(it) => Repr::TwoPlaces(it),
            Self::SixPlaces(it) => Repr::SixPlaces(it),
            Self::Text(it) => Repr::Text(it),
            Self::Record(it) => Repr::Record(it),
            Self::Alist(it) => Repr::Alist(it),
            Self::Binary(it) => Repr::Binary(it),
            Self::List(it) => Repr::List(it),
            Self::Lines(it) => Repr::Lines(it),
            Self::Failure(error) => return Err(error),
        }))
    }
}
