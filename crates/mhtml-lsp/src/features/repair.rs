//! Finishes the tag that is being typed, so that the analysis can read it.

use std::path::Path;

use mhtml_check::{Analysis, Index, OccurrenceKind};
use mhtml_syntax::Scanner;

use super::names::openers_at;

/// Stands at the cursor, for the rest of a name that is yet to be typed.
pub(super) const MARKER: &str = "qqcursor";

/// A text that has been changed at the cursor or after it, and its index.
pub(super) struct Repair {
    pub(super) text: String,
    pub(super) index: Index,
}

/// What the analysis makes of the marker. A later one says more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum MarkerReading {
    Text,
    Argument,
    Statement,
    Name,
}

impl Repair {
    fn new(analysis: &mut Analysis, path: &Path, text: String) -> Self {
        Self { index: analysis.index(path, Some(&text)), text }
    }

    /// The file with the marker at `offset`. As much as can be read of the tag's rest is kept, since
    /// a name may be explained only there, as in `select | from ships`.
    pub(super) fn with_marker(analysis: &mut Analysis, path: &Path, offset: usize) -> Option<Self> {
        let text = inserted(analysis.text(path)?.text(), offset, MARKER);
        let line = text[offset..].lines().next()?.trim_end();
        let mut ends = vec![offset + line.len(), offset + MARKER.len()];
        ends.dedup();
        let mut best = Self::new(analysis, path, text.clone());
        for end in ends {
            if best.reading(offset) == MarkerReading::Name {
                break;
            }
            let closers = closers(&text[..end], &best.index);
            if !closers.is_empty() {
                let closed = Self::new(analysis, path, inserted(&text, end, &closers));
                if closed.reading(offset) > best.reading(offset) {
                    best = closed;
                }
            }
        }
        Some(best)
    }

    /// The file with all that is open at `offset` closed there. `None` means that nothing is open.
    pub(super) fn closed_at(analysis: &mut Analysis, path: &Path, offset: usize) -> Option<Self> {
        let page = analysis.text(path)?;
        let before = &page.text()[..offset];
        let ends_operand =
            before.ends_with(|it: char| it.is_alphanumeric() || ")]}'\">".contains(it));
        let marker = if ends_operand { "" } else { MARKER };
        let closers = closers(&[before, marker].concat(), &analysis.index(path, None));
        let text = inserted(page.text(), offset, &[marker, &closers].concat());
        (!closers.is_empty()).then(|| Self::new(analysis, path, text))
    }

    fn reading(&self, offset: usize) -> MarkerReading {
        match self.index.at(offset + 1).map(|it| it.kind) {
            Some(OccurrenceKind::Statement) => MarkerReading::Statement,
            Some(_) => MarkerReading::Name,
            None if openers_at(&self.index, offset).next().is_some() => MarkerReading::Argument,
            None => MarkerReading::Text,
        }
    }
}

fn inserted(text: &str, offset: usize, addition: &str) -> String {
    [&text[..offset], addition, &text[offset..]].concat()
}

/// Something that has begun and not ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenDelimiter {
    Tag,
    /// The quotes of an argument.
    Quotes,
    Expression,
    /// A bracket in an expression, with the byte that ends it.
    Bracket(u8),
    /// A text in an expression, with its quote.
    Text(u8),
}

impl OpenDelimiter {
    fn closer(self) -> u8 {
        match self {
            Self::Tag | Self::Expression => b'>',
            Self::Quotes => b'"',
            Self::Bracket(closer) | Self::Text(closer) => closer,
        }
    }
}

/// What ends the openers, quotes and brackets that `text` leaves open. `index` knows the tags.
fn closers(text: &str, index: &Index) -> String {
    use OpenDelimiter::{Bracket, Expression, Quotes, Tag, Text};

    let (bytes, scanner) = (text.as_bytes(), Scanner::new(text.as_bytes()));
    let opens_tag = |at: usize| {
        let name = text[at + 1..].split([' ', '\t', '\n', '<', '>']).next();
        name.is_some_and(|name| index.tag(name).is_some())
    };
    let (mut open, mut at) = (Vec::new(), 0);
    while let Some(&byte) = bytes.get(at) {
        match (open.last().copied(), byte) {
            (Some(_), b'\\') => at += 1,
            (_, b';') if bytes[at..].starts_with(b";;;") => match text[at..].find('\n') {
                Some(length) => at += length,
                None => return String::new(),
            },
            // After white space it compares. Otherwise it also ends the brackets left open.
            (Some(Expression | Bracket(_)), b'>') if bytes[at - 1].is_ascii_whitespace() => {}
            (Some(Expression | Bracket(_)), b'>') => {
                while open.pop().is_some_and(|it| it != Expression) {}
            }
            (Some(last), _) if last.closer() == byte => open.truncate(open.len() - 1),
            (Some(Text(_)), _) => {}
            (_, b'<') if scanner.opens_expression(at) => open.push(Expression),
            (None | Some(Quotes), b'<') if opens_tag(at) => open.push(Tag),
            (Some(Tag), b'<') => open.push(Tag),
            (Some(Tag), b'"') => open.push(Quotes),
            (Some(Expression | Bracket(_)), _) => open.extend(match byte {
                b'<' if scanner.opens_operand(at) => Some(Tag),
                b'\'' | b'"' => Some(Text(byte)),
                b'(' => Some(Bracket(b')')),
                b'[' => Some(Bracket(b']')),
                b'{' => Some(Bracket(b'}')),
                _ => None,
            }),
            _ => {}
        }
        at += 1;
    }
    open.iter().rev().map(|it| char::from(it.closer())).collect()
}
