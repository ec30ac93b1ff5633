//! Paths that start at a value, and not at a variable.

use std::borrow::Cow;

use super::Vars;
use super::path::PathTarget;
use super::reference::PathStep;
use crate::error::Result;
use crate::limits::Charge;
use crate::value::{Record, TableKey, Text, Value};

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

    /// The field of `record` itself that this names, if it lies where it was last found. The cells of a
    /// table never do. [`Call::field`](crate::Call::field) gives any field.
    #[inline(always)]
    pub fn peek<'v>(&self, record: &'v Value) -> Option<&'v Value> {
        let ([PathStep::Field(key, spelled)], Some(record)) = (&self.steps[..], record.as_record())
        else {
            return None;
        };
        record.guess_field(key).or_else(|| {
            find(record, key, spelled);
            None
        })
    }
}

/// Leaves a hint for next time.
#[cold]
#[inline(never)]
fn find(record: &Record, key: &TableKey, spelled: &Text) {
    if record.has_values() {
        record.position(key, spelled);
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
        match path
            .steps
            .iter()
            .fold(PathTarget::of(value), |found, step| self.take_step(found, step))
        {
            PathTarget::Missing => None,
            PathTarget::One(value) => Some(Cow::Borrowed(value)),
            found => Some(Cow::Owned(found.into_value())),
        }
    }
}
