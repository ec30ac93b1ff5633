//! Turns byte offsets into the protocol's lines and columns, and back.

use std::ops::Range;

use lsp_types::Position;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// What the editor counts in a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnUnit {
    Utf8,
    Utf16,
}

impl ColumnUnit {
    pub(crate) fn count(self, text: &str) -> u32 {
        saturated(text.chars().map(|it| self.width(it)).sum())
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
        }
    }
}

/// The lines of a text. As the protocol says, each ends with LF, CRLF or CR.
pub(crate) struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<usize>,
    unit: ColumnUnit,
    /// How many columns the editor has before the text.
    margin: usize,
}

impl<'a> LineIndex<'a> {
    pub(crate) fn new(text: &'a str, unit: ColumnUnit) -> Self {
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        let starts = ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
        Self { text, starts: [0].into_iter().chain(starts).collect(), unit, margin: 0 }
    }

    /// Allows for a byte-order mark that the editor's text has and the page has dropped.
    pub(super) fn shown_as(self, shown: &str) -> Self {
        let marks = shown.chars().take_while(|it| *it == BYTE_ORDER_MARK);
        Self { margin: marks.map(|it| self.unit.width(it)).sum(), ..self }
    }

    /// A position past the end of a line or of the text means that end. One inside a character
    /// means its start.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let mut column = self.margin_of(line);
        let rest = self.text[start..].find(|it| {
            column += self.unit.width(it);
            column > position.character as usize || matches!(it, '\n' | '\r')
        });
        rest.map_or(self.text.len(), |length| start + length)
    }

    pub(crate) fn span(&self, range: lsp_types::Range) -> Range<usize> {
        self.offset(range.start.min(range.end))..self.offset(range.start.max(range.end))
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.starts[line]..self.text.floor_char_boundary(offset)];
        Position::new(saturated(line), saturated(self.margin_of(line)) + self.unit.count(before))
    }

    pub(crate) fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// The part of `span` in each line, if it is not empty.
    pub(crate) fn ranges(&self, span: Range<usize>) -> impl Iterator<Item = lsp_types::Range> {
        let mut start = span.start;
        self.text[span].split(['\n', '\r']).filter_map(move |part| {
            let range = self.range(start..start + part.len());
            start += part.len() + 1;
            (!part.is_empty()).then_some(range)
        })
    }

    fn margin_of(&self, line: usize) -> usize {
        if line == 0 { self.margin } else { 0 }
    }
}

/// `shown` as a page has it: without a byte-order mark, and with LF at the end of each line.
pub(super) fn normalized(shown: &str) -> String {
    shown.trim_start_matches(BYTE_ORDER_MARK).replace("\r\n", "\n").replace('\r', "\n")
}

fn saturated(number: usize) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "é🚢x\r\ny\rz\n";

    #[test]
    fn columns_are_counted_in_the_editors_unit() {
        for (unit, column) in [(ColumnUnit::Utf8, 6), (ColumnUnit::Utf16, 3)] {
            let lines = LineIndex::new(TEXT, unit);
            for (offset, line, column) in [(6, 0, column), (9, 1, 0), (12, 2, 1), (13, 3, 0)] {
                assert_eq!(lines.position(offset), Position::new(line, column));
                assert_eq!(lines.offset(Position::new(line, column)), offset);
            }
        }
    }

    #[test]
    fn a_position_that_is_not_there_means_the_one_before() {
        let lines = LineIndex::new(TEXT, ColumnUnit::Utf16);
        for (line, column, offset) in [(0, 2, 2), (0, 99, 7), (1, u32::MAX, 10), (99, 0, 13)] {
            assert_eq!(lines.offset(Position::new(line, column)), offset);
        }
    }
}
