//! What a [`Text`](crate::Text) points to, so that it moves as one word.

use std::cell::RefCell;
use std::ops::Deref;
use std::thread::LocalKey;

use arrayvec::ArrayString;
use triomphe::{Arc, UniqueArc};

use super::heap::HeapText;
use super::{Buffer, Kind};
use crate::limits::memory;

/// The most bytes that lie in the cell itself.
pub(super) const INLINE: usize = 40;

/// What a cell takes of the heap.
const SIZE: usize = 64;

/// How many free cells a thread keeps: enough for the data of an ordinary page, in 128 KiB.
const MOST_SPARE: usize = 2048;
const MOST_SPARE_BUFFERS: usize = 8;

type Spare = RefCell<Vec<UniqueArc<Content>>>;

thread_local! {
    /// Most texts go from one tag straight to the next, and allocating would cost more than either.
    static SPARE: Spare = const { RefCell::new(Vec::new()) };
    /// The same for cells that hold a small buffer, which is empty.
    static SPARE_BUFFERS: Spare = const { RefCell::new(Vec::new()) };
}

pub(super) enum Content {
    Inline(Kind, ArrayString<INLINE>),
    Heap(Box<HeapText>),
}

const EMPTY: Content = Content::Inline(Kind::Source, ArrayString::new_const());

/// Shared content. The empty source text needs none.
#[derive(Clone, Default)]
pub(super) struct SharedCell(Option<Arc<Content>>);

impl SharedCell {
    pub(super) const EMPTY: Self = Self(None);

    /// A cell that holds `text`, if that is short enough.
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

    pub(super) fn heap(heap: HeapText) -> Self {
        Self::filled(|content| *content = Content::Heap(Box::new(heap)))
    }

    /// A cell with the buffer that `fill` makes of an empty one.
    pub(super) fn with_buffer(fill: impl FnOnce(&mut Buffer)) -> Self {
        memory::adjust(0, SIZE);
        let spare = SPARE_BUFFERS.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let mut content = spare.unwrap_or_else(|| UniqueArc::new(Content::Heap(Box::default())));
        if let Content::Heap(heap) = &mut *content {
            fill(&mut heap.buffer);
        }
        Self(Some(content.shareable()))
    }

    /// `fill` is given content that is inline.
    fn filled(fill: impl FnOnce(&mut Content)) -> Self {
        memory::adjust(0, SIZE);
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let mut content = spare.unwrap_or_else(|| UniqueArc::new(EMPTY));
        fill(&mut content);
        Self(Some(content.shareable()))
    }

    pub(super) fn content(&self) -> Option<&Content> {
        self.0.as_deref()
    }

    /// The content, if there is some and nothing else shares it.
    pub(super) fn get_mut(&mut self) -> Option<&mut Content> {
        Arc::get_mut(self.0.as_mut()?)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq::<Content>(&**self, &**other)
    }
}

impl Deref for SharedCell {
    type Target = Content;

    #[inline]
    fn deref(&self) -> &Content {
        self.0.as_deref().unwrap_or(const { &EMPTY })
    }
}

impl Drop for SharedCell {
    #[inline]
    fn drop(&mut self) {
        if let Some(content) = self.0.take() {
            release(content);
        }
    }
}

#[inline(never)]
fn release(content: Arc<Content>) {
    let Ok(mut content) = Arc::try_unique(content) else { return };
    memory::adjust(SIZE, 0);
    match &mut *content {
        Content::Inline(..) => keep(&SPARE, MOST_SPARE, content),
        Content::Heap(heap) if heap.buffer.is_small() => {
            heap.reset();
            keep(&SPARE_BUFFERS, MOST_SPARE_BUFFERS, content);
        }
        Content::Heap(_) => {}
    }
}

#[inline]
fn keep(spare: &'static LocalKey<Spare>, most: usize, content: UniqueArc<Content>) {
    // A thread that is ending keeps nothing.
    _ = spare.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        if spare.len() < most {
            spare.push(content);
        }
    });
}
