//! An error on its way through serde.

use std::fmt::{self, Display};

use serde_core::{de, ser};

use crate::error::Error;

/// An [`Error`] as serde wants one, which keeps serde out of that type's interface.
#[derive(Debug)]
pub(super) struct Failure(pub(super) Error);

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::new(format!("cannot use the value as data: {cause}")))
    }
}

impl de::Error for Failure {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::new(cause.to_string()))
    }
}
