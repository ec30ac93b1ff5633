//! Warns of reading what is not there, on an engine that asks for that.

use super::{Block, Call, Place, Session, Site, Spelling, Test};
use crate::error::{Error, ErrorKind, Result};
use crate::value::Value;
use crate::vars::Reference;

impl Session {
    /// Evaluates a test, in which a variable may well be unset. That does not hold for the text of
    /// a definition or a file that the test calls for, which runs at a greater depth.
    #[cold]
    pub(crate) fn evaluate_test(&mut self, block: &Block, test: Test) -> Result<Value> {
        let outer = self.test_depth.replace(self.meter.depth());
        let value = self.test(block, test).into_result();
        self.test_depth = outer;
        value
    }

    /// Warns at `site` unless there is something at `reference`, or that is being tested.
    #[cold]
    pub(crate) fn expect_set(&mut self, reference: &Reference, site: &Site) -> Result<()> {
        if self.test_depth == Some(self.meter.depth()) {
            return Ok(());
        }
        let Some(absence) = self.vars.absence(reference) else { return Ok(()) };
        let warning = Error::with_kind(ErrorKind::Warning, absence.message()).at(site.location());
        self.warn_with_hint(warning, |session| absence.hint(&session.vars))
    }
}

impl Call<'_> {
    /// What `read` gives for a place that the page means to read, or nothing.
    #[inline(always)]
    pub(super) fn read_place(
        &mut self,
        place: &Place,
        read: impl Fn(&Session, &Reference) -> Value,
    ) -> Result<Value> {
        let site = self.site;
        self.session.with_name(
            place,
            Spelling::Full,
            #[inline(always)]
            |session, reference, _| match reference {
                Some(it) if site.warns_of_unset => {
                    session.expect_set(it, site).map(|()| read(session, it))
                }
                Some(it) => Ok(read(session, it)),
                None => Ok(Value::EMPTY),
            },
        )
    }
}
