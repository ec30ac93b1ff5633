//! Warns of data that stands as an index, and is no whole number.

use super::Session;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::vars::Reference;

impl Session {
    /// Warns at `place` if an index of `reference` is misread.
    #[inline(always)]
    pub(super) fn vouch_for_indices(
        &mut self,
        reference: &Reference,
        place: impl FnOnce() -> Option<Location>,
    ) -> Result<()> {
        if self.vars.has_sure_indices(reference) {
            return Ok(());
        }
        match self.vars.misread_index(reference) {
            Some(message) => self.warn_of_index(message, place()),
            None => Ok(()),
        }
    }

    #[cold]
    fn warn_of_index(&mut self, message: String, place: Option<Location>) -> Result<()> {
        let hint = "an index is a position; to keep values by name, write `totals::<get-var name>`";
        self.warn(Error::with_kind(ErrorKind::Warning, message).at(place).with_hint(hint))
    }
}
