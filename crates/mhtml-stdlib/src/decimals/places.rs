//! The keyword `places=`.

use mhtml_eval::{Block, Call, Result, Site, Value, excerpt};

use crate::shared::exact::operand;
use crate::shared::exact::{Exact, MOST_PLACES};

/// The argument, if a call has it.
pub(super) struct Places(Option<Block>);

impl Places {
    pub(super) fn of(site: &Site) -> Self {
        Self(site.arg("places").cloned())
    }

    /// A result as its tag gives it.
    #[inline]
    pub(super) fn write(&self, call: &mut Call<'_>, number: Exact) -> Result<Value> {
        let places = count(call, self.0.as_ref())?;
        number.into_value(places).ok_or_else(|| operand::too_long("the result"))
    }
}

/// The value of the argument, unless that is missing or blank.
#[inline]
pub(super) fn count(call: &mut Call<'_>, argument: Option<&Block>) -> Result<Option<u32>> {
    let Some(argument) = argument else { return Ok(None) };
    let value = call.value(argument)?;
    let count = match value.as_integer() {
        None if value.is_blank() => return Ok(None),
        None => value.text()?.trim().parse().ok(),
        count => count,
    };
    match count.and_then(|it| u32::try_from(it).ok()).filter(|it| *it <= MOST_PLACES) {
        None => Err(argument.error(format!(
            "places= is a whole number from 0 to {MOST_PLACES}, not `{}`",
            excerpt(&value.text()?)
        ))),
        places => Ok(places),
    }
}
