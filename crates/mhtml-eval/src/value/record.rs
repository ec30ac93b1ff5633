//! Objects, table rows and dictionaries.

use once_cell::race::OnceBox;
use triomphe::Arc;

use super::fields::FieldNames;
use super::{Array, Fields, Kind, Repr, TableKey, Text, Value, nesting};
use crate::error::Result;
use crate::limits::memory;

/// What an allocator adds to a row, with its count.
const ROW_OVERHEAD: usize = 32;

/// Stands before the length of a cell that does not fit in one byte.
const LONG_CELL: u8 = u8::MAX;

/// Named values in order, which a page reaches by dotted paths. Its text is an alist. A clone
/// shares the fields until one side changes.
///
/// ```
/// let mut stock = mhtml_eval::Record::default();
/// stock.set(&"rope, 8 mm".into(), 3_i64.into())?;
/// let before = stock.clone();
/// stock.remove("rope, 8 mm");
/// assert!(before.get("rope, 8 mm").is_some() && stock.get("rope, 8 mm").is_none());
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Record(Arc<RecordRow>);

/// A table has many, so it does its own accounting and holds no [`Charge`](crate::Charge).
#[derive(Debug)]
struct RecordRow {
    fields: Fields,
    storage: Storage,
    /// Where it starts in the file of `fields`, from 1, or 0.
    line: u32,
}

#[derive(Debug)]
enum Storage {
    /// One for each position of the names, and perhaps empty ones to grow into.
    Values(Box<[Value]>),
    /// Each cell behind its length. The cells become values only if a tag asks for all of them.
    Cells(Box<[u8]>, OnceBox<Box<[Value]>>),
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
        let count = fields.0.spelled().len();
        let mut held = Vec::with_capacity(count);
        held.extend(values.into_iter().take(count));
        held.resize_with(count, || Text::data("").into());
        Self::of_values(fields, held)
    }

    /// There must be one value for each field.
    #[inline]
    pub(super) fn of_values(fields: &Fields, values: Vec<Value>) -> Self {
        Self::of(fields, Storage::Values(values.into()))
    }

    /// As [`new`](Self::new), for a row of a table, whose cells are all data. It takes little more
    /// memory than their text.
    pub fn from_cells<'a>(fields: &Fields, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut packed = Vec::with_capacity(256);
        for cell in cells.into_iter().chain(std::iter::repeat("")).take(fields.0.spelled().len()) {
            let length = u8::try_from(cell.len()).unwrap_or(LONG_CELL);
            packed.push(length);
            if length == LONG_CELL {
                packed.extend(cell.len().to_ne_bytes());
            }
            packed.extend_from_slice(cell.as_bytes());
        }
        Self::of(fields, Storage::Cells(packed[..].into(), OnceBox::new()))
    }

    #[inline]
    fn of(fields: &Fields, storage: Storage) -> Self {
        memory::recharge(0, storage.size());
        Self(Arc::new(RecordRow { fields: fields.clone(), storage, line: 0 }))
    }

    /// The same record, as the one that starts on this line, from 1, of the [file](Fields::in_file)
    /// of its fields. An error about one of its values then says so.
    #[must_use]
    pub fn on_line(mut self, line: usize) -> Self {
        if let Some(row) = Arc::get_mut(&mut self.0) {
            row.line = line.try_into().unwrap_or(0);
        }
        self
    }

    fn names(&self) -> &FieldNames {
        &self.0.fields.0
    }

    fn values(&self) -> &[Value] {
        match &self.0.storage {
            Storage::Values(values) => values,
            Storage::Cells(packed, values) => values.get_or_init(|| {
                Box::new(cells(packed).map(|cell| Text::data(cell_text(cell)).into()).collect())
            }),
        }
    }

    /// The names as they were spelled, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (&Text, &Value)> {
        let positions = self.names().spelled().iter().zip(self.values());
        positions.filter_map(|(name, value)| Some((name.as_ref()?, value)))
    }

    /// The value of the field that is spelled exactly `name`.
    pub fn get(&self, name: &str) -> Option<Value> {
        Some(match self.at(self.names().find_exactly(name)?)? {
            Field::Value(value) => value.clone(),
            Field::Cell(cell) => Text::data(cell).into(),
        })
    }

    /// Stores the field that is spelled exactly `name`. A new one comes last, and
    /// [lines](Value::lines) become a list. This fails at the memory limit.
    pub fn set(&mut self, name: &Text, value: Value) -> Result<()> {
        memory::check(0)?;
        let value = value.as_lines().cloned().map_or(value, Value::list);
        *self.value_mut(self.names().find_exactly(name), name) = value;
        Ok(())
    }

    /// Takes out the field that is spelled exactly `name`, if there is one.
    pub fn remove(&mut self, name: &str) {
        if let Some(position) = self.names().find_exactly(name) {
            self.remove_at(position);
        }
    }

    /// Where it was read, as a message gives that: `sales.csv, line 4`.
    pub fn origin(&self) -> Option<String> {
        let file = self.names().file.as_deref()?;
        Some(match self.0.line {
            0 => file.to_owned(),
            line => format!("{file}, line {line}"),
        })
    }

    /// Its fields, without making values of a row's cells.
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        let (values, packed) = match &self.0.storage {
            Storage::Values(values) => (&values[..], &[][..]),
            Storage::Cells(packed, _) => (&[][..], &packed[..]),
        };
        values.iter().map(Field::Value).chain(cells(packed).map(cell_text).map(Field::Cell))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names().len() == 0
    }

    /// Where the field is that a step of a path names.
    pub(crate) fn position(&self, key: &TableKey, spelled: &str) -> Option<usize> {
        self.names().find(key, spelled)
    }

    #[inline]
    pub(crate) fn field(&self, key: &TableKey, spelled: &Text) -> Option<Field<'_>> {
        self.at(self.position(key, spelled)?)
    }

    #[inline]
    fn at(&self, position: usize) -> Option<Field<'_>> {
        match &self.0.storage {
            Storage::Values(values) => values.get(position).map(Field::Value),
            Storage::Cells(packed, _) => {
                cells(packed).nth(position).map(cell_text).map(Field::Cell)
            }
        }
    }

    /// Whether its fields are values, and not the packed cells of a table.
    pub(crate) fn has_values(&self) -> bool {
        matches!(self.0.storage, Storage::Values(_))
    }

    /// As `field`, if that is a value at the position where it was last found.
    #[inline(always)]
    pub(crate) fn guess_field(&self, key: &TableKey) -> Option<&Value> {
        match &self.0.storage {
            Storage::Values(values) => values.get(self.names().guess(key)?),
            Storage::Cells(..) => None,
        }
    }

    /// The first name that differs from an earlier one in letter case alone.
    pub(crate) fn twin(&self) -> Option<&Text> {
        self.names().twin()
    }

    /// The value at `position`, or else that of a new field called `name`.
    pub(crate) fn value_mut(&mut self, position: Option<usize>, name: &Text) -> &mut Value {
        let (fields, values) = self.own();
        let position = position.unwrap_or_else(|| {
            Arc::make_mut(&mut fields.0).push(name.clone());
            fields.0.spelled().len() - 1
        });
        if position == values.len() {
            let (mut grown, more) = (std::mem::take(values).into_vec(), position / 2 + 1);
            grown.reserve_exact(more);
            grown.resize(position + more, Value::EMPTY);
            *values = grown.into();
            memory::recharge(0, more * size_of::<Value>());
        }
        &mut values[position]
    }

    pub(crate) fn remove_at(&mut self, position: usize) {
        let (fields, values) = self.own();
        Arc::make_mut(&mut fields.0).remove(position);
        values[position] = Value::EMPTY;
        if self.names().spelled().len() > 2 * self.names().len() {
            let mut fields = Fields::of(self.iter().map(|(name, _)| name.clone()));
            Arc::make_mut(&mut fields.0).file.clone_from(&self.names().file);
            *self = self.with_values(&fields, self.iter().map(|(_, it)| it.clone()).collect());
        }
    }

    /// A record from the same line.
    fn with_values(&self, fields: &Fields, values: Vec<Value>) -> Self {
        Self::of_values(fields, values).on_line(self.0.line as usize)
    }

    /// The parts of the row, which no other record then shares.
    fn own(&mut self) -> (&mut Fields, &mut Box<[Value]>) {
        if !self.0.is_unique() || matches!(self.0.storage, Storage::Cells(..)) {
            *self = self.with_values(&self.0.fields, self.values().to_vec());
        }
        match Arc::get_mut(&mut self.0) {
            Some(RecordRow { fields, storage: Storage::Values(values), .. }) => (fields, values),
            _ => unreachable!("the row has just been given values of its own"),
        }
    }

    pub(crate) fn text(&self) -> Result<Text> {
        let entries = self.names().distinct().iter().map(|(name, position)| {
            let value = &self.values()[*position];
            let elements = match &value.0 {
                Repr::List(array) | Repr::Lines(array) => array.clone(),
                // A binary variable has no elements in the alist of its package either.
                Repr::Binary(_) => Array::new(),
                _ => Array::from_iter([value.clone()]),
            };
            (name.to_text(), elements)
        });
        Ok(Text::of(Kind::Data, nesting::write(|| Text::alist(entries))?.into_string()))
    }
}

/// A record with no fields.
impl Default for Record {
    fn default() -> Self {
        Self::of_values(&Fields::of(std::iter::empty()), Vec::new())
    }
}

impl Drop for RecordRow {
    fn drop(&mut self) {
        memory::adjust(self.storage.size(), 0);
        if let Storage::Values(values) = &mut self.storage {
            nesting::release(std::mem::take(values));
        }
    }
}

impl Storage {
    /// What a row with this content is charged.
    fn size(&self) -> usize {
        let content = match self {
            Self::Values(values) => size_of_val(&**values),
            Self::Cells(packed, _) => packed.len(),
        };
        ROW_OVERHEAD + size_of::<RecordRow>() + content
    }
}

fn cells(mut packed: &[u8]) -> impl Iterator<Item = &[u8]> {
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

fn cell_text(cell: &[u8]) -> &str {
    str::from_utf8(cell).expect("each cell was packed from a whole text")
}
