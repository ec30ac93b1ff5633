//! Objects and table rows.

use std::collections::HashMap;

use triomphe::Arc;

use super::Repr;
use crate::ledger::Charge;
use crate::name::Name;
use crate::table::{Key, Table};
use crate::{Array, Kind, Result, Text, Value};

const PATH_PUNCTUATION: [char; 3] = ['.', '[', ']'];

/// The field names of a [`Record`]. All the rows of a table share one.
#[derive(Debug, Clone)]
pub struct Fields(Arc<Names>);

#[derive(Debug, Default)]
struct Names {
    spelled: Vec<Text>,
    positions: Table<usize>,
    /// The names that have the punctuation of a path, without it.
    aliases: Table<usize>,
    /// The names that differ from an earlier one in letter case alone, as they are spelled.
    #[allow(
        clippy::box_collection,
        reason = "nearly all records have none, so the field is kept small"
    )]
    twins: Option<Box<HashMap<Text, usize>>>,
    charge: Charge,
}

impl Fields {
    /// Fields with these names. Of two that differ only in letter case, a path finds the one that it
    /// spells exactly, or else the first. A path leaves out the dots and brackets of a name.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut fields = Names::default();
        for (position, spelled) in names.into_iter().enumerate() {
            let name = Name::new(spelled.as_ref());
            if fields.positions.find(&name).is_none() {
                fields.positions.push(name, position);
            } else {
                fields.twins.get_or_insert_default().insert(Text::data(spelled.as_ref()), position);
            }
            if spelled.as_ref().contains(PATH_PUNCTUATION) {
                let alias = Name::new(spelled.as_ref().replace(PATH_PUNCTUATION, "").trim());
                if fields.aliases.find(&alias).is_none() {
                    fields.aliases.push(alias, position);
                }
            }
            fields.spelled.push(Text::data(spelled.as_ref()));
        }
        fields.charge.set(size_of::<Names>() + fields.spelled.capacity() * size_of::<Text>());
        Self(Arc::new(fields))
    }
}

/// Named values from outside, which a page reaches by dotted paths. Its text is an alist.
#[derive(Debug, Clone)]
pub struct Record(Arc<Row>);

#[derive(Debug)]
struct Row {
    fields: Fields,
    values: Box<[Value]>,
    _charge: Charge,
}

impl Record {
    /// A record with one of `values` for each of `fields`, in order. Missing ones are empty.
    pub fn new(fields: &Fields, values: impl IntoIterator<Item = Value>) -> Self {
        let values = values.into_iter().chain(std::iter::repeat_with(|| Text::data("").into()));
        let values: Box<[_]> = values.take(fields.0.spelled.len()).collect();
        let _charge = Charge::new(size_of::<Row>() + size_of_val(&*values));
        Self(Arc::new(Row { fields: fields.clone(), values, _charge }))
    }

    /// The names as they were spelled, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (&Text, &Value)> {
        self.0.fields.0.spelled.iter().zip(&self.0.values)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    #[inline]
    pub(crate) fn field(&self, key: &Key, spelled: &Text) -> Option<&Value> {
        let Names { positions, aliases, twins, .. } = &*self.0.fields.0;
        let twin = twins.as_ref().and_then(|twins| twins.get(spelled));
        self.0.values.get(*twin.or_else(|| positions.get(key)).or_else(|| aliases.get(key))?)
    }

    /// The first name that differs from an earlier one in letter case alone.
    pub(crate) fn twin(&self) -> Option<&Text> {
        let twins = self.0.fields.0.twins.as_ref()?;
        twins.iter().min_by_key(|(_, position)| **position).map(|(name, _)| name)
    }

    pub(crate) fn text(&self) -> Result<Text> {
        let entries = self.0.fields.0.positions.entries().iter().map(|(name, position)| {
            let value = &self.0.values[*position];
            let elements = match &value.0 {
                Repr::List(array) | Repr::Lines(array) => array.clone(),
                _ => Array::from_iter([value.clone()]),
            };
            (name.to_text(), elements)
        });
        Ok(Text::of(Kind::Data, Text::alist(entries)?.into_string()))
    }
}

impl Text {
    /// An alist in its written form, such as `(("A" . "x")("B" "y" "z"))`: names in upper case and
    /// sorted. With no entries it is empty. Data in it stays data.
    pub fn alist(entries: impl IntoIterator<Item = (Text, Array)>) -> Result<Self> {
        let upper =
            |(name, elements): (Self, _)| Ok((name.map_parts(str::to_uppercase)?, elements));
        let mut entries = entries.into_iter().map(upper).collect::<Result<Vec<_>>>()?;
        entries.sort_by(|(a, _), (b, _)| a.cmp(b));

        let mut alist = Self::new();
        for (name, elements) in &entries {
            alist.push_str(if alist.is_empty() { "((" } else { "(" })?;
            alist.push_quoted(name, name.as_bytes())?;
            for element in elements.iter() {
                let element = element.text()?;
                alist.push_str(if elements.len() == 1 { " . " } else { " " })?;
                alist.push_quoted(&element, element.as_bytes())?;
            }
            alist.push_str(")")?;
        }
        alist.push_str(if entries.is_empty() { "" } else { ")" })?;
        Ok(alist)
    }

    /// The text in double quotes, with a backslash before each `"` and `\` of its source, so that
    /// it reads back as one argument.
    pub fn quoted(&self) -> Result<Self> {
        let mut quoted = Self::new();
        quoted.push_quoted(self, &self.masked())?;
        Ok(quoted)
    }

    /// Appends `text` in quotes, escaping the characters that show in `visible`.
    fn push_quoted(&mut self, text: &Self, visible: &[u8]) -> Result<()> {
        self.push_str("\"")?;
        let mut from = 0;
        for at in memchr::memchr2_iter(b'"', b'\\', visible) {
            self.push_slice(text, from..at)?;
            self.push(&text.slice(at..at + 1).derive("\\"))?;
            from = at;
        }
        self.push_slice(text, from..text.len())?;
        self.push_str("\"")
    }
}
