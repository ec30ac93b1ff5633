//! Paths that start at a value, and not at a variable.

use std::borrow::Cow;

use super::Vars;
use super::path::Found;
use super::reference::PathStep;
use crate::error::Result;
use crate::limits::Charge;
use crate::value::{Field, Key, Record, Text, Value};

/// The way from a record to one of its fields, as in `author.name` or `tags[0]`. It is followed by
/// [`Call::field`](crate::Call::field), and is quickest on many records of one shape.
#[derive(Debug, Clone)]
pub struct FieldPath {
    steps: Vec<PathStep>,
    _charge: Charge,
}

impl FieldPath {
    /// Reads `text` as what follows the first dot of a name. In data, dots and brackets are
    /// ordinary characters. This fails at the memory limit.
    pub fn parse(text: &Text) -> Result<Self> {
        let steps = PathStep::parse_all(&Text::from(".").concat(text)?);
        Ok(Self { _charge: Charge::of::<PathStep>(steps.capacity())?, steps })
    }

    /// The field of `record` itself that this names, if that is held as a value. The cells of a table
    /// are not, and [`Call::field`](crate::Call::field) gives those too.
    #[inline(always)]
    pub fn peek<'v>(&self, record: &'v Value) -> Option<&'v Value> {
        let ([PathStep::Field(key, spelled)], Some(record)) = (&self.steps[..], record.as_record())
        else {
            return None;
        };
        record.guess_field(key).or_else(|| search(record, key, spelled))
    }
}

#[inline(never)]
fn search<'v>(record: &'v Record, key: &Key, spelled: &Text) -> Option<&'v Value> {
    if let Field::Value(value) = record.has_values().then(|| record.field(key, spelled))?? {
        Some(value)
    } else {
        None
    }
}

impl Vars {
    #[inline]
    pub(crate) fn follow_from<'v>(
        &self,
        value: &'v Value,
        path: &FieldPath,
    ) -> Option<Cow<'v, Value>> {
        match path.peek(value) {
            Some(field) => Some(Cow::Borrowed(field)),
            None => self.search_from(value, path),
        }
    }

    fn search_from<'v>(&self, value: &'v Value, path: &FieldPath) -> Option<Cow<'v, Value>> {
        match path.steps.iter().fold(Found::of(value), |found, step| self.take_step(found, step)) {
            Found::Missing => None,
            Found::One(value) => Some(Cow::Borrowed(value)),
            found => Some(Cow::Owned(found.into_value())),
        }
    }
}
