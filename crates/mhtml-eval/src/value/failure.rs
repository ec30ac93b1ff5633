//! An error on its way through serde.

use std::fmt::{self, Display};

use serde_core::{de, ser};

use crate::error::Error;

/// An [`Error`] as serde wants one, which keeps serde out of that type's interface.
#[derive(Debug)]
pub(super) struct SerdeError(pub(super) Error);

impl Display for SerdeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for SerdeError {}

impl ser::Error for SerdeError {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::new(format!("cannot use the value as data: {cause}")))
    }
}

impl de::Error for SerdeError {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::new(cause.to_string()))
    }
}
