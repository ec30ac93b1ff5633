//! Growable text on the heap that knows the kind of each part.

use std::iter::repeat_n;
use std::ops::Range;

use arrayvec::ArrayString;

use super::heap::HeapText;
use super::{Kind, Text};
use crate::error::Result;
use crate::limits::{Charge, memory};

/// A stretch that is not source. It may be empty: empty data must still keep its place in HTML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) kind: Kind,
}

impl Mark {
    /// The part of this mark in `range`, moved so that the range starts at `to`.
    fn cut(self, range: &Range<usize>, to: usize) -> Option<Self> {
        let (start, end) = (self.start.max(range.start), self.end.min(range.end));
        let whole = (start, end) == (self.start, self.end);
        let kind = if whole { self.kind } else { self.kind.edited() };
        (whole || start < end).then(|| Self {
            start: start - range.start + to,
            end: end - range.start + to,
            kind,
        })
    }
}

/// The marks that touch `range`, of those that are sorted and disjoint.
pub(crate) fn marks_in<'a>(marks: &'a [Mark], range: &Range<usize>) -> &'a [Mark] {
    let marks = &marks[marks.partition_point(|mark| mark.end < range.start)..];
    &marks[..marks.partition_point(|mark| mark.start <= range.end)]
}

const SHORT: usize = 32;

/// A short source text that is written again and again. It is padded, because copying a fixed
/// number of bytes and dropping the excess needs no call of `memcpy`.
#[derive(Default)]
pub(crate) struct Padded {
    /// Either full, or empty if there is no such text.
    padded: ArrayString<SHORT>,
    length: u8,
}

impl Padded {
    pub(crate) fn new(text: &str) -> Option<Self> {
        const SPACES: &str = "                                ";
        let mut padded = ArrayString::from(text).ok().filter(|it| !it.is_full())?;
        padded.push_str(&SPACES[text.len()..]);
        Some(Self { padded, length: text.len().try_into().ok()? })
    }
}

/// A point in a buffer. Empty data has no length, so the marks are counted too.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Checkpoint {
    pub(crate) length: usize,
    pub(crate) marks: usize,
}

impl Checkpoint {
    /// A point that comes before any data.
    pub(crate) fn at(length: usize) -> Self {
        Self { length, marks: 0 }
    }

    pub(crate) fn has_reached(self, other: Self) -> bool {
        self.length >= other.length && self.marks >= other.marks
    }
}

#[derive(Debug, Default)]
pub(crate) struct Buffer {
    string: String,
    marks: Vec<Mark>,
    charge: Charge,
}

/// A buffer with no more room than this is worth using again.
const SMALL: usize = 128;

/// What a text and the allocator add to each buffer.
const OVERHEAD: usize = size_of::<HeapText>() + 32;

impl Buffer {
    pub(crate) fn new(string: String, kind: Kind) -> Self {
        let mark = (kind != Kind::Source).then_some(Mark { start: 0, end: string.len(), kind });
        let mut buffer = Self { string, marks: Vec::from_iter(mark), charge: Charge::NONE };
        buffer.recharge();
        buffer
    }

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self::new(String::with_capacity(capacity), Kind::Source)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.string
    }

    pub(crate) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub(crate) fn end(&self) -> Checkpoint {
        Checkpoint { length: self.string.len(), marks: self.marks.len() }
    }

    /// A copy of what lies between two points.
    pub(crate) fn between(&self, start: Checkpoint, end: Checkpoint) -> Result<Text> {
        memory::check(end.length - start.length)?;
        let marks = &self.marks[start.marks..end.marks];
        Ok(Text::from_marked(&self.string, marks, start.length..end.length))
    }

    pub(crate) fn into_string(self) -> String {
        self.string
    }

    fn recharge(&mut self) {
        self.charge
            .set(OVERHEAD + self.string.capacity() + self.marks.capacity() * size_of::<Mark>());
    }

    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.string.capacity() - self.string.len() >= bytes
    }

    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<()> {
        if self.has_room(bytes) { Ok(()) } else { self.grow(bytes) }
    }

    #[cold]
    fn grow(&mut self, bytes: usize) -> Result<()> {
        let length = self.string.len();
        let capacity = memory::grown(self.string.capacity(), length.saturating_add(bytes), 1)?;
        self.string.try_reserve_exact(capacity - length).map_err(|_| memory::exceeded())?;
        self.recharge();
        Ok(())
    }

    fn push_mark(&mut self, mark: Mark) -> Result<()> {
        let length = self.marks.len();
        if length == self.marks.capacity() {
            self.grow_marks()?;
        }
        self.marks.push(mark);
        Ok(())
    }

    #[cold]
    fn grow_marks(&mut self) -> Result<()> {
        let length = self.marks.len();
        self.marks.reserve_exact(memory::grown(length, length + 1, size_of::<Mark>())? - length);
        self.recharge();
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: Kind, text: &str) -> Result<()> {
        self.reserve(text.len())?;
        if kind != Kind::Source {
            let start = self.string.len();
            self.push_mark(Mark { start, end: start + text.len(), kind })?;
        }
        self.string.push_str(text);
        Ok(())
    }

    pub(crate) fn push_integer(&mut self, integer: i64) -> Result<()> {
        self.push(Kind::Source, itoa::Buffer::new().format(integer))
    }

    /// Appends a padded text, if there is one and the buffer has room for it.
    pub(crate) fn try_push(&mut self, text: &Padded) -> bool {
        let length = self.string.len();
        let fits = text.padded.is_full() && self.has_room(SHORT);
        if fits {
            self.string.push_str(&text.padded);
            self.string.truncate(length + usize::from(text.length) % SHORT);
        }
        fits
    }

    /// Appends `range` of a text that has `marks`.
    pub(crate) fn push_marked(
        &mut self,
        text: &str,
        marks: &[Mark],
        range: Range<usize>,
    ) -> Result<()> {
        let to = self.string.len();
        self.push(Kind::Source, &text[range.clone()])?;
        if marks.is_empty() { Ok(()) } else { self.push_marks(marks, &range, to) }
    }

    fn push_marks(&mut self, marks: &[Mark], range: &Range<usize>, to: usize) -> Result<()> {
        let mut marks = marks_in(marks, range).iter().filter_map(|mark| mark.cut(range, to));
        marks.try_for_each(|mark| self.push_mark(mark))
    }

    /// Makes one mark of the last two, if they touch and are alike.
    pub(crate) fn merge_last_marks(&mut self) {
        if let [.., first, second] = &mut self.marks[..]
            && first.end == second.start
            && first.kind == second.kind
        {
            first.end = second.end;
            self.marks.pop();
        }
    }

    /// Puts at least so many spaces in front, and says how many.
    pub(super) fn pad_text(&mut self, least: usize) -> Result<usize> {
        let length = self.string.len();
        let count = memory::grown(length, length.saturating_add(least), 1)? - length;
        self.reserve(count)?;
        self.string.insert_str(0, &" ".repeat(count));
        for mark in &mut self.marks {
            (mark.start, mark.end) = (mark.start + count, mark.end + count);
        }
        Ok(count)
    }

    /// Puts at least so many marks of nothing in front, and says how many.
    pub(super) fn pad_marks(&mut self, least: usize) -> Result<usize> {
        let length = self.marks.len();
        let count = memory::grown(length, length + least, size_of::<Mark>())? - length;
        self.marks.reserve_exact(count);
        self.marks.splice(..0, repeat_n(Mark { start: 0, end: 0, kind: Kind::Source }, count));
        self.recharge();
        Ok(count)
    }

    /// Writes `text` over the padding at a point. Nothing else moves.
    pub(super) fn overwrite(&mut self, mut at: Checkpoint, text: &Text) {
        self.string.replace_range(at.length..at.length + text.len(), text);
        for (kind, part) in text.parts() {
            let start = at.length;
            at.length += part.len();
            if kind != Kind::Source {
                self.marks[at.marks] = Mark { start, end: at.length, kind };
                at.marks += 1;
            }
        }
    }

    pub(crate) fn truncate(&mut self, end: Checkpoint) {
        self.string.truncate(end.length);
        self.marks.truncate(end.marks);
    }

    /// Makes an empty buffer a copy of `range` of a text that has `marks`. That is no larger than
    /// what is paid for already.
    pub(super) fn fill(&mut self, text: &str, marks: &[Mark], range: Range<usize>) {
        self.marks.reserve_exact(marks.len());
        for mark in marks {
            self.marks.extend(mark.cut(&range, 0));
        }
        self.string.reserve_exact(range.len());
        self.string.push_str(&text[range]);
        self.recharge();
    }

    pub(super) fn is_small(&self) -> bool {
        self.string.capacity() <= SMALL && self.marks.capacity() <= SMALL / size_of::<Mark>()
    }

    /// Empties it, and stops charging for its room.
    pub(super) fn reset(&mut self) {
        self.string.clear();
        self.marks.clear();
        self.charge = Charge::NONE;
    }
}
