//! Source that is written as it stands.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use super::OutputTarget;
use crate::error::Result;
use crate::escape::EscapeContext;
use crate::source::Extent;
use crate::value::{Buffer, Kind, Padded, Text};

/// What is noted for a literal that ends in no context. No context has this number.
const NOWHERE: u8 = 8;

/// A stretch of source, which remembers where in the HTML it leads. That depends only
/// on where it starts, so the escaper reads it once and not each time that it is written.
pub(crate) struct Literal {
    pub(super) padded: Padded,
    /// For the number of each context, that of the one after the literal, or 0 if it is not known.
    leads_to: [AtomicU8; EscapeContext::COUNT],
    was_used: AtomicBool,
    /// 0 until that is known, and then 1 if it has none.
    has_script: AtomicU8,
    /// Text that is rescanned may have data in it. Then nothing is remembered.
    pub(super) has_data: bool,
    pub(super) extent: Extent,
}

impl Literal {
    /// There is none if writing it would change nothing.
    pub(crate) fn new(extent: Extent) -> Option<Self> {
        let Extent { source, span } = &extent;
        let has_data = source.text.has_data() && source.text.slice(span.clone()).has_data();
        (has_data || !span.is_empty()).then(|| Self {
            padded: Padded::new(&extent.source.text[extent.span.clone()]).unwrap_or_default(),
            leads_to: Default::default(),
            was_used: AtomicBool::new(false),
            has_script: AtomicU8::new(0),
            has_data,
            extent,
        })
    }

    #[inline]
    pub(super) fn as_str(&self) -> &str {
        &self.extent.source.text[self.extent.span.clone()]
    }

    pub(super) fn push_to(&self, buffer: &mut Buffer) -> Result<()> {
        if buffer.try_push(&self.padded) {
            Ok(())
        } else {
            buffer.push(Kind::Source, self.as_str())
        }
    }

    pub(super) fn to_text(&self) -> Text {
        self.extent.source.text.slice(self.extent.span.clone())
    }

    pub(super) fn context_after(&self, route: OutputTarget) -> Option<EscapeContext> {
        EscapeContext::from_number(
            self.leads_to[usize::from(route.0) % EscapeContext::COUNT].load(Relaxed),
        )
    }

    /// Whether it seems to start a script or an event handler.
    #[inline]
    pub(super) fn has_script(&self) -> bool {
        match self.has_script.load(Relaxed) {
            0 => self.find_script(),
            known => known > 1,
        }
    }

    #[cold]
    fn find_script(&self) -> bool {
        let starts = |word: &str, start: &str| {
            word.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
        };
        let text = self.as_str();
        let is_found = text.split('<').skip(1).any(|tag| starts(tag, "script"))
            || text.split_ascii_whitespace().any(|word| starts(word, "on") && word.contains('='));
        self.has_script.store(1 + u8::from(is_found), Relaxed);
        is_found
    }

    /// Says whether it has been written before.
    pub(super) fn note_use(&self) -> bool {
        self.was_used.load(Relaxed) || self.was_used.swap(true, Relaxed)
    }

    /// Finds out where it leads from `before`.
    pub(super) fn learn(&self, before: EscapeContext) -> Option<EscapeContext> {
        let note = &self.leads_to[usize::from(before.number())];
        if note.load(Relaxed) == NOWHERE {
            return None;
        }
        // This fails only at a limit, which then stops the page at its next step.
        let mut escaper = before.escaper(false).ok()?;
        escaper.write(&self.to_text()).ok()?;
        let after = escaper.context(0);
        note.store(after.map_or(NOWHERE, EscapeContext::number), Relaxed);
        after
    }
}
