//! Finds an element of a long array by its text.

use std::collections::VecDeque;

use super::positions::{HalfHash, Positions};
use super::{Text, Value};
use crate::error::Result;
use crate::limits::{Charge, memory};

/// Where each text first stands among the first `covered` elements. It survives appending, and no
/// other change.
#[derive(Debug, Clone, Default)]
pub(super) struct SearchIndex {
    caseless: bool,
    covered: usize,
    first: Positions,
    charge: Charge,
}

impl SearchIndex {
    pub(super) fn new(caseless: bool) -> Self {
        Self { caseless, ..Self::default() }
    }

    pub(super) fn is_caseless(&self) -> bool {
        self.caseless
    }

    /// The index of the first of `values` that equals `item`.
    pub(super) fn find(&mut self, values: &VecDeque<Value>, item: &Text) -> Result<Option<usize>> {
        memory::check((values.len() - self.covered) * Positions::ITEM_SIZE)?;
        self.charge.set(values.len() * Positions::ITEM_SIZE);
        for value in values.range(self.covered..) {
            if let (digest, None) = self.look_up(values, value.text()?)? {
                self.first.insert(digest, self.covered);
            }
            self.covered += 1;
        }
        self.look_up(values, item.clone()).map(|(_, found)| found)
    }

    fn look_up(&self, values: &VecDeque<Value>, text: Text) -> Result<(HalfHash, Option<usize>)> {
        let (text, mut failure) = (folded(text, self.caseless), Ok(()));
        let digest = self.first.digest(&text);
        let found = self.first.find(digest, |index| match values[index].text() {
            Ok(other) => folded(other, self.caseless) == text,
            Err(error) => {
                failure = Err(error);
                true
            }
        });
        failure.map(|()| (digest, found))
    }
}

/// The text as it is compared.
pub(super) fn folded(text: Text, caseless: bool) -> Text {
    if caseless { text.derive(text.to_lowercase()) } else { text }
}
