//! Refuses an index that is no number.

use super::Session;
use crate::error::{Error, Result, excerpt};
use crate::value::Text;
use crate::vars::Reference;

impl Session {
    /// Fails if an index of `reference` is no number.
    #[inline(always)]
    pub(crate) fn check_indices(&mut self, reference: &Reference) -> Result<()> {
        if self.vars.has_sure_indices(reference) {
            return Ok(());
        }
        self.vars.misread_index(reference).map_or(Ok(()), |index| Err(self.bad_index(&index)))
    }

    #[cold]
    fn bad_index(&mut self, index: &Text) -> Error {
        let hint = match !index.has_data() && index.contains(['+', '-', '*', '/']) {
            true => "calculate one as in a[<add i 1>]; <array-ref a -1> counts from the end",
            false => "an index is a position; <record-set totals NAME VALUE> keeps values by name",
        };
        let error = Error::new(format!("`{}` cannot be an index", excerpt(index))).with_hint(hint);
        self.with_origin(error, index, &Text::new())
    }
}
