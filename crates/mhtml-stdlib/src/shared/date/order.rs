//! Which comes first in a date such as `4/9/31`.

use std::sync::LazyLock;

use mhtml_eval::{Call, Error, Ref, Result, Text, excerpt};

use super::fields::DateFields;
use crate::shared::text::choice;

static ORDER: LazyLock<Ref<'_>> = LazyLock::new(|| "*date*::order".into());

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    MonthFirst,
    DayFirst,
}

impl Order {
    /// What `order=` says, or else `*date*::order`.
    pub(crate) fn given(call: &mut Call<'_>) -> Result<Option<Self>> {
        let given = call.text("order")?.trimmed();
        let word = if given.is_empty() { call.get(&ORDER).text()?.trimmed() } else { given };
        match choice(&word, &[("mdy", Self::MonthFirst), ("dmy", Self::DayFirst)]) {
            None if !word.is_empty() => Err(Error::new(format!(
                "the order of a date is mdy or dmy, not `{}`",
                excerpt(&word)
            ))),
            order => Ok(order),
        }
    }

    /// The one in which a text is not read, if the page has `given` this.
    pub(crate) fn other_than(given: Option<Self>) -> Self {
        if given == Some(Self::DayFirst) { Self::MonthFirst } else { Self::DayFirst }
    }

    /// Fails if `text` is a date only in the other order, or is data that is a date in both.
    /// `fields` are what it says in the `given` one.
    pub(crate) fn check(
        call: &mut Call<'_>,
        text: &Text,
        fields: Option<&DateFields>,
        given: Option<Self>,
    ) -> Result<()> {
        let other = Self::other_than(given);
        let cause = match fields {
            Some(fields) if given.is_none() && text.has_data() && fields.is_ambiguous() => {
                "could have its day or its month first; say order=dmy or order=mdy"
            }
            None if DateFields::exact(text, Some(other)).is_some() => match other {
                Self::DayFirst => "is not a date; if its day comes first, say order=dmy",
                Self::MonthFirst => "is not a date; if its month comes first, say order=mdy",
            },
            _ => return Ok(()),
        };
        let error = call.bad_value(text, format!("`{}` {cause}", excerpt(text)));
        Err(error.with_hint("to say it once for the page, set the variable *date*::order"))
    }
}
