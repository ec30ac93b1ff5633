//! Source that is written as it stands.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use super::Route;
use crate::escape::Context;
use crate::value::{Padded, Text};

/// What is noted for a literal that ends in no context. No context has this number.
const NOWHERE: u8 = 8;

/// A stretch of source without data, which remembers where in the HTML it leads. That depends only
/// on where it starts, so the escaper reads it once and not each time that it is written.
pub(crate) struct Literal {
    pub(super) padded: Padded,
    /// For the number of each context, that of the one after the literal, or 0 if it is not known.
    leads_to: [AtomicU8; Context::COUNT],
    was_used: AtomicBool,
    text: Text,
    span: Range<usize>,
}

impl Literal {
    pub(crate) fn new(text: &Text, span: Range<usize>) -> Self {
        Self {
            padded: Padded::new(&text[span.clone()]).unwrap_or_default(),
            leads_to: Default::default(),
            was_used: AtomicBool::new(false),
            text: text.clone(),
            span,
        }
    }

    #[inline]
    pub(super) fn as_str(&self) -> &str {
        &self.text[self.span.clone()]
    }

    #[inline]
    pub(super) fn context_after(&self, route: Route) -> Option<Context> {
        Context::from_number(self.leads_to[usize::from(route.0) % Context::COUNT].load(Relaxed))
    }

    /// Says whether it has been written before.
    pub(super) fn note_use(&self) -> bool {
        self.was_used.load(Relaxed) || self.was_used.swap(true, Relaxed)
    }

    /// Finds out where it leads from `before`.
    pub(super) fn learn(&self, before: Context) -> Option<Context> {
        let note = &self.leads_to[usize::from(before.number())];
        if note.load(Relaxed) == NOWHERE {
            return None;
        }
        // This fails only at a limit, which then stops the page at its next step.
        let mut escaper = before.escaper(false).ok()?;
        escaper.write(&self.text.slice(self.span.clone())).ok()?;
        let after = escaper.context();
        note.store(after.map_or(NOWHERE, Context::number), Relaxed);
        after
    }
}
