//! The text of a value.

use super::LONG_TEXT;
use super::real::with_two_places;
use super::{Buffer, Bytes, Repr, Text, Value, with_places};
use crate::error::{Error, Result};
use crate::limits::steps;

impl Value {
    /// The text. Spelling out a list or a record can reach the memory limit, and a long text counts
    /// towards the other limits, for the work that is about to be done on it. Bytes that are not
    /// UTF-8 have no text, and are an error.
    #[inline]
    pub fn text(&self) -> Result<Text> {
        match &self.0 {
            Repr::Text(text) if text.len() <= LONG_TEXT => Ok(text.clone()),
            _ => self.spell(),
        }
    }

    #[inline(never)]
    fn spell(&self) -> Result<Text> {
        match &self.0 {
            Repr::Empty => Ok(Text::new()),
            Repr::True => Ok("true".into()),
            Repr::Integer(integer) => Ok(Text::source(itoa::Buffer::new().format(*integer))),
            Repr::Zero => Ok("0".into()),
            Repr::TwoPlaces(real) => Ok(with_two_places(real.get())),
            Repr::SixPlaces(real) => Ok(with_places(real.get(), 6)),
            Repr::Text(text) => steps::pace(text.len()).map(|()| text.clone()),
            Repr::Record(record) => record.text(),
            Repr::Binary(bytes) => steps::pace(bytes.len()).and_then(|()| exact_text(bytes)),
            Repr::Alist(alist) => {
                alist.text().and_then(|it| steps::pace(it.len()).map(|()| it.clone()))
            }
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

    pub(crate) fn write(&self, out: &mut Buffer) -> Result<()> {
        match &self.0 {
            Repr::Integer(integer) => out.push_integer(*integer),
            Repr::Text(text) => text.write(out),
            Repr::List(array) | Repr::Lines(array) => array.write_joined(&"\n".into(), out),
            _ => self.text()?.write(out),
        }
    }
}

fn exact_text(bytes: &Bytes) -> Result<Text> {
    if str::from_utf8(bytes).is_ok() {
        return bytes.to_text();
    }
    Err(Error::new("this blob is not UTF-8, so it cannot be used as text").with_hint(
        "set a variable to it; <replace-page contents=VAR> sends that, and <base64encode VAR> spells it",
    ))
}
