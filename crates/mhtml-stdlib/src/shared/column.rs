//! One field of each element of an array.

use std::borrow::Cow;

use mhtml_eval::{
    Array, Block, Call, Error, FieldPath, Record, Result, Text, Value, excerpt, nearest,
};

/// What a FIELD argument picks from each element.
#[derive(Clone)]
pub(crate) struct Selector {
    /// Without any sign.
    name: Text,
    /// With none it is the element itself.
    path: Option<FieldPath>,
    /// Whether the name had a `-` before it, for a tag that takes a sign.
    pub(crate) is_reversed: bool,
}

impl Selector {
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
        if argument.is_fixed() {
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

    /// Fails if there are elements and none has the field, since that is mostly a slip.
    pub(crate) fn expect_in(&self, call: &Call<'_>, array: &Array) -> Result<()> {
        match array.get(0) {
            Some(first) if array.iter().all(|it| self.cell(call, it).is_none()) => {
                Err(self.absence(first))
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn absence(&self, sample: &Value) -> Error {
        let record = sample.as_record();
        let fields = record.into_iter().flat_map(Record::iter).map(|(name, _)| name.as_str());
        let hint = match nearest(&self.name, fields) {
            Some(meant) => format!("did you mean `{}`?", excerpt(meant)),
            None => {
                "if it may be missing, keep the elements that have it with <array-filter>".into()
            }
        };
        let place = record.and_then(Record::origin).map_or(String::new(), |it| format!("{it}: "));
        Error::new(format!("{place}no element has a field `{}`", excerpt(&self.name)))
            .with_hint(hint)
    }
}

/// A cell without what cannot be seen at its ends.
pub(crate) fn trim(cell: &str) -> &str {
    cell.trim_matches(|it: char| it.is_whitespace() || matches!(it, '\u{200b}' | '\u{feff}'))
}

/// Whether it is plain at a glance that [`trim`] would leave a cell whole.
#[inline]
pub(crate) fn is_trim(cell: &str) -> bool {
    let ends = [cell.as_bytes().first(), cell.as_bytes().last()];
    ends.iter().all(|end| end.is_some_and(u8::is_ascii_graphic))
}
