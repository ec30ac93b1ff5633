//! The elements of a variable.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;

use foldhash::HashSet;
use once_cell::race::OnceBox;
use triomphe::Arc;

use super::search::{SearchIndex, folded};
use super::{Bookmark, Buffer, Text, Value, nesting};
use crate::error::Result;
use crate::limits::{Charge, memory, steps};

/// A sequence of values that is quick to change at both ends. A clone shares the elements until
/// one side changes. Every method that changes an array fails at the memory limit, and does so
/// before it allocates.
#[derive(Debug, Clone, Default)]
pub struct Array(Arc<Elements>);

#[derive(Debug)]
struct Elements {
    values: VecDeque<Value>,
    /// Stays set once data has been stored.
    may_have_data: bool,
    /// The same for a list.
    may_have_lists: bool,
    allows_scalar: bool,
    search: Option<Box<SearchIndex>>,
    notes: OnceBox<ArrayNotes>,
    charge: Charge,
}

/// What has been found out about the first elements. It survives appending, and no other change.
#[derive(Debug, Default)]
pub(super) struct ArrayNotes {
    /// How many elements have been cut into lines, and those lines.
    pub(super) lines: Mutex<Option<(usize, Array)>>,
    inert: Bookmark,
}

/// Arrays up to this long are read afresh each time.
const SHORT: usize = 16;

impl Array {
    /// Whether one is a clone of the other, and neither has changed since.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// An array with no elements.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.values.len()
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    /// The element at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&Value> {
        self.0.values.get(index)
    }

    /// The element at `index`, or nothing.
    #[inline]
    pub fn element(&self, index: usize) -> Value {
        self.get(index).cloned().unwrap_or_default()
    }

    /// The elements in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        self.0.values.iter()
    }

    /// The elements, less those that share their content with an earlier one. Reading them all is
    /// no more work than the memory that they take.
    pub(crate) fn unshared(&self) -> impl Iterator<Item = &Value> {
        self.unshared_from(0)
    }

    pub(crate) fn unshared_from(&self, start: usize) -> impl Iterator<Item = &Value> {
        let mut seen = None::<HashSet<usize>>;
        self.0.values.range(start..).filter(move |value| {
            value.shared_address().is_none_or(|it| seen.get_or_insert_default().insert(it))
        })
    }

    pub(super) fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }

    pub(super) fn notes(&self) -> Option<&ArrayNotes> {
        (self.len() > SHORT).then(|| self.0.notes.get_or_init(Box::default))
    }

    /// How many elements are known to hold nothing to evaluate. A short array keeps no count.
    pub(crate) fn bookmark(&self) -> Option<&Bookmark> {
        self.notes().map(|notes| &notes.inert)
    }

    /// The elements as one text, with `separator` between them.
    pub fn join(&self, separator: &Text) -> Result<Text> {
        if self.len() <= 1 {
            return self.descend(|| self.element(0).into_text());
        }
        let mut joined = Buffer::default();
        self.write_joined(separator, &mut joined)?;
        Ok(Text::from_buffer(joined))
    }

    pub(crate) fn write_joined(&self, separator: &Text, out: &mut Buffer) -> Result<()> {
        for (index, element) in self.iter().enumerate() {
            if index > 0 {
                separator.write(out)?;
            }
            self.descend(|| element.write(out))?;
        }
        Ok(())
    }

    pub(crate) fn is_blank(&self) -> bool {
        // Lists that share their parts can have any number of them. A limit ends the page anyway.
        let may_go_on = !self.0.may_have_lists || steps::pace(size_of::<Elements>()).is_ok();
        may_go_on && self.descend(|| self.unshared().all(Value::is_blank))
    }

    /// Runs `work` on the elements, with stack for the lists among them.
    #[inline]
    pub(crate) fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.may_have_lists { nesting::descend(work) } else { work() }
    }

    pub(crate) fn may_have_data(&self) -> bool {
        self.0.may_have_data
    }

    /// Says that the elements are the values of something that mostly has one, such as a field of a form.
    /// While a variable has just one, an expression sees that value and not a list.
    pub fn allow_scalar(&mut self) -> &mut Self {
        Arc::make_mut(&mut self.0).allows_scalar = true;
        self
    }

    /// The array as an expression sees it in a variable.
    pub(crate) fn to_value(&self) -> Value {
        match self.get(0) {
            Some(only) if self.0.allows_scalar && self.len() == 1 => only.clone(),
            _ => Value::list(self.clone()),
        }
    }

    /// Adds an element at the end.
    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        let elements = match Arc::get_mut(&mut self.0) {
            Some(elements) if elements.values.len() < elements.values.capacity() => elements,
            _ => self.own(1)?,
        };
        let value = elements.admit(value)?;
        elements.values.push_back(value);
        Ok(())
    }

    /// Adds elements at the end.
    pub fn extend(&mut self, values: impl IntoIterator<Item = Value>) -> Result<()> {
        let mut values = values.into_iter();
        self.own(values.size_hint().0)?;
        values.try_for_each(|value| self.push(value))
    }

    /// Adds an element at the start.
    pub fn push_front(&mut self, value: Value) -> Result<()> {
        let elements = self.rearrange(1)?;
        let value = elements.admit(value)?;
        elements.values.push_front(value);
        Ok(())
    }

    /// Replaces the element at `index`. A gap before it is filled with empty elements.
    #[inline]
    pub fn set(&mut self, index: usize, value: Value) -> Result<()> {
        let elements = self.rearrange(index.saturating_add(1).saturating_sub(self.len()))?;
        let value = elements.admit(value)?;
        match elements.values.get_mut(index) {
            Some(element) => *element = value,
            None => {
                elements.values.resize(index, Value::EMPTY);
                elements.values.push_back(value);
            }
        }
        Ok(())
    }

    /// As [`set`](Self::set), and quicker for a number.
    #[inline(always)]
    pub(crate) fn overwrite(&mut self, index: usize, value: Value) -> Result<()> {
        match self.bare_element_mut(index) {
            Some(held) if value.is_scalar() => held.overwrite(value),
            _ => return self.set(index, value),
        }
        Ok(())
    }

    /// An element, if a [scalar](Value::is_scalar) can replace it with nothing else to update.
    pub(crate) fn bare_element_mut(&mut self, index: usize) -> Option<&mut Value> {
        let is_bare = |it: &&mut Elements| it.search.is_none() && it.notes.get().is_none();
        Arc::get_mut(&mut self.0).filter(is_bare)?.values.get_mut(index)
    }

    /// The element at `index`, which may become anything. It is added if it is just past the end.
    /// The limits see the memory that this takes at their next check.
    pub(crate) fn element_mut(&mut self, index: usize) -> Option<&mut Value> {
        let elements = Arc::make_mut(&mut self.0);
        (elements.may_have_data, elements.may_have_lists) = (true, true);
        (elements.search, elements.notes) = (None, OnceBox::new());
        if index == elements.values.len() {
            elements.values.push_back(Value::EMPTY);
            elements.recharge();
        }
        elements.values.get_mut(index)
    }

    /// Removes and gives the element at `index`, if there is one.
    pub fn remove(&mut self, index: usize) -> Result<Option<Value>> {
        Ok(self.rearrange(0)?.values.remove(index))
    }

    /// Puts `values` in place of the elements in `range`, which is cut to the array. The work is
    /// that of moving the shorter side.
    pub fn splice(
        &mut self,
        range: Range<usize>,
        values: impl ExactSizeIterator<Item = Value>,
    ) -> Result<()> {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        let elements = self.rearrange(values.len().saturating_sub(end - start))?;
        elements.values.drain(start..end);
        let after = elements.values.len() - start;
        elements.values.rotate_right(after);
        let added = values.into_iter().try_for_each(|value| {
            elements.admit(value).map(|value| elements.values.push_back(value))
        });
        elements.values.rotate_left(after);
        added
    }

    /// Reverses the order of the elements.
    pub fn reverse(&mut self) -> Result<()> {
        self.rearrange(0)?.values.make_contiguous().reverse();
        Ok(())
    }

    /// The index of the first element that equals `item`. An array that is searched again and
    /// again, and only appended to in between, answers in constant time.
    pub(crate) fn position(&mut self, item: &Text, caseless: bool) -> Result<Option<usize>> {
        if self.len() > SHORT {
            let Elements { values, search, .. } = self.own(0)?;
            match search {
                Some(search) if search.is_caseless() == caseless => {
                    return search.find(values, item);
                }
                _ => *search = Some(Box::new(SearchIndex::new(caseless))),
            }
        }
        let item = folded(item.clone(), caseless);
        for (index, value) in self.iter().enumerate() {
            if folded(value.text()?, caseless) == item {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The elements, shared with no other array and with room for `extra` more.
    fn own(&mut self, extra: usize) -> Result<&mut Elements> {
        if !self.0.is_unique() {
            memory::check(self.len() * size_of::<Value>())?;
        }
        let elements = Arc::make_mut(&mut self.0);
        if elements.values.capacity() - elements.values.len() < extra {
            elements.grow(extra)?;
        }
        Ok(elements)
    }

    /// As `own`, for a change other than appending.
    fn rearrange(&mut self, extra: usize) -> Result<&mut Elements> {
        let elements = self.own(extra)?;
        if elements.search.is_some() {
            elements.search = None;
        }
        if elements.notes.get().is_some() {
            elements.notes = OnceBox::new();
        }
        Ok(elements)
    }
}

impl Default for Elements {
    fn default() -> Self {
        let charge = Charge::new(size_of::<Self>());
        let (values, search, notes) = (VecDeque::new(), None, OnceBox::new());
        Self {
            values,
            may_have_data: false,
            may_have_lists: false,
            allows_scalar: false,
            search,
            notes,
            charge,
        }
    }
}

impl Clone for Elements {
    fn clone(&self) -> Self {
        Self {
            values: self.values.clone(),
            may_have_data: self.may_have_data,
            may_have_lists: self.may_have_lists,
            allows_scalar: self.allows_scalar,
            search: self.search.clone(),
            notes: OnceBox::new(),
            charge: self.charge.clone(),
        }
    }
}

impl Drop for Elements {
    fn drop(&mut self) {
        if self.may_have_lists {
            nesting::release(Vec::from(std::mem::take(&mut self.values)).into());
        }
    }
}

impl Elements {
    fn admit(&mut self, value: Value) -> Result<Value> {
        self.may_have_lists |= value.is_array();
        self.may_have_data |= value.has_data();
        value.into_element()
    }

    #[cold]
    fn grow(&mut self, extra: usize) -> Result<()> {
        let length = self.values.len();
        let needed = length.saturating_add(extra).max(4);
        let capacity = memory::grown(self.values.capacity(), needed, size_of::<Value>())?;
        self.values.try_reserve_exact(capacity - length).map_err(|_| memory::exceeded())?;
        self.recharge();
        Ok(())
    }

    fn recharge(&mut self) {
        self.charge.set(size_of::<Self>() + self.values.capacity() * size_of::<Value>());
    }
}

/// For elements that are held already, in another array or a `Vec`. Use [`Array::extend`] where a
/// page chooses how many there are, so that the limit is checked first.
impl FromIterator<Value> for Array {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let nested = |value: Value| value.as_lines().cloned().map_or(value, Value::list);
        let mut elements = Elements::default();
        elements.values = values.into_iter().map(nested).collect();
        elements.may_have_data = elements.values.iter().any(Value::has_data);
        elements.may_have_lists = elements.values.iter().any(Value::is_array);
        elements.recharge();
        Self(Arc::new(elements))
    }
}
