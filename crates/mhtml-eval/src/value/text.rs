//! Text that knows which of its parts are data.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};

use mhtml_syntax::INERT;

use super::buffer::{Buffer, Mark};
use super::cell::{Content, INLINE, SharedCell};
use super::heap::HeapText;
use super::{Bookmark, Kind, is_plain, is_plain_number, is_space};
use crate::error::Result;
use crate::limits::memory;

/// A string whose parts are each source or data. It is cheap to clone, reads as a `str`, and
/// compares by its characters alone.
///
/// There is no conversion from `String`, so that data cannot become source by accident. Cut and
/// join texts with the methods here, which keep each part's kind, or give a computed string to
/// [`Call::derive`](crate::Call::derive).
///
/// ```
/// use mhtml_eval::{Kind, Text};
///
/// let text = Text::from("<b>").concat(&Text::data("R&D"))?;
/// assert_eq!(&*text, "<b>R&D");
/// assert!(text.slice(1..5).parts().eq([(Kind::Source, "b>"), (Kind::Data, "R&")]));
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Clone)]
pub struct Text(pub(super) SharedCell);

impl Text {
    /// The empty text.
    #[inline]
    pub const fn new() -> Self {
        Self(SharedCell::EMPTY)
    }

    /// Text from outside.
    #[inline]
    pub fn data(text: &str) -> Self {
        Self::of(Kind::Data, text)
    }

    /// Text from outside that had the type of a string there. It is one in a script too, though it
    /// may be spelled as a number.
    pub fn string(text: &str) -> Self {
        Self::of(if is_plain_number(text) { Kind::String } else { Kind::Data }, text)
    }

    /// Text that may be evaluated and is never escaped. The caller vouches that it holds no data.
    #[inline]
    pub fn source(text: &str) -> Self {
        Self::of(Kind::Source, text)
    }

    /// Text that is all of one kind. A long `String` is taken over, not copied.
    #[inline]
    pub fn of<'a>(kind: Kind, text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        if text.is_empty() && kind == Kind::Source {
            return Self::new();
        }
        SharedCell::inline(kind, &text)
            .map_or_else(|| Self::from_buffer(Buffer::new(text.into_owned(), kind)), Self)
    }

    pub(crate) fn from_buffer(buffer: Buffer) -> Self {
        Self(SharedCell::heap(HeapText::new(buffer)))
    }

    /// A copy of `range` of a text, with the `marks` that touch it.
    pub(crate) fn from_marked(text: &str, marks: &[Mark], range: Range<usize>) -> Self {
        match marks {
            [] if range.len() <= INLINE => Self::source(&text[range]),
            [mark] if mark.start <= range.start && range.end <= mark.end => {
                let whole = mark.end - mark.start == range.len();
                Self::of(if whole { mark.kind } else { mark.kind.edited() }, &text[range])
            }
            marks => Self(SharedCell::with_buffer(|buffer| buffer.fill(text, marks, range))),
        }
    }

    /// The characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &*self.0 {
            Content::Inline(_, inline) => inline,
            Content::Heap(heap) => heap.as_str(),
        }
    }

    /// As that of the `str`, which takes longer to make than to measure.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &*self.0 {
            Content::Inline(_, inline) => inline.len(),
            Content::Heap(heap) => heap.len(),
        }
    }

    /// The characters, without a copy if no other text shares them.
    pub fn into_string(mut self) -> String {
        match self.0.get_mut() {
            Some(Content::Heap(heap)) => std::mem::take(&mut **heap).into_string(),
            _ => self.as_str().to_owned(),
        }
    }

    /// Whether it is empty or only white space.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.bytes().all(mhtml_syntax::is_space)
    }

    /// Whether any part is not source.
    #[inline]
    pub fn has_data(&self) -> bool {
        match &*self.0 {
            Content::Inline(kind, _) => *kind != Kind::Source,
            Content::Heap(heap) => heap.has_data(),
        }
    }

    /// Whether appending this would change nothing. Empty data is not void: it keeps its place.
    #[inline]
    pub(crate) fn is_void(&self) -> bool {
        match &*self.0 {
            Content::Inline(kind, inline) => *kind == Kind::Source && inline.is_empty(),
            Content::Heap(heap) => heap.len() == 0 && !heap.has_data(),
        }
    }

    /// The characters, if they are all source.
    #[inline]
    pub(crate) fn as_source(&self) -> Option<&str> {
        match &*self.0 {
            Content::Inline(Kind::Source, inline) => Some(inline),
            Content::Heap(heap) if !heap.has_data() => Some(heap.as_str()),
            _ => None,
        }
    }

    /// The kind and the characters, if there is only one kind.
    #[inline]
    pub(crate) fn as_uniform(&self) -> Option<(Kind, &str)> {
        match &*self.0 {
            Content::Inline(kind, inline) => Some((*kind, inline)),
            Content::Heap(heap) => heap.as_uniform(),
        }
    }

    /// The kind and the characters, if it is a short text of one kind.
    pub(crate) fn as_inline(&self) -> Option<(Kind, &str)> {
        match self.0.content()? {
            Content::Inline(kind, inline) => Some((*kind, inline)),
            Content::Heap(_) => None,
        }
    }

    /// Whether it is all data, or has no `<` and no comment.
    pub(crate) fn is_plain(&self) -> bool {
        self.is_known_plain() || self.lacks_markup()
    }

    /// As `is_plain`, but `false` if the characters would have to be read.
    pub(crate) fn is_known_plain(&self) -> bool {
        match &*self.0 {
            Content::Inline(kind, _) => *kind != Kind::Source,
            Content::Heap(heap) => heap.is_known_plain(),
        }
    }

    #[inline(never)]
    fn lacks_markup(&self) -> bool {
        match &*self.0 {
            Content::Inline(_, inline) => is_plain(inline.as_bytes()),
            Content::Heap(heap) => heap.is_plain(),
        }
    }

    /// Which bytes are known to hold nothing to evaluate. A short text keeps no such note.
    pub(crate) fn bookmark(&self) -> Option<&Bookmark> {
        match &*self.0 {
            Content::Inline(..) => None,
            Content::Heap(heap) => Some(&heap.inert),
        }
    }

    /// Whether both are the same allocation.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }

    /// The parts in order, each with its kind. A part of data may be empty.
    pub fn parts(&self) -> impl Iterator<Item = (Kind, &str)> {
        let (only, (text, mut at, marks)) = match &*self.0 {
            Content::Inline(kind, text) => {
                let mark = Mark { start: 0, end: text.len(), kind: *kind };
                ((*kind != Kind::Source).then_some(mark), (text.as_str(), 0, &[][..]))
            }
            Content::Heap(heap) => (None, heap.stored()),
        };
        let mut marks = only.into_iter().chain(marks.iter().copied()).peekable();
        std::iter::from_fn(move || {
            let (kind, end) = match marks.next_if(|mark| mark.start == at) {
                Some(mark) => (mark.kind, mark.end),
                None if at == text.len() => return None,
                None => (Kind::Source, marks.peek().map_or(text.len(), |mark| mark.start)),
            };
            Some((kind, &text[std::mem::replace(&mut at, end)..end]))
        })
    }

    /// The bytes, with each byte of data replaced by one that is not ASCII. Search this for
    /// characters that have a meaning only when they are source; offsets are the same.
    #[inline]
    pub fn masked(&self) -> Cow<'_, [u8]> {
        if self.has_data() { Cow::Owned(self.mask()) } else { Cow::Borrowed(self.as_bytes()) }
    }

    fn mask(&self) -> Vec<u8> {
        let mut mask = Vec::with_capacity(self.len());
        for (kind, part) in self.parts() {
            match kind {
                Kind::Source => mask.extend_from_slice(part.as_bytes()),
                _ => mask.resize(mask.len() + part.len(), INERT),
            }
        }
        mask
    }

    /// The text in a range of bytes.
    ///
    /// # Panics
    /// As slicing a `str` does.
    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        match &*self.0 {
            _ if range == (0..self.len()) => self.clone(),
            Content::Inline(kind, inline) => Self::of(kind.edited(), &inline[range]),
            Content::Heap(heap) => heap.slice(range),
        }
    }

    /// The text of `part`, which is a slice of this one: `text.subtext(text.trim())`. Any other
    /// string is [derived](Self::derive).
    #[must_use]
    pub fn subtext(&self, part: &str) -> Self {
        let start = part.as_ptr().addr().wrapping_sub(self.as_ptr().addr());
        match start.checked_add(part.len()) {
            Some(end) if end <= self.len() => self.slice(start..end),
            _ => self.derive(part),
        }
    }

    /// The text without the white space at its ends.
    #[must_use]
    pub fn trimmed(&self) -> Self {
        self.subtext(self.trim_matches(is_space))
    }

    /// A text computed from this one as a whole: data if any of this is.
    #[must_use]
    pub fn derive<'a>(&self, text: impl Into<Cow<'a, str>>) -> Self {
        Self::of(if self.has_data() { Kind::Data } else { Kind::Source }, text)
    }

    /// Rewrites each part on its own, keeping source source and data data.
    pub fn map_parts(&self, mut rewrite: impl FnMut(&str) -> String) -> Result<Self> {
        let mut mapped = Self::new();
        for (kind, part) in self.parts() {
            memory::check(part.len())?;
            let rewritten = rewrite(part);
            let kept = rewritten == part || kind.is_trusted();
            mapped.push(&Self::of(if kept { kind } else { Kind::Data }, rewritten))?;
        }
        memory::check(0).map(|()| mapped)
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::new()
    }
}

/// A literal is the program's own, and so is source.
impl From<&'static str> for Text {
    #[inline]
    fn from(literal: &'static str) -> Self {
        Self::source(literal)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other)
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.parts()).finish()
    }
}
