//! The way back from escaped output to what the page wrote.

use percent_encoding::percent_decode_str;

use crate::error::Result;
use crate::escape::unescaped;
use crate::limits::{Charge, memory};
use crate::value::{Buffer, Kind, Text};

/// Escaping makes data at most six times as long, so this much fits in a [`Patch`].
pub(super) const LONGEST_DATA: usize = u16::MAX as usize / 6;

/// Where the output has been escaped, and how. It is small, since it is seldom needed.
#[derive(Default)]
pub(super) struct EscapeLog {
    patches: Vec<Patch>,
    /// What was written for each [`Undo::Original`], and its length once escaped.
    originals: Vec<(Text, usize)>,
    /// How much longer the output has become.
    pub(super) growth: usize,
    /// How many marks the originals have.
    original_marks: usize,
    charge: Charge,
}

/// A stretch that was escaped.
#[derive(Clone, Copy)]
struct Patch {
    start: u32,
    length: u16,
    undo: Undo,
}

#[derive(Clone, Copy)]
pub(super) enum Undo {
    References(Kind),
    Percents(Kind),
    Original,
}

impl EscapeLog {
    pub(super) fn is_empty(&self) -> bool {
        self.patches.is_empty()
    }

    /// How many marks the output has lost.
    pub(super) fn marks(&self) -> usize {
        self.patches.len() - self.originals.len() + self.original_marks
    }

    /// Makes room for a patch, and says whether it can start there. Far into a long output it cannot.
    pub(super) fn make_room(&mut self, start: usize) -> Result<bool> {
        if self.patches.len() == self.patches.capacity() {
            self.grow()?;
        }
        Ok(u32::try_from(start).is_ok())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let length = self.patches.len();
        let capacity = memory::grown(length, length + 64, size_of::<Patch>())?;
        self.patches.reserve_exact(capacity - length);
        self.charge.set(capacity * size_of::<Patch>() + size_of_val(&*self.originals));
        Ok(())
    }

    /// Notes that `original` bytes of data have become `length` bytes of output from `start` on.
    pub(super) fn note_data(&mut self, start: usize, length: usize, original: usize, undo: Undo) {
        self.growth = self.growth.wrapping_add(length - original);
        self.patches.push(Patch { start: start as u32, length: length as u16, undo });
    }

    /// Notes that `original`, which has so many `marks`, has become `length` bytes from `start` on.
    pub(super) fn note_original(
        &mut self,
        start: usize,
        length: usize,
        original: Text,
        marks: usize,
    ) {
        self.growth = self.growth.wrapping_add(length).wrapping_sub(original.len());
        self.original_marks += marks;
        self.originals.push((original, length));
        self.note_data(start, 0, 0, Undo::Original);
    }

    /// `output` as it was before any of it was escaped.
    pub(super) fn undo(&self, output: &Buffer) -> Result<Buffer> {
        let (text, mut at, mut data) = (output.as_str(), 0, String::new());
        let (mut undone, mut originals) = (Buffer::default(), self.originals.iter());
        undone.reserve(text.len().wrapping_sub(self.growth))?;
        for patch in &self.patches {
            let start = patch.start as usize;
            undone.push(Kind::Source, &text[at..start])?;
            at = start + usize::from(patch.length);
            let escaped = &text[start..at];
            match patch.undo {
                Undo::References(kind) if !escaped.contains('&') => undone.push(kind, escaped)?,
                Undo::References(kind) => {
                    data.clear();
                    data.extend(unescaped(escaped));
                    undone.push(kind, &data)?;
                }
                Undo::Percents(kind) => {
                    undone.push(kind, &percent_decode_str(escaped).decode_utf8_lossy())?
                }
                Undo::Original if let Some((original, length)) = originals.next() => {
                    original.write(&mut undone)?;
                    at += length;
                }
                Undo::Original => {}
            }
        }
        undone.push_marked(text, output.marks(), at..text.len()).map(|()| undone)
    }
}
