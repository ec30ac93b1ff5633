//! What tags take and give.

mod append;
mod array;
mod buffer;
mod bytes;
mod cell;
mod kind;
mod record;
mod search;
#[cfg(feature = "serde")]
mod serialize;
mod text;

pub use array::Array;
pub(crate) use buffer::{Buffer, Literal};
pub use bytes::Bytes;
pub use kind::Kind;
pub use record::{Fields, Record};
pub use text::Text;

use crate::{Result, fuel};

/// Work on a longer text is [paced](fuel::pace), since any number of elements may share it.
const LONG_TEXT: usize = 64;

/// Whether `character` is white space: a space, tab, newline or carriage return.
#[inline]
pub fn is_space(character: char) -> bool {
    u8::try_from(character).is_ok_and(mhtml_syntax::is_space)
}

/// The decimal integer that `text` starts with, after any white space and a sign. One that is too
/// large counts as the largest.
///
/// ```
/// assert_eq!(mhtml_eval::leading_integer(" -12.5 kg"), Some(-12));
/// assert_eq!(mhtml_eval::leading_integer("kg"), None);
/// ```
pub fn leading_integer(text: &str) -> Option<i64> {
    let text = text.trim_start_matches(is_space);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let digits =
        text.strip_prefix(['-', '+']).unwrap_or(text).bytes().take_while(u8::is_ascii_digit);
    let digits = digits.map(|digit| sign * i64::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

/// The result of a tag, or an element of an array. To a page every value is text; integers, lists
/// and records just keep their form until their text is needed. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Value(pub(crate) Repr);

/// Two machine words, so that a value moves in registers.
#[derive(Debug, Clone)]
pub(crate) enum Repr {
    Empty,
    True,
    Integer(i64),
    Text(Text),
    Record(Record),
    /// An array inside a record or another array.
    List(Array),
    /// Elements on their way from one array to another. Never stored as an element.
    Lines(Array),
}

impl Value {
    /// Nothing.
    pub const EMPTY: Self = Self(Repr::Empty);

    #[inline(always)]
    pub(crate) fn nothing() -> &'static Self {
        const { &Self::EMPTY }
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
    #[inline]
    pub(crate) fn from_read(text: Text) -> Self {
        let plain = matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        match plain.then(|| text.parse()) {
            Some(Ok(integer)) if !text.has_data() => Self(Repr::Integer(integer)),
            _ => text.into(),
        }
    }

    /// The number, if the value is held as one. This is a short cut: a text may spell one too.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        match self.0 {
            Repr::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    /// The text, if the value is held as one. This is a short cut for [`text`](Self::text).
    #[inline]
    pub fn as_text(&self) -> Option<&Text> {
        match &self.0 {
            Repr::Text(text) => Some(text),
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
            Repr::Text(text) => leading_integer(text),
            Repr::List(array) | Repr::Lines(array) => {
                array.unshared().find(|it| !it.is_blank())?.leading_integer()
            }
            Repr::Empty | Repr::True | Repr::Record(_) => None,
        }
    }

    /// Whether the text is empty or only white space: the language's "false".
    #[inline]
    pub fn is_blank(&self) -> bool {
        match &self.0 {
            Repr::Empty => true,
            Repr::True | Repr::Integer(_) => false,
            Repr::Text(text) => text.is_blank(),
            Repr::Record(record) => record.is_empty(),
            Repr::List(array) | Repr::Lines(array) => array.is_blank(),
        }
    }

    /// Whether any part may be data.
    #[inline]
    pub fn has_data(&self) -> bool {
        match &self.0 {
            Repr::Empty | Repr::True | Repr::Integer(_) => false,
            Repr::Text(text) => text.has_data(),
            Repr::Record(_) => true,
            Repr::List(array) | Repr::Lines(array) => array.may_have_data(),
        }
    }

    /// The text. Spelling out a list or a record can reach the memory limit, and a long text counts
    /// towards the other limits, for the work that is about to be done on it.
    #[inline(always)]
    pub fn text(&self) -> Result<Text> {
        match &self.0 {
            Repr::Text(text) if text.len() <= LONG_TEXT => Ok(text.clone()),
            _ => self.spell(),
        }
    }

    /// As `text`: see [`Text::transient`].
    #[inline(always)]
    pub(crate) fn transient_text(&self) -> Result<Text> {
        match &self.0 {
            Repr::Text(text) if text.len() <= LONG_TEXT => Ok(text.transient()),
            _ => self.spell(),
        }
    }

    #[inline(never)]
    fn spell(&self) -> Result<Text> {
        match &self.0 {
            Repr::Empty => Ok(Text::new()),
            Repr::True => Ok("true".into()),
            Repr::Integer(integer) => Ok(Text::source(itoa::Buffer::new().format(*integer))),
            Repr::Text(text) => fuel::pace(text.len()).map(|()| text.clone()),
            Repr::Record(record) => record.text(),
            Repr::List(array) | Repr::Lines(array) => array.join(&"\n".into()),
        }
    }

    /// As [`text`](Self::text), taking the value.
    #[inline]
    pub fn into_text(self) -> Result<Text> {
        match self.0 {
            Repr::Text(text) if text.len() <= LONG_TEXT => Ok(text),
            other => Self(other).text(),
        }
    }

    /// Where the content lies, if it may be shared and take long to read.
    #[inline]
    fn shared_address(&self) -> Option<usize> {
        match &self.0 {
            Repr::Text(text) if text.len() > LONG_TEXT => Some(text.as_ptr().addr()),
            Repr::List(array) => Some(array.address()),
            _ => None,
        }
    }

    /// Drops the value, without a call if it owns nothing.
    #[inline(always)]
    pub(crate) fn discard(self) {
        if matches!(self.0, Repr::Empty | Repr::True | Repr::Integer(_)) {
            std::mem::forget(self);
        }
    }

    #[inline(always)]
    pub(crate) fn overwrite(&mut self, value: Self) {
        std::mem::replace(self, value).discard();
    }

    #[inline(always)]
    pub(crate) fn is_array(&self) -> bool {
        matches!(self.0, Repr::List(_) | Repr::Lines(_))
    }

    /// The form in which a value is stored.
    #[inline(always)]
    pub(crate) fn into_element(self) -> Result<Self> {
        if matches!(self.0, Repr::Lines(_)) { self.joined() } else { Ok(self) }
    }

    #[cold]
    fn joined(self) -> Result<Self> {
        match &self.0 {
            Repr::Lines(array) if array.len() == 1 => Ok(array.element(0)),
            _ => self.text().map(Self::from),
        }
    }

    /// The elements that writing this to `name[]` stores: its lines, each without its leading
    /// white space, less the blank ones.
    pub fn split_lines(&self) -> Result<Array> {
        let mut lines = Array::new();
        match &self.0 {
            Repr::List(array) => lines = array.clone(),
            Repr::Lines(array) => array.iter().try_for_each(|it| it.push_lines(&mut lines))?,
            _ => self.push_lines(&mut lines)?,
        }
        Ok(lines)
    }

    fn push_lines(&self, lines: &mut Array) -> Result<()> {
        fuel::pace(size_of::<Self>() + self.as_text().map_or(0, |text| text.len()))?;
        match &self.0 {
            Repr::Empty => Ok(()),
            Repr::Text(text)
                if text.starts_with(|first| !is_space(first)) && !text.contains('\n') =>
            {
                lines.push(self.clone())
            }
            Repr::Text(text) => text
                .split('\n')
                .map(|line| line.trim_start_matches(is_space))
                .filter(|line| !line.is_empty())
                .try_for_each(|line| lines.push(Self::from_read(text.subtext(line)))),
            _ => lines.push(self.clone()),
        }
    }

    #[inline(always)]
    pub(crate) fn write(&self, out: &mut Buffer) -> Result<()> {
        match &self.0 {
            Repr::Empty => Ok(()),
            Repr::Integer(integer) => out.push(Kind::Source, itoa::Buffer::new().format(*integer)),
            Repr::Text(text) => text.write(out),
            _ => self.write_seldom(out),
        }
    }

    #[inline(never)]
    fn write_seldom(&self, out: &mut Buffer) -> Result<()> {
        match &self.0 {
            Repr::List(array) | Repr::Lines(array) => array.write_joined(&"\n".into(), out),
            _ => self.text()?.write(out),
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

/// The value, or nothing.
impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::EMPTY, Into::into)
    }
}
