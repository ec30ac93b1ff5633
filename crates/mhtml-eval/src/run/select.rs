//! The ways to pick an argument.

use super::{Block, Site};

/// Picks an argument: by position (`0`), by keyword (`"by"`), or the [`Block`] itself. One that is
/// missing evaluates to nothing.
pub trait Select<'b>: sealed::Sealed {
    #[doc(hidden)]
    fn select<'a: 'b>(self, site: &'a Site) -> Option<&'b Block>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for usize {}
    impl Sealed for &str {}
    impl Sealed for &super::Block {}
    impl Sealed for Option<&super::Block> {}
}

impl<'b> Select<'b> for usize {
    fn select<'a: 'b>(self, site: &'a Site) -> Option<&'b Block> {
        site.positional.get(self)
    }
}

impl<'b> Select<'b> for &str {
    #[inline(always)]
    fn select<'a: 'b>(self, site: &'a Site) -> Option<&'b Block> {
        if site.keywords.is_empty() { None } else { site.keyword_spelled(self) }
    }
}

impl<'b> Select<'b> for &'b Block {
    fn select<'a: 'b>(self, _: &'a Site) -> Option<&'b Block> {
        Some(self)
    }
}

impl<'b> Select<'b> for Option<&'b Block> {
    fn select<'a: 'b>(self, _: &'a Site) -> Option<&'b Block> {
        self
    }
}
