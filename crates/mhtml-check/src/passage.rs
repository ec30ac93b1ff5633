//! A text to be read, which can say where in its file each part was written.

use std::borrow::Cow;
use std::path::Path;

use mhtml_eval::{Location, Page};
use mhtml_syntax::{Piece, Span, Word, escape};

/// A file, or a word with its quotes and escapes resolved.
pub(crate) struct Passage<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) page: &'a Page,
    pub(crate) path: &'a Path,
    parent: Option<&'a Passage<'a>>,
    /// Where each piece starts, in `text` and in the parent's.
    anchors: Vec<(usize, usize)>,
    /// Where it is in the parent's text, with any quotes.
    outer: Span,
    pub(crate) is_quoted: bool,
}

impl<'a> Passage<'a> {
    pub(crate) fn file(page: &'a Page, path: &'a Path) -> Self {
        let (text, outer) = (page.text().into(), 0..page.text().len());
        Self { text, page, path, parent: None, anchors: Vec::new(), outer, is_quoted: false }
    }

    pub(crate) fn word(&'a self, word: &Word<'_>) -> Self {
        Self {
            is_quoted: self.text[word.span()].starts_with('"'),
            ..self.of_pieces(word.pieces(), word.span())
        }
    }

    pub(crate) fn part(&'a self, span: Span) -> Self {
        self.of_pieces([Piece::Copied(span.clone())], span)
    }

    /// What the part of an expression at `span` says, if it is one text in quotes.
    pub(crate) fn quoted(&'a self, span: Span) -> Option<Self> {
        let bytes = &self.text.as_bytes()[..span.end];
        let quote = *bytes.get(span.start).filter(|it| b"'\"".contains(it))?;
        let (mut pieces, mut from) = (Vec::new(), span.start + 1);
        loop {
            let at = from + bytes[from..].iter().position(|it| [quote, b'\\'].contains(it))?;
            pieces.push(Piece::Copied(from..at));
            if bytes[at] == quote {
                return (at + 1 == span.end)
                    .then(|| Self { is_quoted: true, ..self.of_pieces(pieces, span) });
            }
            let is_escape = bytes.get(at + 1)?.is_ascii();
            pieces.extend(is_escape.then(|| escape(bytes, at, true)));
            from = at + 1 + usize::from(is_escape);
        }
    }

    /// The argument at `span` of an expression, as the word that would give a tag the same: a text
    /// without its quotes, or else an expression of its own.
    pub(crate) fn argument(&'a self, span: Span) -> Self {
        self.quoted(span.clone()).unwrap_or_else(|| {
            let text = format!("<$ {}>", &self.text[span.clone()]);
            let anchors = vec![(0, span.start), (text.len() - 1, span.end - 1)];
            self.child(text.into(), anchors, span)
        })
    }

    fn of_pieces(&'a self, pieces: impl IntoIterator<Item = Piece>, outer: Span) -> Self {
        let (mut text, mut anchors) = (Cow::Borrowed(""), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Copied(span) => {
                    anchors.push((text.len(), span.start));
                    text += &self.text[span];
                }
                Piece::Escaped(character) => text += character,
            }
        }
        self.child(text, anchors, outer)
    }

    fn child(&'a self, text: Cow<'a, str>, anchors: Vec<(usize, usize)>, outer: Span) -> Self {
        Self { text, anchors, outer, is_quoted: false, parent: Some(self), ..*self }
    }

    /// Some of this text's [words](Self::word), with nothing between them.
    pub(crate) fn joined(&'a self, words: &[Self]) -> Self {
        let (mut text, mut anchors) = (String::new(), Vec::new());
        for word in words {
            anchors.extend(word.anchors.iter().map(|&(at, origin)| (text.len() + at, origin)));
            text += &word.text;
        }
        let outer =
            words.first().zip(words.last()).map(|(first, last)| first.outer.start..last.outer.end);
        self.child(text.into(), anchors, outer.unwrap_or_default())
    }

    /// Where it is written, with any quotes.
    pub(crate) fn written(&self) -> Location {
        self.parent.unwrap_or(self).location(self.outer.clone())
    }

    pub(crate) fn whole(&self) -> Span {
        0..self.text.len()
    }

    pub(crate) fn location(&self, mut span: Span) -> Location {
        let mut passage = self;
        while let Some(parent) = passage.parent {
            let last = span.end.saturating_sub(1).max(span.start);
            span = passage.in_parent(span.start)
                ..passage.in_parent(last) + usize::from(!span.is_empty());
            passage = parent;
        }
        self.page.location(span)
    }

    fn in_parent(&self, offset: usize) -> usize {
        let before = &self.anchors[..self.anchors.partition_point(|&(start, _)| start <= offset)];
        before.last().map_or(self.outer.start, |&(start, origin)| origin + offset - start)
    }
}
