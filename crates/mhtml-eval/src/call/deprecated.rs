//! What programs written for the first release may still name.

#![allow(deprecated)]

use crate::error::Result;
use crate::run::{Call, Select, Tag};
use crate::value::Value;
use crate::vars::{Ref, Setting, Variable};

/// An operation that a tag could once promise to be. See [`Tag::compiled`].
#[deprecated(note = "use `Tag::compiled`")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "none of them has a meaning any more")]
pub enum Intrinsic {
    Get,
    GetAndRescan,
    Set,
    Increment,
    Decrement,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Maximum,
    Minimum,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Not,
    If,
    When,
    Group,
}

impl Tag {
    /// Changes nothing: the tag's function runs for every call.
    #[deprecated(note = "it has no effect; use `Tag::compiled` for speed")]
    pub const fn intrinsic(self, _intrinsic: Intrinsic, _unless: &'static [Setting]) -> Self {
        self
    }
}

impl<'a> Call<'a> {
    /// [Emits](Self::emit) the body again and again, for as long as the argument `test` is not
    /// blank before a round.
    #[deprecated(note = "a loop over `test`, `tick` and `emit` is as fast")]
    pub fn emit_while(&mut self, test: impl Select<'a>) -> Result<()> {
        let test = self.arg(test);
        while self.test(test)? {
            self.tick()?;
            self.emit(self.body())?;
        }
        Ok(())
    }

    /// [Emits](Self::emit) the body once for each of `elements`, with the whole of `variable`
    /// replaced by the element and `counter` by its index.
    #[deprecated(note = "a loop over `tick`, `replace` and `emit` is as fast")]
    pub fn emit_for_each<'v>(
        &mut self,
        variable: Option<&Ref<'_>>,
        counter: Option<&Ref<'_>>,
        elements: impl Iterator<Item = (usize, &'v Value)>,
    ) -> Result<()> {
        for (index, element) in elements {
            self.tick()?;
            for (name, value) in [(variable, element.clone()), (counter, index.into())] {
                if let Some(name) = name {
                    self.replace(name, Variable::new(value)?);
                }
            }
            self.emit(self.body())?;
        }
        Ok(())
    }
}
