//! Long output, kept in huge pages.
//!
//! The system hands out fresh memory 4 KiB at a time, and that can take longer than computing what
//! fills it. A huge page is handed out at once. A `String` cannot ask for one, hence this type.

use std::fmt;
use std::ops::Range;

use memmap2::MmapMut;

use crate::ledger::{self, Charge};

const PAGE: usize = 2 << 20;

/// The last page may stay nearly empty, so none is taken from a budget that has less to spare.
const SPARE: usize = 8 * PAGE;

struct HugePage {
    map: MmapMut,
    start: usize,
}

impl HugePage {
    fn new() -> Option<Self> {
        // A huge page is aligned to its size. What is mapped around it is never touched.
        let map = MmapMut::map_anon(2 * PAGE).ok()?;
        let start = map.as_ptr().addr().wrapping_neg() % PAGE;
        // Without huge pages this is ordinary memory, which does as well but for speed.
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(memmap2::Advice::HugePage, start, PAGE);
        Some(Self { map, start })
    }

    fn bytes(&self) -> &[u8] {
        &self.map[self.start..][..PAGE]
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.map[self.start..][..PAGE]
    }
}

/// Text in pages. A character may straddle two of them.
#[derive(Default)]
pub(super) struct Spool {
    pages: Vec<HugePage>,
    length: usize,
    charge: Charge,
}

impl Spool {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Appends both texts, or neither if there are no pages to be had.
    pub(super) fn try_extend(&mut self, texts: [&str; 2]) -> bool {
        let has_room = self.reserve(texts.iter().map(|text| text.len()).sum());
        if has_room {
            texts.iter().for_each(|text| self.push(text.as_bytes()));
        }
        has_room
    }

    fn reserve(&mut self, bytes: usize) -> bool {
        let missing = (self.length + bytes).div_ceil(PAGE).saturating_sub(self.pages.len());
        if missing == 0 {
            return true;
        }
        let wanted = self.pages.len() + missing;
        if missing * PAGE + SPARE < ledger::room() {
            self.pages.extend(std::iter::from_fn(HugePage::new).take(missing));
            self.charge.set(self.pages.len() * PAGE);
        }
        self.pages.len() == wanted
    }

    fn push(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let free = &mut self.pages[self.length / PAGE].bytes_mut()[self.length % PAGE..];
            let (now, later) = bytes.split_at(free.len().min(bytes.len()));
            free[..now.len()].copy_from_slice(now);
            self.length += now.len();
            bytes = later;
        }
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, length: usize) {
        self.length = length.min(self.length);
    }

    /// The bytes of `range`, a page at a time.
    pub(super) fn pieces(&self, range: Range<usize>) -> impl Iterator<Item = &[u8]> {
        (range.start / PAGE..range.end.div_ceil(PAGE)).map(move |index| {
            let within = |at: usize| at.saturating_sub(index * PAGE).min(PAGE);
            &self.pages[index].bytes()[within(range.start)..within(range.end)]
        })
    }

    /// A copy of `range`, with room for `extra` bytes more.
    pub(super) fn copy(&self, range: Range<usize>, extra: usize) -> String {
        let mut bytes = Vec::with_capacity(range.len() + extra);
        self.pieces(range).for_each(|piece| bytes.extend_from_slice(piece));
        whole_characters(bytes)
    }

    /// As [`copy`](Self::copy) of the whole, but each page is given back once it has been read.
    pub(super) fn into_string(self, extra: usize) -> String {
        let mut bytes = Vec::with_capacity(self.length + extra);
        for page in self.pages {
            bytes.extend_from_slice(&page.bytes()[..PAGE.min(self.length - bytes.len())]);
        }
        whole_characters(bytes)
    }

    /// The same, no longer counted against the session's memory.
    pub(super) fn released(self) -> Self {
        Self { charge: Charge::default(), ..self }
    }
}

fn whole_characters(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).expect("a spool is cut only where a text started or ended")
}

impl fmt::Debug for Spool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spool").field("length", &self.length).finish_non_exhaustive()
    }
}
