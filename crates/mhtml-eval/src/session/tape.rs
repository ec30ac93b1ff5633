//! The characters of the output: a buffer, and before it what has overflowed into a spool.

use std::ops::Range;

use super::spool::Spool;
use crate::value::{Buffer, Literal, Repr};
use crate::{Kind, Result, Text, Value, ledger};

/// A huge page is cleared whole, which shorter output would not repay.
const WORTH_SPOOLING: usize = 256 << 10;

/// The size of the buffer once there is a spool. So much stays in the processor's cache.
const WORKING_ROOM: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Tape {
    /// It holds only source: nothing more is spooled while the buffer has data.
    spool: Spool,
    buffer: Buffer,
    pub(super) may_spool: bool,
}

/// A point on the tape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Checkpoint {
    pub(super) length: usize,
    pub(super) marks: usize,
}

impl Checkpoint {
    pub(super) fn has_reached(self, other: Self) -> bool {
        self.length >= other.length && self.marks >= other.marks
    }
}

impl Tape {
    #[inline(always)]
    pub(super) fn end(&self) -> Checkpoint {
        let length = self.spool.len() + self.buffer.as_str().len();
        Checkpoint { length, marks: self.buffer.marks().len() }
    }

    pub(super) fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.buffer.reserve(bytes)
    }

    /// Appends a literal, if there is one and the buffer has room for it.
    #[inline(always)]
    pub(crate) fn try_push(&mut self, literal: &Literal) -> bool {
        self.buffer.try_push(literal)
    }

    #[inline(always)]
    pub(crate) fn push_literal(&mut self, literal: &Literal) -> Result<()> {
        if self.try_push(literal) { Ok(()) } else { self.overflow(literal.as_str()) }
    }

    #[inline(always)]
    pub(crate) fn push_source(&mut self, text: &str) -> Result<()> {
        if self.buffer.has_room(text.len()) {
            self.buffer.push(Kind::Source, text)
        } else {
            self.overflow(text)
        }
    }

    #[inline(never)]
    pub(crate) fn push_integer(&mut self, integer: i64) -> Result<()> {
        self.push_source(itoa::Buffer::new().format(integer))
    }

    #[inline(never)]
    pub(crate) fn push_slice(&mut self, text: &Text, range: Range<usize>) -> Result<()> {
        match text.as_source() {
            Some(source) => self.push_source(&source[range]),
            None => text.write_slice(range, &mut self.buffer),
        }
    }

    #[inline(always)]
    pub(crate) fn push_value(&mut self, value: &Value) -> Result<()> {
        match &value.0 {
            Repr::Empty => Ok(()),
            Repr::Integer(integer) => self.push_integer(*integer),
            Repr::Text(text) if let Some(source) = text.as_source() => self.push_source(source),
            _ => value.write(&mut self.buffer),
        }
    }

    /// Appends source when the buffer is full, or nearly.
    #[cold]
    #[inline(never)]
    fn overflow(&mut self, text: &str) -> Result<()> {
        if self.may_spool
            && self.end().length + text.len() >= WORTH_SPOOLING
            && self.buffer.marks().is_empty()
            && self.spool.try_extend([self.buffer.as_str(), text])
        {
            self.buffer = Buffer::with_capacity(WORKING_ROOM);
            return Ok(());
        }
        self.buffer.push(Kind::Source, text)
    }

    /// Whether `character` is known to come just before a point.
    pub(super) fn follows(&self, point: Checkpoint, character: char) -> bool {
        self.buffer.as_str()[..self.in_buffer(point)].ends_with(character)
    }

    fn in_buffer(&self, point: Checkpoint) -> usize {
        point.length.saturating_sub(self.spool.len())
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, end: Checkpoint) {
        self.spool.truncate(end.length);
        self.buffer.truncate(end.length - self.spool.len(), end.marks);
    }

    /// A copy of what follows a point.
    #[inline(always)]
    pub(super) fn since(&self, start: Checkpoint) -> Result<Text> {
        match start.length.checked_sub(self.spool.len()) {
            Some(at) if start.marks == self.buffer.marks().len() => {
                let source = &self.buffer.as_str()[at..];
                ledger::check(source.len()).map(|()| Text::source(source))
            }
            _ => self.between(start, self.end()),
        }
    }

    /// A copy of what lies between two points.
    #[inline(never)]
    pub(super) fn between(&self, start: Checkpoint, end: Checkpoint) -> Result<Text> {
        ledger::check(end.length - start.length)?;
        let marks = &self.buffer.marks()[start.marks..end.marks];
        let range = self.in_buffer(start)..self.in_buffer(end);
        if start.length >= self.spool.len() {
            return Ok(Text::from_marked(self.buffer.as_str(), marks, range));
        }
        let spooled = self.spool.copy(start.length..end.length.min(self.spool.len()), range.len());
        let mut whole = Buffer::new(spooled, Kind::Source);
        whole.push_marked(self.buffer.as_str(), marks, range).map(|()| Text::from_buffer(whole))
    }

    /// Takes all there is, as one text.
    pub(super) fn take_text(&mut self) -> Result<Text> {
        let (spool, buffer) = (std::mem::take(&mut self.spool), std::mem::take(&mut self.buffer));
        if spool.len() == 0 {
            return Ok(Text::from_buffer(buffer));
        }
        let rest = buffer.as_str();
        let mut whole = Buffer::new(spool.into_string(rest.len()), Kind::Source);
        whole.push_marked(rest, buffer.marks(), 0..rest.len()).map(|()| Text::from_buffer(whole))
    }

    /// Takes the spool and what follows it, if that saves a copy and there is no data to escape.
    pub(super) fn take_spooled(&mut self) -> Option<(Spool, String)> {
        (self.spool.len() > 0 && self.buffer.marks().is_empty()).then(|| {
            (std::mem::take(&mut self.spool), std::mem::take(&mut self.buffer).into_string())
        })
    }
}
