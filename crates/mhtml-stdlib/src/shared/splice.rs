//! Edits a text from left to right. What is not cut out keeps its kind.

use std::ops::Range;

use mhtml_eval::{Kind, Result, Text};

/// A copy of a text in the making. Each range that it is given must lie after the one before.
pub(crate) struct Splice<'a> {
    original: &'a Text,
    edited: Text,
    /// How much of the original has been copied or cut.
    done: usize,
}

impl<'a> Splice<'a> {
    #[inline]
    pub(crate) fn new(original: &'a Text) -> Self {
        Self { original, edited: Text::new(), done: 0 }
    }

    /// Cuts out a range of bytes. What is pushed on to the result takes its place.
    #[inline(always)]
    pub(crate) fn cut(&mut self, range: Range<usize>) -> Result<&mut Text> {
        push_range(&mut self.edited, self.original, self.done..range.start)?;
        self.done = range.end;
        Ok(&mut self.edited)
    }

    /// Respells a range of bytes. The new spelling is markup only if some of the old one was.
    pub(crate) fn respell(&mut self, range: Range<usize>, spelling: &str) -> Result<()> {
        if self.original[range.clone()] == *spelling {
            return Ok(());
        }
        let old = self.original.slice(range.clone());
        let has = |wanted| old.parts().any(|(kind, _)| kind == wanted);
        let kind =
            [Kind::Source, Kind::SourceString, Kind::Raw].into_iter().find(|&kind| has(kind));
        self.cut(range)?.push_as(kind.unwrap_or(Kind::Data), spelling)
    }

    #[inline]
    pub(crate) fn finish(mut self) -> Result<Text> {
        if self.done == 0 && self.edited.is_empty() {
            return Ok(self.original.clone());
        }
        push_range(&mut self.edited, self.original, self.done..self.original.len())?;
        // Data that is cut out whole still keeps its place in the HTML.
        let emptied = self.edited.is_empty() && self.original.has_data();
        Ok(if emptied { Text::data("") } else { self.edited })
    }
}

/// Appends a range of `text`. An empty one leaves no trace, even of data.
#[inline]
pub(crate) fn push_range(to: &mut Text, text: &Text, range: Range<usize>) -> Result<()> {
    if range.is_empty() { Ok(()) } else { to.push_slice(text, range) }
}
