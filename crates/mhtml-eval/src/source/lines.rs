//! Finds the lines on which something stands alone, where a file has asked for tidy lines.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::{Origin, SourceText, overlapping};

/// The lines of a stretch of source.
pub(crate) struct Lines<'a> {
    pub(crate) source: &'a SourceText,
    pub(crate) span: Range<usize>,
    /// Whether every file is tidy.
    pub(crate) are_all_tidy: bool,
    pub(crate) has_comments: bool,
}

/// What follows the last thing on a line.
pub(crate) struct LineEnd {
    /// The white space that is written with the line, line break included.
    pub(crate) space: Range<usize>,
    /// Where the next line starts.
    pub(crate) next: usize,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// How many blanks `text` ends with.
fn indentation(text: &[u8]) -> usize {
    text.iter().rev().take_while(|it| is_blank(it)).count()
}

impl Lines<'_> {
    pub(crate) fn is_tidy_at(&self, at: usize) -> bool {
        let place = self.source.in_file(at);
        place.is_some_and(|(file, at)| self.are_all_tidy || file.tidy_from.load(Relaxed) <= at)
    }

    /// Whether the tag that asked for tidy lines ends at `at`.
    pub(crate) fn turn_tidy_at(&self, at: usize) -> bool {
        self.source.tidy_from() == at
    }

    /// Where the line starts, if only its indentation stands before `at`.
    pub(crate) fn start(&self, at: usize) -> Option<usize> {
        let before = &self.source.bytes()[self.span.start..at];
        let start = at - indentation(before);
        let is_start = if start > self.span.start {
            self.source.bytes()[start - 1] == b'\n'
        } else {
            let (file, at) = self.source.in_file(start)?;
            at == 0 || file.text.as_bytes()[at - 1] == b'\n'
        };
        is_start.then_some(start).or_else(|| self.start_of_piece(start..at))
    }

    /// A definition joins pieces of files, and may leave out line breaks. This finds a piece that starts
    /// a line of its file among the `blanks`, or right after them.
    fn start_of_piece(&self, blanks: Range<usize>) -> Option<usize> {
        let Origin::Pieces(pieces) = &self.source.origin else { return None };
        let piece = overlapping(pieces, blanks.end..blanks.end + 1).next()?;
        let before = &piece.file.text.as_bytes()[..piece.offset];
        let before = &before[..before.len() - indentation(before)];
        (piece.span.start >= blanks.start && before.last().is_none_or(|it| *it == b'\n'))
            .then_some(piece.span.start)
    }

    /// The rest of the line from `at`, if that has nothing but white space and a comment.
    pub(crate) fn end(&self, at: usize) -> Option<LineEnd> {
        let bytes = &self.source.bytes()[..self.span.end];
        let end = at + bytes[at..].iter().take_while(|it| is_blank(it)).count();
        match &bytes[end..] {
            [b'\n', ..] => Some(LineEnd { space: at..end + 1, next: end + 1 }),
            comment @ [b';', b';', b';', ..] if self.has_comments => {
                let length = memchr::memchr(b'\n', comment).map_or(comment.len(), |it| it + 1);
                Some(LineEnd { space: at..end, next: end + length })
            }
            // The line break may be outside the span, or a definition has left it out.
            _ => {
                let (file, last) = self.source.in_file(end.checked_sub(1)?)?;
                let is_end = matches!(file.text.as_bytes().get(last + 1), None | Some(b'\n'));
                is_end.then_some(LineEnd { space: at..end, next: end })
            }
        }
    }

    /// The whole line of `span`, if it is tidy and has nothing else.
    pub(crate) fn of_only(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let start = self.is_tidy_at(span.start).then(|| self.start(span.start))??;
        Some(start..self.end(span.end)?.next)
    }
}
