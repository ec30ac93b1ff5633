//! What a [`Text`](crate::Text) points to, so that it moves as one word.

use std::cell::RefCell;
use std::ops::Deref;

use arrayvec::{ArrayString, ArrayVec};
use triomphe::{Arc, UniqueArc};

use super::{Buffer, Kind};
use crate::limits::memory;

/// The most bytes that lie in the cell itself.
pub(super) const INLINE: usize = 40;

/// What a cell takes of the heap.
const SIZE: usize = 64;

thread_local! {
    /// Most texts go from one tag straight to the next, and allocating would cost more than either.
    static SPARE: RefCell<ArrayVec<UniqueArc<Content>, 64>> =
        const { RefCell::new(ArrayVec::new_const()) };
}

pub(super) enum Content {
    Inline(Kind, ArrayString<INLINE>),
    Buffer(Box<Buffer>),
}

const EMPTY: Content = Content::Inline(Kind::Source, ArrayString::new_const());

/// Shared content. The empty source text needs none.
#[derive(Clone, Default)]
pub(super) struct Cell(Option<Arc<Content>>);

impl Cell {
    pub(super) const EMPTY: Self = Self(None);

    /// A cell that holds `text`, if that is short enough.
    #[inline]
    pub(super) fn inline(kind: Kind, text: &str) -> Option<Self> {
        (text.len() <= INLINE).then(|| {
            Self::filled(|content| {
                if let Content::Inline(own, inline) = content {
                    *own = kind;
                    inline.clear();
                    inline.push_str(text);
                }
            })
        })
    }

    /// A cell of its own with the same content, if that is inline.
    #[inline]
    pub(super) fn copied(&self) -> Option<Self> {
        let Content::Inline(kind, text) = self.0.as_deref()? else { return None };
        Some(Self::filled(|content| {
            if let Content::Inline(own_kind, own_text) = content {
                (*own_kind, *own_text) = (*kind, *text);
            }
        }))
    }

    pub(super) fn buffer(buffer: Buffer) -> Self {
        Self::filled(|content| *content = Content::Buffer(Box::new(buffer)))
    }

    /// `fill` is given content that is inline.
    #[inline]
    fn filled(fill: impl FnOnce(&mut Content)) -> Self {
        memory::adjust(0, SIZE);
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let mut content = spare.unwrap_or_else(|| UniqueArc::new(EMPTY));
        fill(&mut content);
        Self(Some(content.shareable()))
    }

    /// The content, if there is some and nothing else shares it.
    #[inline]
    pub(super) fn get_mut(&mut self) -> Option<&mut Content> {
        Arc::get_mut(self.0.as_mut()?)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq::<Content>(&**self, &**other)
    }
}

impl Deref for Cell {
    type Target = Content;

    #[inline]
    fn deref(&self) -> &Content {
        self.0.as_deref().unwrap_or(const { &EMPTY })
    }
}

impl Drop for Cell {
    #[inline]
    fn drop(&mut self) {
        if let Some(content) = self.0.take() {
            release(content);
        }
    }
}

#[inline(never)]
fn release(content: Arc<Content>) {
    if let Ok(content) = Arc::try_unique(content) {
        memory::adjust(SIZE, 0);
        if matches!(*content, Content::Inline(..)) {
            _ = SPARE.try_with(|spare| spare.borrow_mut().try_push(content));
        }
    }
}
