//! What tags take and give.

mod alist;
mod append;
mod array;
mod bookmark;
mod buffer;
mod bytes;
mod cell;
mod characters;
#[cfg(feature = "serde")]
mod deserialize;
#[cfg(feature = "serde")]
mod failure;
mod fields;
mod heap;
mod json;
mod kind;
mod lines;
#[cfg(feature = "serde")]
mod markup;
mod name;
mod nesting;
mod outcome;
mod positions;
mod real;
mod record;
mod search;
#[cfg(feature = "serde")]
mod serialize;
mod spelling;
mod table;
mod text;
mod truth;

use crate::error::Result;
pub use alist::Alist;
pub use array::Array;
pub(crate) use bookmark::Bookmark;
pub(crate) use buffer::{Buffer, Checkpoint, Padded};
pub use bytes::Bytes;
pub(crate) use characters::{is_digits, is_misread_integer, is_plain, short_window};
pub use characters::{is_json_number, is_plain_number, is_space, leading_integer};
pub use fields::Fields;
pub use kind::Kind;
#[cfg(feature = "serde")]
pub use markup::Markup;
pub(crate) use name::Name;
pub(crate) use outcome::Outcome;
pub(crate) use real::Real;
pub use real::with_places;
pub(crate) use record::Field;
pub use record::Record;
pub(crate) use table::{NameTable, TableKey};
pub use text::Text;

/// Work on a longer text is [paced](crate::limits::steps::pace), since any number of elements may share it.
const LONG_TEXT: usize = 64;

/// The result of a tag, or an element of an array. To a page every value is text; numbers, lists
/// and records just keep their form until their text is needed. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Value(pub(crate) Repr);

/// Two machine words, so that a value moves in registers.
#[derive(Debug, Clone)]
pub(crate) enum Repr {
    Empty,
    True,
    Integer(i64),
    /// The zero of an expression. Unlike the page's own `0`, it is false in a test.
    Zero,
    /// A number that is shown rounded, but keeps its value.
    TwoPlaces(Real),
    SixPlaces(Real),
    Text(Text),
    Record(Record),
    Alist(Alist),
    /// A blob from a database.
    Binary(Bytes),
    /// An array inside a record or another array.
    List(Array),
    /// Elements on their way from one array to another. Never stored as an element.
    Lines(Array),
}

impl Value {
    /// Nothing.
    pub const EMPTY: Self = Self(Repr::Empty);

    /// The number zero as an [expression](crate::Expression) gives it, which is false in a test.
    pub const ZERO: Self = Self(Repr::Zero);

    pub(crate) fn nothing() -> &'static Self {
        const { &Self::EMPTY }
    }

    /// Text from outside the page. It is never evaluated, and is escaped for the place where it lands.
    pub fn data(text: impl AsRef<str>) -> Self {
        Text::string(text.as_ref()).into()
    }

    /// Markup that the program trusts. It is neither evaluated nor escaped.
    pub fn markup(html: impl AsRef<str>) -> Self {
        Text::of(Kind::Raw, html.as_ref()).into()
    }

    /// The elements of `array`, one a line. Stored as a whole array again, records stay records.
    pub fn lines(array: Array) -> Self {
        Self(Repr::Lines(array))
    }

    /// An array as one value, to be a field of a record or an element of another array.
    pub fn list(array: Array) -> Self {
        Self(Repr::List(array))
    }

    /// The value of a text that was just read, which is an integer if it is spelled as one.
    pub(crate) fn from_read(text: Text) -> Self {
        let plain = matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        match plain.then(|| text.parse()) {
            Some(Ok(integer)) if !text.has_data() => Self(Repr::Integer(integer)),
            _ => text.into(),
        }
    }

    /// The number, if the value is held as one. A text may spell one too.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        match self.0 {
            Repr::Integer(integer) => Some(integer),
            Repr::Zero => Some(0),
            _ => None,
        }
    }

    /// As [`as_integer`](Self::as_integer), taking the value. Any other is given back.
    #[inline]
    pub fn into_integer(self) -> Result<i64, Self> {
        let Some(integer) = self.as_integer() else { return Err(self) };
        std::mem::forget(self);
        Ok(integer)
    }

    /// The integer that a text spells with a few digits and perhaps a minus, as numbers in data do.
    #[inline]
    pub fn spelled_integer(&self) -> Option<i64> {
        match &self.0 {
            Repr::Integer(integer) => Some(*integer),
            Repr::Zero => Some(0),
            Repr::Text(text) => {
                characters::short_integer(text).filter(|_| self.as_real().is_none())
            }
            _ => None,
        }
    }

    /// The text, unless the value is held as a number, a list or a record. Unlike [`text`](Self::text),
    /// this copies nothing.
    #[inline]
    pub fn as_text(&self) -> Option<&Text> {
        match &self.0 {
            Repr::Text(text) => Some(text),
            // One that is too large to be written fails when its text is asked for.
            Repr::Alist(alist) => alist.text().ok(),
            _ => None,
        }
    }

    /// The entries, if the value is held as an alist. A text may spell one too.
    pub fn as_alist(&self) -> Option<&Alist> {
        match &self.0 {
            Repr::Alist(alist) => Some(alist),
            _ => None,
        }
    }

    /// The record, if it is one.
    pub fn as_record(&self) -> Option<&Record> {
        match &self.0 {
            Repr::Record(record) => Some(record),
            _ => None,
        }
    }

    /// The bytes, if it is binary. Its text is those bytes, if they are UTF-8.
    pub fn as_bytes(&self) -> Option<&Bytes> {
        match &self.0 {
            Repr::Binary(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// The elements, if it was made by [`list`](Self::list).
    pub fn as_list(&self) -> Option<&Array> {
        match &self.0 {
            Repr::List(array) => Some(array),
            _ => None,
        }
    }

    /// The elements, if it was made by [`lines`](Self::lines).
    pub fn as_lines(&self) -> Option<&Array> {
        match &self.0 {
            Repr::Lines(array) => Some(array),
            _ => None,
        }
    }

    /// The [`leading_integer`] of the text.
    #[inline]
    pub fn leading_integer(&self) -> Option<i64> {
        match &self.0 {
            Repr::Integer(integer) => Some(*integer),
            Repr::Zero => Some(0),
            Repr::TwoPlaces(real) | Repr::SixPlaces(real) => Some(real.get() as i64),
            Repr::Text(text) => {
                self.as_real().map(|it| it as i64).or_else(|| leading_integer(text))
            }
            Repr::List(array) | Repr::Lines(array) => {
                array.descend(|| array.unshared().find(|it| !it.is_blank())?.leading_integer())
            }
            _ => None,
        }
    }

    /// Whether the text is empty or only white space.
    #[inline]
    pub fn is_blank(&self) -> bool {
        match &self.0 {
            Repr::Empty => true,
            Repr::True | Repr::Integer(_) => false,
            _ => self.spells_blank(),
        }
    }

    fn spells_blank(&self) -> bool {
        match &self.0 {
            Repr::Text(text) => text.is_blank(),
            Repr::Record(record) => record.is_empty(),
            Repr::Binary(bytes) => bytes.is_empty(),
            Repr::List(array) | Repr::Lines(array) => array.is_blank(),
            other => matches!(other, Repr::Empty),
        }
    }

    /// Whether any part may be data.
    #[inline]
    pub fn has_data(&self) -> bool {
        !self.is_scalar() && self.holds_data()
    }

    fn holds_data(&self) -> bool {
        match &self.0 {
            Repr::Text(text) => text.has_data(),
            Repr::Alist(alist) => alist.has_data(),
            Repr::Binary(bytes) => bytes.is_data(),
            Repr::List(array) | Repr::Lines(array) => array.may_have_data(),
            other => matches!(other, Repr::Record(_)),
        }
    }

    /// Whether it is quick to see that reading the value as source would find nothing to evaluate.
    pub(crate) fn is_plain(&self) -> bool {
        match &self.0 {
            _ if self.is_scalar() => true,
            Repr::Text(text) => text.is_plain(),
            Repr::Alist(alist) => alist.is_plain(),
            _ => !self.is_array(),
        }
    }

    /// Whether it is nothing, `true` or a number, and so owns no memory.
    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self.0, Repr::Empty | Repr::True | Repr::Integer(_) | Repr::Zero)
            || matches!(self.0, Repr::TwoPlaces(_) | Repr::SixPlaces(_))
    }

    /// As `clone`, which takes longer to find an integer.
    pub(crate) fn copied(&self) -> Self {
        match self.0 {
            Repr::Integer(integer) => integer.into(),
            _ => self.cloned(),
        }
    }

    #[inline(never)]
    fn cloned(&self) -> Self {
        self.clone()
    }

    /// Where the content lies, if it may be shared and take long to read.
    fn shared_address(&self) -> Option<usize> {
        match &self.0 {
            Repr::Text(text) if text.len() > LONG_TEXT => Some(text.as_ptr().addr()),
            Repr::List(array) => Some(array.address()),
            _ => None,
        }
    }

    /// Drops the value, without a call if it owns nothing.
    pub(crate) fn discard(self) {
        if self.is_scalar() { std::mem::forget(self) } else { self.release() }
    }

    /// It takes the value in registers, where the compiler's own drop wants it in memory.
    #[inline(never)]
    fn release(self) {}

    pub(crate) fn overwrite(&mut self, value: Self) {
        std::mem::replace(self, value).discard();
    }

    /// The kind of a text that is all of one.
    #[inline]
    pub fn kind(&self) -> Option<Kind> {
        let Repr::Text(text) = &self.0 else { return None };
        text.as_uniform().map(|(kind, _)| kind)
    }

    /// Whether it is the empty data that stands for a null or a `None`.
    pub(crate) fn is_null(&self) -> bool {
        self.kind() == Some(Kind::Null)
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(self.0, Repr::List(_) | Repr::Lines(_))
    }

    /// Whether it is a list or a record.
    #[inline]
    pub fn is_collection(&self) -> bool {
        matches!(self.0, Repr::List(_) | Repr::Lines(_) | Repr::Record(_))
    }

    /// The form in which a value is stored.
    pub(crate) fn into_element(self) -> Result<Self> {
        match &self.0 {
            Repr::Lines(array) if array.len() == 1 => Ok(array.element(0)),
            Repr::Lines(_) => self.text().map(Self::from),
            _ => Ok(self),
        }
    }
}

impl Default for Value {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl From<Text> for Value {
    #[inline]
    fn from(text: Text) -> Self {
        if text.is_void() {
            return Self::EMPTY;
        }
        Self(Repr::Text(text))
    }
}

/// A literal is the program's own, and so is source.
impl From<&'static str> for Value {
    #[inline]
    fn from(literal: &'static str) -> Self {
        Text::from(literal).into()
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Self {
        Self(Repr::Integer(integer))
    }
}

impl From<usize> for Value {
    #[inline]
    fn from(count: usize) -> Self {
        i64::try_from(count).unwrap_or(i64::MAX).into()
    }
}

/// `true`, or nothing.
impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Self(if truth { Repr::True } else { Repr::Empty })
    }
}

impl From<Record> for Value {
    fn from(record: Record) -> Self {
        Self(Repr::Record(record))
    }
}

/// A variable that holds just this value is binary.
impl From<Bytes> for Value {
    fn from(bytes: Bytes) -> Self {
        Self(Repr::Binary(bytes))
    }
}

/// The value, or nothing.
impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::EMPTY, Into::into)
    }
}
