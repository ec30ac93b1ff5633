//! The way back from escaped output to what the page wrote.

use crate::error::Result;
use crate::escape::unescaped;
use crate::limits::{Charge, memory};
use crate::value::{Buffer, Kind, Text};

/// Escaping makes data at most six times as long, so this much fits in a [`Patch`].
pub(super) const LONGEST_DATA: usize = u16::MAX as usize / 6;

/// Where the output has been escaped, and how. It is small, since it is seldom needed.
#[derive(Default)]
pub(super) struct Journal {
    patches: Vec<Patch>,
    /// What was written for each [`Undo::Original`], and its length once escaped.
    originals: Vec<(Text, usize)>,
    /// Where the last patch ends.
    end: usize,
    /// How much longer the output has become, and how many marks it has lost.
    pub(super) growth: usize,
    pub(super) marks: usize,
    charge: Charge,
}

/// So many bytes of source, and then so many that were escaped.
#[derive(Clone, Copy)]
struct Patch {
    gap: u16,
    length: u16,
    undo: Undo,
}

#[derive(Clone, Copy)]
pub(super) enum Undo {
    Nothing,
    References(Kind),
    Percents(Kind),
    Original,
}

impl Journal {
    pub(super) fn is_empty(&self) -> bool {
        self.patches.is_empty()
    }

    /// Notes that `length` bytes of data have become the output from `start` to `end`.
    #[inline]
    pub(super) fn note_data(
        &mut self,
        start: usize,
        end: usize,
        length: usize,
        undo: Undo,
    ) -> Result<()> {
        self.growth += end - start - length;
        self.marks += 1;
        self.push(start, end, (end - start) as u16, undo)
    }

    /// Notes that `original`, which has so many `marks`, has become the output from `start` to `end`.
    pub(super) fn note_original(
        &mut self,
        start: usize,
        end: usize,
        original: Text,
        marks: usize,
    ) -> Result<()> {
        self.growth = self.growth.wrapping_add(end - start).wrapping_sub(original.len());
        self.marks += marks;
        self.originals.push((original, end - start));
        self.push(start, end, 0, Undo::Original)
    }

    #[inline]
    fn push(&mut self, start: usize, end: usize, length: u16, undo: Undo) -> Result<()> {
        let mut gap = start - std::mem::replace(&mut self.end, end);
        if gap > u16::MAX.into() || self.patches.len() == self.patches.capacity() {
            gap = self.make_room(gap)?;
        }
        self.patches.push(Patch { gap: gap as u16, length, undo });
        Ok(())
    }

    /// Covers all of a long gap but a rest, which it gives, and makes room for one more patch.
    #[cold]
    fn make_room(&mut self, gap: usize) -> Result<usize> {
        let (fillers, rest) = (gap / usize::from(u16::MAX), gap % usize::from(u16::MAX));
        self.patches.reserve(fillers + 1);
        let filler = Patch { gap: u16::MAX, length: 0, undo: Undo::Nothing };
        self.patches.extend(std::iter::repeat_n(filler, fillers));
        self.charge
            .set(self.patches.capacity() * size_of::<Patch>() + size_of_val(&*self.originals));
        memory::check(0).map(|()| rest)
    }

    /// `output` as it was before any of it was escaped.
    pub(super) fn undo(&self, output: &Buffer) -> Result<Buffer> {
        let (text, mut at) = (output.as_str(), 0);
        let (mut undone, mut originals) = (Buffer::default(), self.originals.iter());
        undone.reserve(text.len().wrapping_sub(self.growth))?;
        for patch in &self.patches {
            let start = at + usize::from(patch.gap);
            undone.push(Kind::Source, &text[at..start])?;
            at = start + usize::from(patch.length);
            let escaped = &text[start..at];
            match patch.undo {
                Undo::References(kind) => {
                    undone.push(kind, &String::from_iter(unescaped(escaped)))?
                }
                Undo::Percents(kind) => undone.push(kind, &percent_decoded(escaped))?,
                Undo::Original if let Some((original, length)) = originals.next() => {
                    original.write(&mut undone)?;
                    at += length;
                }
                Undo::Original | Undo::Nothing => {}
            }
        }
        undone.push_marked(text, output.marks(), at..text.len()).map(|()| undone)
    }
}

fn percent_decoded(encoded: &str) -> String {
    let mut pieces = encoded.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for (digits, rest) in pieces.map(|piece| piece.split_at(2)) {
        bytes.extend(u8::from_str_radix(digits, 16).into_iter().chain(rest.bytes()));
    }
    String::from_utf8(bytes).expect("it was encoded from a whole text")
}
