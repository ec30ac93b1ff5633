//! One field of each element of an array.

use std::borrow::Cow;

use mhtml_eval::{Array, Block, Call, FieldPath, Result, Text, Value, excerpt, nearest};

/// What a FIELD argument picks from each element.
#[derive(Clone)]
pub(crate) struct Column {
    /// Without any sign.
    name: Text,
    /// With none it is the element itself.
    path: Option<FieldPath>,
    /// Whether the name had a `-` before it, for a tag that takes a sign.
    pub(crate) is_reversed: bool,
}

impl Column {
    pub(crate) const ELEMENTS: Self = Self { name: Text::new(), path: None, is_reversed: false };

    /// Evaluates an argument. One that is missing or blank stands for the elements.
    pub(crate) fn of<'a, 'c: 'a>(
        call: &mut Call<'c>,
        argument: Option<&'a Block>,
        takes_sign: bool,
    ) -> Result<Cow<'a, Self>> {
        let Some(argument) = argument else { return Ok(Cow::Owned(Self::ELEMENTS)) };
        if let Some(column) = argument.recall() {
            return Ok(Cow::Borrowed(column));
        }
        let text = call.text(argument)?.trimmed();
        let unsigned = text.strip_prefix('-').filter(|_| takes_sign);
        let name = text.subtext(unsigned.unwrap_or(&text));
        let path = (!name.is_empty()).then(|| FieldPath::parse(&name)).transpose()?;
        let column = Self { name, path, is_reversed: unsigned.is_some() };
        if argument.constant().is_some() {
            argument.remember(column.clone());
        }
        Ok(Cow::Owned(column))
    }

    /// There is nothing if the element has no such field.
    #[inline]
    pub(crate) fn cell<'v>(&self, call: &Call<'_>, element: &'v Value) -> Option<Cow<'v, Value>> {
        match &self.path {
            Some(path) => call.field(element, path),
            None => Some(Cow::Borrowed(element)),
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.path.as_ref().map(|_| self.name.as_str())
    }

    /// Warns if there are elements and none has the field, since that is mostly a slip.
    pub(crate) fn expect_in(&self, call: &mut Call<'_>, array: &Array) -> Result<()> {
        match array.get(0) {
            Some(first) if array.iter().all(|it| self.cell(call, it).is_none()) => {
                self.warn_of_absence(call, first)
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn warn_of_absence(&self, call: &mut Call<'_>, sample: &Value) -> Result<()> {
        let fields = sample.as_record().into_iter().flat_map(|record| record.iter());
        let meant = nearest(&self.name, fields.map(|(name, _)| name.as_str()));
        let advice = meant.map_or(String::new(), |it| format!("; did you mean `{}`?", excerpt(it)));
        call.warn(format!("no element has a field `{}`{advice}", excerpt(&self.name)))
    }
}
