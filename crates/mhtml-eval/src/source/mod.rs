//! Text to be read, with the way back from each part of it to a file.

mod allowance;
mod lines;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use triomphe::Arc;

pub(crate) use self::allowance::{Allowance, AllowanceShare};
pub(crate) use self::lines::{LineEnd, Lines};
use crate::error::{Locatable, Location, Result};
use crate::limits::{Charge, memory};
use crate::value::Text;

type SharedFile = std::sync::Arc<NamedText>;

#[derive(Debug)]
pub(crate) struct SourceText {
    pub(crate) text: Text,
    /// The text with its data made inert, if it has any.
    mask: Option<Box<[u8]>>,
    origin: Origin,
    _charge: Charge,
}

#[derive(Debug)]
enum Origin {
    File(SharedFile),
    /// Pasted together. What no piece covers was computed, and errors in it point at the call.
    Pieces(Vec<Copied>),
}

/// A stretch that is a copy of a file from `offset` on.
#[derive(Debug, Clone)]
struct Copied {
    span: Range<usize>,
    file: SharedFile,
    offset: usize,
}

#[derive(Debug)]
struct NamedText {
    name: String,
    text: Text,
    /// Where its lines start to be tidy. Every reading of the file passes the tag that says so first.
    tidy_from: AtomicUsize,
}

impl Locatable for NamedText {
    fn name(&self) -> &str {
        &self.name
    }

    fn text(&self) -> &str {
        &self.text
    }
}

/// A stretch of a source, for an error to point at.
#[derive(Debug, Clone)]
pub(crate) struct Extent {
    pub(crate) source: Arc<SourceText>,
    pub(crate) span: Range<usize>,
}

impl Extent {
    pub(crate) fn location(&self) -> Option<Location> {
        self.source.locate(self.span.clone())
    }
}

impl SourceText {
    fn new(text: Text, origin: Origin) -> Arc<Self> {
        let mask: Option<Box<[u8]>> = text.has_data().then(|| text.masked().into());
        let pieces = match &origin {
            Origin::File(file) => file.name().len(),
            Origin::Pieces(pieces) => pieces.capacity() * size_of::<Copied>(),
        };
        let _charge =
            Charge::new(size_of::<Self>() + pieces + mask.as_ref().map_or(0, |it| it.len()));
        Arc::new(Self { text, mask, origin, _charge })
    }

    pub(crate) fn file(name: String, text: Text) -> Arc<Self> {
        let file = NamedText { name, text: text.clone(), tidy_from: usize::MAX.into() };
        Self::new(text, Origin::File(file.into()))
    }

    /// The same file, with another text after what has been read of it.
    pub(crate) fn rewritten(&self, text: Text) -> Arc<Self> {
        let source = Self::file(self.name().to_owned(), text);
        source.tidy_lines_from(self.tidy_from());
        source
    }

    pub(crate) fn tidy_lines_from(&self, offset: usize) {
        if let Origin::File(file) = &self.origin {
            file.tidy_from.fetch_min(offset, Relaxed);
        }
    }

    fn tidy_from(&self) -> usize {
        match &self.origin {
            Origin::File(file) => file.tidy_from.load(Relaxed),
            Origin::Pieces(_) => usize::MAX,
        }
    }

    /// The file in which the byte at `at` is written, and its offset there.
    fn in_file(&self, at: usize) -> Option<(&NamedText, usize)> {
        match &self.origin {
            Origin::File(file) => Some((file, at)),
            Origin::Pieces(pieces) => {
                let piece = overlapping(pieces, at..at + 1).next()?;
                Some((&piece.file, at - piece.span.start + piece.offset))
            }
        }
    }

    pub(crate) fn computed(text: Text) -> Arc<Self> {
        Self::new(text, Origin::Pieces(Vec::new()))
    }

    pub(crate) fn name(&self) -> &str {
        match &self.origin {
            Origin::File(file) => file.name(),
            Origin::Pieces(_) => "",
        }
    }

    /// What the reader sees.
    pub(crate) fn bytes(&self) -> &[u8] {
        self.mask.as_deref().unwrap_or(self.text.as_bytes())
    }

    pub(crate) fn locate(&self, span: Range<usize>) -> Option<Location> {
        let pieces = match &self.origin {
            Origin::File(file) => return Some(Location::new(file.clone(), span)),
            Origin::Pieces(pieces) => pieces,
        };
        let piece = overlapping(pieces, span.start..span.start + 1).next()?;
        let end = span.end.min(piece.span.end) - piece.span.start + piece.offset;
        Some(Location::new(piece.file.clone(), span.start - piece.span.start + piece.offset..end))
    }
}

fn overlapping(pieces: &[Copied], span: Range<usize>) -> impl Iterator<Item = &Copied> {
    let first = pieces.partition_point(|piece| piece.span.end <= span.start);
    pieces[first..].iter().take_while(move |piece| piece.span.start < span.end)
}

/// Pastes a new source together.
#[derive(Default)]
pub(crate) struct SourceBuilder {
    text: Text,
    pieces: Vec<Copied>,
}

impl SourceBuilder {
    pub(crate) fn copy(&mut self, source: &Arc<SourceText>, span: Range<usize>) -> Result<()> {
        let at = self.text.len();
        self.text.push_slice(&source.text, span.clone())?;
        match &source.origin {
            Origin::File(file) => {
                let piece =
                    Copied { span: at..self.text.len(), file: file.clone(), offset: span.start };
                self.pieces.push(piece);
            }
            Origin::Pieces(pieces) => {
                self.pieces.extend(overlapping(pieces, span.clone()).map(|piece| {
                    let (start, end) =
                        (piece.span.start.max(span.start), piece.span.end.min(span.end));
                    Copied {
                        span: start - span.start + at..end - span.start + at,
                        file: piece.file.clone(),
                        offset: start - piece.span.start + piece.offset,
                    }
                }))
            }
        }
        memory::check(self.pieces.capacity() * size_of::<Copied>())
    }

    /// Copies `span` less the `gaps`, which are in order and inside it.
    pub(crate) fn copy_around(
        &mut self,
        source: &Arc<SourceText>,
        span: Range<usize>,
        gaps: impl Iterator<Item = Range<usize>>,
    ) -> Result<()> {
        let mut from = span.start;
        for gap in gaps {
            self.copy(source, from..gap.start)?;
            from = gap.end;
        }
        self.copy(source, from..span.end)
    }

    pub(crate) fn insert(&mut self, text: &Text) -> Result<()> {
        self.text.push(text)
    }

    pub(crate) fn finish(self) -> Arc<SourceText> {
        SourceText::new(self.text, Origin::Pieces(self.pieces))
    }
}
