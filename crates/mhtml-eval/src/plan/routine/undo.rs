//! What the round in progress has done to the arrays, so that it can be taken back.

use crate::{Array, Value};

#[derive(Default)]
pub(super) struct Changes {
    /// Plain data, so that noting and forgetting a change cost next to nothing.
    list: Vec<Change>,
    values: Vec<Value>,
}

#[derive(Clone, Copy)]
struct Change {
    array: usize,
    position: usize,
    old: Old,
}

/// What was at a position.
#[derive(Clone, Copy)]
enum Old {
    Integer(i64),
    /// The next of the values.
    Value,
    /// The end of the array.
    End,
}

impl Changes {
    #[inline(always)]
    pub(super) fn forget(&mut self) {
        self.list.clear();
        if !self.values.is_empty() {
            self.values.clear();
        }
    }

    #[inline(always)]
    pub(super) fn note_integer(&mut self, array: usize, position: usize, old: i64) {
        self.list.push(Change { array, position, old: Old::Integer(old) });
    }

    /// Notes that an element was replaced or, without an `old` one, that the array grew from there.
    #[inline]
    pub(super) fn note(&mut self, array: usize, position: usize, old: Option<Value>) {
        let kind = if old.is_some() { Old::Value } else { Old::End };
        self.list.push(Change { array, position, old: kind });
        self.values.extend(old);
    }

    #[cold]
    pub(super) fn undo(&mut self, arrays: &mut [Array]) {
        for Change { array, position, old } in self.list.drain(..).rev() {
            let array = &mut arrays[array];
            // None can fail: the array is no longer shared, and does not grow.
            _ = match old {
                Old::Integer(integer) => array.set(position, integer.into()),
                Old::Value => array.set(position, self.values.pop().unwrap_or_default()),
                Old::End => array.splice(position..usize::MAX, std::iter::empty()),
            };
        }
    }
}
