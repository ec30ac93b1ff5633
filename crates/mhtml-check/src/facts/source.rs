//! Where a value comes from.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use mhtml_eval::{Kind, Location, Value};

/// A record with more fields is a dictionary, and data that is deeper is not followed.
const MOST_FIELDS: usize = 1000;
const DEEPEST: usize = 16;

/// A value that is made in more levels of steps may be anything.
const MOST_LEVELS: usize = 64;

/// How a value is made. The variants before [`Variable`](Self::Variable) need no more working out.
#[derive(Clone)]
pub(crate) enum ValueSource {
    Unknown,
    Constant(Arc<ConstantText>),
    /// Text that is never blank, with calls in it.
    Prose,
    WholeNumber,
    /// The text `true` or nothing, from the call at this place.
    Answer(Location),
    /// What a program has printed, with its last line break.
    ProgramOutput,
    List(Arc<Self>),
    /// A list that the call at this place gives as the lines of one text.
    Lines(Arc<Self>, Location),
    Record(Arc<KnownRecord>),
    /// All of the variable that is read at this place among the uses.
    Variable(usize),
    Selected(Arc<Self>, PartSelector),
    AnyOf(Arc<[Self]>),
    /// A number that is whole if these are.
    Arithmetic(Arc<[Self]>),
    Quotient(Arc<Division>),
    Data(Arc<DataSource>),
    /// What the user tag of this name gives.
    Result(Arc<str>),
}

pub(crate) struct ConstantText {
    pub(crate) text: String,
    pub(crate) place: Location,
    pub(crate) is_quoted: bool,
}

pub(crate) struct Division {
    pub(crate) operands: Vec<ValueSource>,
    /// The operands as they are written.
    pub(crate) words: Vec<String>,
    pub(crate) is_in_expression: bool,
    pub(crate) place: Location,
}

/// A data file, which is read only if a field of it is.
pub(crate) struct DataSource {
    pub(crate) tag: &'static str,
    pub(crate) path: PathBuf,
    pub(crate) keywords: Vec<(String, String)>,
    pub(crate) loaded: OnceLock<ValueSource>,
}

#[derive(Clone)]
pub(crate) enum PartSelector {
    /// A field, by its [key](field_key).
    Field(String),
    /// An element. A value that is no list is its own.
    Element,
    /// What an expression picks by a computed index, which of a record is a field.
    Index,
    /// The value as an array, in which lines are elements. A text may be anything, since it is a name.
    Array,
    /// The value if it is a list or a record. Anything else may be joined with other text.
    Collection,
}

pub(crate) struct KnownRecord {
    pub(crate) origin: RecordOrigin,
    pub(crate) place: Option<Location>,
    pub(crate) fields: Vec<(String, ValueSource)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RecordOrigin {
    Query,
    /// Another version of the data may have more fields.
    Data,
    Written,
    /// A field that is added to whatever the variable holds.
    Addition,
}

/// What two spellings of a field's name have in common.
pub(crate) fn field_key(name: &str) -> String {
    name.replace(['.', '[', ']'], "").trim().to_lowercase()
}

impl ValueSource {
    pub(crate) fn any_of(sources: impl IntoIterator<Item = Self>) -> Self {
        Self::AnyOf(sources.into_iter().collect())
    }

    pub(crate) fn record(
        origin: RecordOrigin,
        place: Option<Location>,
        fields: Vec<(String, Self)>,
    ) -> Self {
        match fields.len() {
            0..=MOST_FIELDS => Self::Record(Arc::new(KnownRecord { origin, place, fields })),
            _ => Self::Unknown,
        }
    }

    pub(crate) fn select(self, selector: PartSelector) -> Self {
        match self {
            Self::Unknown => self,
            _ => Self::Selected(Arc::new(self), selector),
        }
    }

    pub(crate) fn list(self) -> Self {
        Self::List(Arc::new(self))
    }

    /// Itself, unless it has so many levels that to drop it could overflow the stack.
    pub(crate) fn bounded(self) -> Self {
        if self.fits(MOST_LEVELS) { self } else { Self::Unknown }
    }

    fn fits(&self, levels: usize) -> bool {
        let fits = |part: &Self| levels > 0 && part.fits(levels - 1);
        match self {
            Self::List(part) | Self::Lines(part, _) | Self::Selected(part, _) => fits(part),
            Self::AnyOf(parts) | Self::Arithmetic(parts) => parts.iter().all(fits),
            Self::Quotient(division) => division.operands.iter().all(fits),
            Self::Record(record) => record.fields.iter().all(|(_, part)| fits(part)),
            _ => true,
        }
    }

    pub(crate) fn as_constant(&self) -> Option<&ConstantText> {
        if let Self::Constant(constant) = self { Some(constant) } else { None }
    }

    /// The lists and records of some data, with all the fields that any record at the same level has.
    pub(crate) fn of_data(value: &Value, place: Option<&Location>) -> Self {
        merged(vec![value], place, 0)
    }
}

fn merged(values: Vec<&Value>, place: Option<&Location>, depth: usize) -> ValueSource {
    let (mut elements, mut fields) = (None::<Vec<_>>, None::<Vec<(&str, Vec<_>)>>);
    for value in values {
        if let Some(list) = value.as_list().filter(|_| depth < DEEPEST) {
            elements.get_or_insert_default().extend(list.iter());
        } else if let Some(record) = value.as_record().filter(|_| depth < DEEPEST) {
            let fields = fields.get_or_insert_default();
            for (guess, (name, value)) in record.iter().enumerate() {
                let is_it = |at: &usize| fields.get(*at).is_some_and(|it| it.0 == name.as_str());
                match [guess].into_iter().chain(0..fields.len()).find(is_it) {
                    Some(at) if value.is_collection() || fields[at].1.len() < 2 => {
                        fields[at].1.push(value)
                    }
                    Some(_) => {}
                    None if fields.len() == MOST_FIELDS => return ValueSource::Unknown,
                    None => fields.push((name, vec![value])),
                }
            }
        } else if value.kind() != Some(Kind::Null) {
            return ValueSource::Unknown;
        }
    }
    let list = elements.map(|it| merged(it, place, depth + 1).list());
    let record = fields.map(|fields| {
        let fields =
            fields.into_iter().map(|(name, it)| (name.into(), merged(it, place, depth + 1)));
        ValueSource::record(RecordOrigin::Data, place.cloned(), fields.collect())
    });
    ValueSource::any_of(list.into_iter().chain(record))
}
