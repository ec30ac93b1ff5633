//! Objects and table rows.

use std::collections::HashMap;

use once_cell::race::OnceBox;
use triomphe::{Arc, ThinArc};

use super::{Array, Key, Kind, Name, Repr, Table, Text, Value};
use crate::error::Result;
use crate::limits::Charge;

/// What an allocator adds to a row, with its count and length.
const ROW_OVERHEAD: usize = 32;

/// Stands before the length of a cell that does not fit in one byte.
const LONG_CELL: u8 = u8::MAX;

const PATH_PUNCTUATION: [char; 3] = ['.', '[', ']'];

/// The field names of a [`Record`]. All the rows of a table share one.
#[derive(Debug, Clone)]
pub struct Fields(Arc<FieldNames>);

#[derive(Debug, Default)]
struct FieldNames {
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
        let mut fields = FieldNames::default();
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
        fields.charge.set(size_of::<FieldNames>() + fields.spelled.capacity() * size_of::<Text>());
        Self(Arc::new(fields))
    }
}

/// Named values from outside, which a page reaches by dotted paths. Its text is an alist.
#[derive(Debug, Clone)]
pub struct Record(ThinArc<Row, u8>);

#[derive(Debug)]
struct Row {
    fields: Fields,
    storage: Storage,
    _charge: Charge,
}

#[derive(Debug)]
enum Storage {
    Values(Box<[Value]>),
    /// The bytes after the row hold each cell behind its length. They become values only if a tag
    /// asks for all of them.
    Cells(OnceBox<Box<[Value]>>),
}

/// What a record holds under one name.
pub(crate) enum Field<'a> {
    Value(&'a Value),
    /// Plain data.
    Cell(&'a str),
}

impl Record {
    /// A record with one of `values` for each of `fields`, in order. Missing ones are empty.
    pub fn new(fields: &Fields, values: impl IntoIterator<Item = Value>) -> Self {
        let count = fields.0.spelled.len();
        let mut held = Vec::with_capacity(count);
        held.extend(values.into_iter().take(count));
        held.resize_with(count, || Text::data("").into());
        Self::of_values(fields, held)
    }

    /// There must be one value for each field.
    #[inline]
    pub(super) fn of_values(fields: &Fields, values: Vec<Value>) -> Self {
        Self::of(fields, size_of_val(&*values), Storage::Values(values.into()), &[])
    }

    /// As [`new`](Self::new), for a row of a table, whose cells are all data. It takes little more
    /// memory than their text.
    pub fn from_cells<'a>(fields: &Fields, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut packed = Vec::with_capacity(256);
        for cell in cells.into_iter().chain(std::iter::repeat("")).take(fields.0.spelled.len()) {
            let length = u8::try_from(cell.len()).unwrap_or(LONG_CELL);
            packed.push(length);
            if length == LONG_CELL {
                packed.extend(cell.len().to_ne_bytes());
            }
            packed.extend_from_slice(cell.as_bytes());
        }
        Self::of(fields, packed.len(), Storage::Cells(OnceBox::new()), &packed)
    }

    #[inline]
    fn of(fields: &Fields, size: usize, storage: Storage, cells: &[u8]) -> Self {
        let _charge = Charge::new(ROW_OVERHEAD + size_of::<Row>() + size);
        Self(ThinArc::from_header_and_slice(
            Row { fields: fields.clone(), storage, _charge },
            cells,
        ))
    }

    fn row(&self) -> &Row {
        &self.0.header.header
    }

    fn names(&self) -> &FieldNames {
        &self.row().fields.0
    }

    fn cells(&self) -> impl Iterator<Item = &[u8]> {
        let mut packed = &self.0.slice;
        std::iter::from_fn(move || {
            let (length, rest) = match packed.split_first()? {
                (&LONG_CELL, rest) => {
                    rest.split_first_chunk().map(|(it, rest)| (usize::from_ne_bytes(*it), rest))?
                }
                (&length, rest) => (length.into(), rest),
            };
            packed = &rest[length..];
            Some(&rest[..length])
        })
    }

    fn values(&self) -> &[Value] {
        let unpack = || self.cells().map(|cell| Text::data(cell_text(cell)).into()).collect();
        match &self.row().storage {
            Storage::Values(values) => values,
            Storage::Cells(values) => values.get_or_init(|| Box::new(unpack())),
        }
    }

    /// The names as they were spelled, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (&Text, &Value)> {
        self.names().spelled.iter().zip(self.values())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names().spelled.is_empty()
    }

    pub(crate) fn field(&self, key: &Key, spelled: &Text) -> Option<Field<'_>> {
        let FieldNames { positions, aliases, twins, .. } = self.names();
        let twin = twins.as_ref().and_then(|twins| twins.get(spelled));
        let position = *twin.or_else(|| positions.get(key)).or_else(|| aliases.get(key))?;
        match &self.row().storage {
            Storage::Values(values) => values.get(position).map(Field::Value),
            Storage::Cells(_) => self.cell(position).map(Field::Cell),
        }
    }

    /// As `field`, if that is a value at the position where it was last found.
    pub(crate) fn guess_field(&self, key: &Key) -> Option<&Value> {
        match (&self.row().storage, self.names()) {
            (Storage::Values(values), FieldNames { positions, twins: None, .. }) => {
                values.get(*key.guess(positions.entries())?)
            }
            _ => None,
        }
    }

    fn cell(&self, position: usize) -> Option<&str> {
        self.cells().nth(position).map(cell_text)
    }

    /// The first name that differs from an earlier one in letter case alone.
    pub(crate) fn twin(&self) -> Option<&Text> {
        let twins = self.names().twins.as_ref()?;
        twins.iter().min_by_key(|(_, position)| **position).map(|(name, _)| name)
    }

    pub(crate) fn text(&self) -> Result<Text> {
        let entries = self.names().positions.entries().iter().map(|(name, position)| {
            let value = &self.values()[*position];
            let elements = match &value.0 {
                Repr::List(array) | Repr::Lines(array) => array.clone(),
                _ => Array::from_iter([value.clone()]),
            };
            (name.to_text(), elements)
        });
        Ok(Text::of(Kind::Data, Text::alist(entries)?.into_string()))
    }
}

fn cell_text(cell: &[u8]) -> &str {
    str::from_utf8(cell).expect("each cell was packed from a whole text")
}
