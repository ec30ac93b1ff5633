//! Follows dotted paths into records and lists.

use super::reference::{Path, PathStep};
use super::{Holding, NameIndex, Slot, Vars};
use crate::value::{Array, Field, NameTable, Record, Repr, Text, Value};

/// What a path leads to. Like a variable, each stands for an array.
#[derive(Clone, Copy)]
pub(super) enum PathTarget<'a> {
    One(&'a Value),
    Many(&'a Array),
    /// A cell of a table.
    Cell(&'a str),
    /// Nothing, though the path starts in data.
    Missing,
}

impl<'a> PathTarget<'a> {
    pub(super) fn of(value: &'a Value) -> Self {
        value.as_list().map_or(Self::One(value), Self::Many)
    }

    /// The variable at which a path starts, if it has data.
    #[inline(always)]
    pub(super) fn at_root(table: &'a NameTable<Slot>, path: &Path) -> Option<Self> {
        match &table.get(&path.root)?.variable.content {
            Holding::One(value) if value.as_record().is_some() => Some(Self::One(value)),
            Holding::One(value) if value.has_data() => Some(Self::of(value)),
            Holding::Many(array) if array.may_have_data() => Some(Self::Many(array)),
            _ => None,
        }
    }

    /// The record whose fields a path goes on to.
    pub(super) fn record(self) -> Option<&'a Record> {
        match self.element(Some(0)) {
            Self::One(value) => value.as_record(),
            _ => None,
        }
    }

    /// How many elements it has. An empty text has none.
    pub(super) fn len(self) -> usize {
        match self {
            Self::One(Value(Repr::Empty)) | Self::Missing => 0,
            Self::One(Value(Repr::Text(text))) => usize::from(!text.is_empty()),
            Self::One(_) => 1,
            Self::Many(array) => array.len(),
            Self::Cell(cell) => usize::from(!cell.is_empty()),
        }
    }

    /// An element of a list. Any other value is its own element 0.
    fn element(self, position: Option<usize>) -> Self {
        match (self, position) {
            (Self::Many(array), Some(at)) => array.get(at).map_or(Self::Missing, Self::of),
            (one, Some(0)) => one,
            _ => Self::Missing,
        }
    }

    pub(super) fn into_value(self) -> Value {
        match self {
            Self::One(value) => value.clone(),
            Self::Many(array) => Value::list(array.clone()),
            Self::Cell(cell) => Text::data(cell).into(),
            Self::Missing => Text::data("").into(),
        }
    }
}

impl Vars {
    /// Whether there may be a variable with the name that a path has before any index.
    pub(super) fn may_hide(&self, path: &Path) -> bool {
        self.path_like & path.bits != 0 || path.bits == u64::MAX
    }

    /// Where a path leads in `table`, if it starts at a variable that has data.
    pub(super) fn walk<'a>(
        &self,
        table: &'a NameTable<Slot>,
        path: &Path,
    ) -> Option<PathTarget<'a>> {
        let start = PathTarget::at_root(table, path)?;
        Some(path.steps.iter().fold(start, |found, step| self.take_step(found, step)))
    }

    #[inline(always)]
    pub(super) fn take_step<'a>(&self, found: PathTarget<'a>, step: &PathStep) -> PathTarget<'a> {
        match step {
            PathStep::Index(NameIndex::All) => found,
            PathStep::Index(index) => found.element(self.position(index)),
            PathStep::Field(key, spelled) => {
                match found.record().and_then(|it| it.field(key, spelled)) {
                    Some(Field::Value(value)) => PathTarget::of(value),
                    Some(Field::Cell(cell)) => PathTarget::Cell(cell),
                    None => PathTarget::Missing,
                }
            }
        }
    }

    /// The value at the end of a path. A list gives its first element, unless an index chose it.
    pub(super) fn follow(&self, table: &NameTable<Slot>, path: &Path) -> Option<Value> {
        let found = match (self.walk(table, path)?, path.steps.last()) {
            (PathTarget::Many(array), Some(PathStep::Index(NameIndex::All)))
                if !array.is_empty() =>
            {
                return Some(Value::lines(array.clone()));
            }
            (
                list @ PathTarget::Many(_),
                Some(PathStep::Index(NameIndex::All) | PathStep::Field(..)) | None,
            ) => list.element(Some(0)),
            (found, _) => found,
        };
        Some(found.into_value())
    }
}
